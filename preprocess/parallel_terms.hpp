#pragma once

#include "preprocess/sides.hpp"

namespace l1qp::L1QP_PRECISION {

/// A row that is `factor` times another term, which takes over its limits. A row with one entry is parallel to a bound.
struct ParallelTerms {
  /// A side has one limit and one weight, so two can merge only if both must hold. Limits that would cross by no more
  /// than `rounding` meet instead.
  static std::optional<ParallelTerms> plan(const Model& model, int row, int kept, Real factor, Real rounding = 0);

  /// Leaves the row free.
  void merge(Model& model) const;
  void reduce(Iterate& iterate) const;
  void restore(Iterate& iterate) const;
  void restore(int& term, Side& side) const;

  int row;
  int kept;
  Real factor;
  bool was_row_equality;
  bool was_kept_equality;
  std::array<bool, 2> gives{};  ///< Whether each side of the kept term is now the row's.
  std::array<Real, 2> limits{};
};

}  // namespace l1qp::L1QP_PRECISION
