#pragma once

#include "dual/row_generation.hpp"

namespace l1qp::L1QP_PRECISION {

/// Estimates of what the engines take on a convex model, from its sizes alone. The unit is the time to stream one entry
/// of a dense matrix from the cache. They are good to a factor of two or three, which is enough to choose by: where two
/// engines come that close, little is lost by the wrong one. scripts/fit-cost-model measures the fitted figures anew.
struct CostModel {
  double n;
  double m;
  double in_h;  ///< Entries, of both triangles.
  double in_a;

  /// Fitted: a block step, with its factorization, its solves and its passes over the terms.
  static constexpr double per_call = 2e5;
  static constexpr double per_term = 1300;
  static constexpr double per_entry = 65;
  /// Fitted: the steps of block pivoting from a cold start.
  static constexpr double block_steps = 10;
  /// Eight megabytes, which is a usual share of the last cache. Beyond it, entries stream at half the speed.
  static constexpr double cached_entries = 1e6;

  /// The entries of the dense dual engine's columns, with so many rows.
  [[nodiscard]] double dual_entries(double rows) const { return n * (n + rows); }
  /// Whether those stay in the cache, and the model has a quarter of them anyway, as a matrix in full storage does.
  [[nodiscard]] bool is_small_and_dense() const {
    return dual_entries(m) <= std::min(cached_entries, 4 * (in_h + in_a));
  }
  [[nodiscard]] bool has_many_rows() const { return own::has_many_rows(n, m); }
  /// As one round of row generation adds.
  [[nodiscard]] double generated_rows() const { return 3 * n; }

  [[nodiscard]] double dense_dual() const { return dual_step(m) * dual_steps(m); }
  /// The earlier rounds together cost about as much as the last.
  [[nodiscard]] double row_generation() const { return 2 * dual_step(generated_rows()) * dual_steps(generated_rows()); }
  /// With more rows than variables, block pivoting usually gives up, and twice as many interior steps follow.
  [[nodiscard]] double factorizing_engines() const { return (m > n ? 3 : 1) * block_steps * block_step(); }

  /// A re-solve changes a few terms. The first must also form the members' columns, which the later ones then share.
  [[nodiscard]] double warm_dense_dual() const {
    constexpr double changed_terms = 8;
    constexpr double solves_in_a_sequence = 60;
    return dual_step(m) * (changed_terms + dual_steps(m) / solves_in_a_sequence);
  }
  /// One step finds the changes, and one makes them.
  [[nodiscard]] double warm_block_pivoting() const { return 2 * block_step(); }
  /// With new matrices it must factorize H, and form the columns of the equations and of a quarter of the others.
  [[nodiscard]] double renewed_dense_dual(double equations) const {
    return dual_step(m) * (equations + (n - equations) / 4);
  }
  /// One more step takes up the new matrices.
  [[nodiscard]] double renewed_block_pivoting() const { return 3 * block_step(); }

 private:
  /// Two triangular solves with H, and a pass over the members' columns.
  [[nodiscard]] double dual_step(double rows) const {
    return (n * n + dual_entries(rows)) * (dual_entries(rows) > cached_entries ? 2 : 1);
  }
  /// At most n terms are members at the end, and for each of those another has come and gone.
  [[nodiscard]] double dual_steps(double rows) const { return std::min(n + rows, 3 * n); }
  /// Each row frees a variable, beside a tenth that are free anyway; the others tend to be on their bounds.
  [[nodiscard]] double block_step() const {
    const double free_share = std::min(m / std::max(n, 1.0) + 0.1, 1.0);
    return per_call + per_term * (n + m) + per_entry * (in_a + in_h / 2 * free_share);
  }
};

}  // namespace l1qp::L1QP_PRECISION
