#pragma once

#include "report/phrases.hpp"

namespace l1qp {

/// Constraints whose names share a stem, such as demand_*, and which have the same form.
struct Family {
  std::string label;         ///< The stem and a star; the name itself, for one member.
  std::string indices;       ///< What follows the stem, such as "north, south x 1..12".
  std::vector<int> members;  ///< Positions among the constraints that were grouped.
};

/// The rarest come first.
std::vector<Family> families_of(const Problem& problem, const Inequalities& inequalities,
                                const std::vector<Constraint>& constraints);

/// "96 demand_*", or a lone member's name. Bounds are called so.
std::string family_text(const Family& family, const std::vector<Constraint>& constraints);

}  // namespace l1qp
