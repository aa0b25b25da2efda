#pragma once

#include "report/families.hpp"

namespace l1qp {

/// A figure of one constraint that stands out from those of its family.
struct Outlier {
  enum class Kind { zero, sign, factor, entry_sign, entry_factor };

  int member;  ///< Its position among those that were asked about.
  Kind kind;
  Real surprise;  ///< In decimal digits: 3 for what one figure in a thousand would show by chance.
  Real value;
  Real typical;
  /// By how much a limit is tighter than the usual one along the family's longest index.
  Real excess = 0;
  int column = -1;  ///< Of an entry.
};

/// The members whose limits are strikingly tighter than their peers': those whose names differ in one index alone.
std::vector<Outlier> odd_limits(const Problem& problem, const Inequalities& inequalities, const ModelFamily& family,
                                const std::vector<Constraint>& members);

/// The rows with an entry unlike those that the family's other rows have for variables of the same kind.
std::vector<Outlier> odd_entries(const Inequalities& inequalities, const ModelFamily& family,
                                 const std::vector<Constraint>& members);

}  // namespace l1qp
