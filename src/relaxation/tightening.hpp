#pragma once

#include <l1qp/analysis.hpp>

#include "relaxation/shared_limit.hpp"

namespace l1qp {

/// Finds by how much some constraints can all be tightened at once. Where they conflict that is negative.
class Tightening {
 public:
  struct Outcome {
    Status status;
    Margin margin{};                 ///< If the status is a claim.
    std::vector<Real> shares{};      ///< Those of the tightest in the conflict. They sum to 1.
    std::vector<Multiplier> kept{};  ///< Those of the kept sides that are not zero.
  };

  Tightening(const Problem& problem, const SharedLimit& limit)
      : problem_(problem),
        rows_(problem.rows() > 0 ? SparseMatrix(problem.A.transpose()) : SparseMatrix(problem.columns(), 0)),
        limit_(limit) {}

  /// The `kept` sides stay as they are. The solution is a vertex, so its multipliers pick out an
  /// irreducible set: of all such sets, the one whose conflict best survives an error in each member.
  /// Each side is tightened at its own rate, if those are given.
  [[nodiscard]] Outcome most(const std::vector<Constraint>& tightened, const std::vector<Constraint>& kept = {},
                             const std::vector<Real>& rates = {}) const;
  /// A'
  [[nodiscard]] const SparseMatrix& rows() const { return rows_; }

 private:
  [[nodiscard]] Problem linear_program(const std::vector<Constraint>& tightened, const std::vector<Constraint>& kept,
                                       const std::vector<Real>& rates, std::vector<int>& terms) const;

  const Problem& problem_;
  SparseMatrix rows_;
  const SharedLimit& limit_;
};

}  // namespace l1qp
