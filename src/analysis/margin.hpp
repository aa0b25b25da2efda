#pragma once

#include <l1qp/analysis.hpp>

#include "analysis/shared_limit.hpp"

namespace l1qp {

/// Finds by how much some constraints can all be tightened at once. Where they conflict that is negative.
class Tightening {
 public:
  struct Outcome {
    Status status;
    Margin margin{};  ///< If the status is a claim.
  };

  Tightening(const Problem& problem, const SharedLimit& limit)
      : problem_(problem), rows_(problem.A.transpose()), limit_(limit) {}

  /// `kept` are equalities, which stay as they are. The solution is a vertex, so its multipliers pick out an
  /// irreducible set: of all such sets, the one whose conflict best survives an error in each member.
  [[nodiscard]] Outcome most(const std::vector<Constraint>& tightened, const std::vector<Constraint>& kept = {}) const;

 private:
  [[nodiscard]] Problem linear_program(const std::vector<Constraint>& tightened,
                                       const std::vector<Constraint>& kept) const;

  const Problem& problem_;
  SparseMatrix rows_;
  const SharedLimit& limit_;
};

/// Fills in the margin of an explanation whose problem is feasible.
void find_margin(const Problem& problem, const SharedLimit& limit, Explanation& explanation);

}  // namespace l1qp
