#pragma once

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// Estimates of what the methods for a convex model take, from its sizes alone. The unit is the time to stream one
/// entry of a dense matrix from the cache. They are good to a factor of two or three, which is enough to choose by:
/// where two methods come that close, little is lost by the wrong one.
class CostModel {
 public:
  explicit CostModel(const Model& model)
      : n_(model.n()),
        m_(model.m()),
        in_h_(static_cast<double>(model.H.entries().nonZeros())),
        in_a_(static_cast<double>(model.A.nonZeros())) {}

  /// The entries of the dense dual method's columns, with so many rows.
  [[nodiscard]] double dual_entries(double rows) const { return n_ * (n_ + rows); }
  /// Whether the model is mostly full, and those stay in the cache.
  [[nodiscard]] bool is_small_and_dense() const {
    return dual_entries(m_) <= std::min(cached_entries, 4 * (in_h_ + in_a_));
  }
  /// Whether so few rows can be active that most are better left out until they are violated.
  [[nodiscard]] bool has_many_rows() const { return m_ > std::max(512.0, 8 * n_); }
  [[nodiscard]] double generated_rows() const { return 3 * n_; }

  [[nodiscard]] double dense_dual() const { return dual_step(m_) * dual_steps(m_); }
  /// The rounds cost about as much again as the last.
  [[nodiscard]] double row_generation() const { return 2 * dual_step(generated_rows()) * dual_steps(generated_rows()); }
  /// Block pivoting takes some ten factorizations. With more rows than variables, interior steps usually have to
  /// follow.
  [[nodiscard]] double factorizing_methods() const { return (m_ > n_ ? 30 : 10) * factorization(); }

  /// A re-solve changes a few terms. The first one must also form the members' columns, which some dozens then share.
  [[nodiscard]] double warm_dense_dual() const { return dual_step(m_) * (8 + dual_steps(m_) / 60); }
  [[nodiscard]] double warm_block_pivoting() const { return 2 * factorization(); }

 private:
  static constexpr double cached_entries = 1e6;

  /// Two triangular solves with H, and a pass over the members' columns; at half the speed beyond the cache.
  [[nodiscard]] double dual_step(double rows) const {
    return (n_ * n_ + dual_entries(rows)) * (dual_entries(rows) > cached_entries ? 2 : 1);
  }
  [[nodiscard]] double dual_steps(double rows) const { return std::min(n_ + rows, 3 * n_); }
  /// With its solves and its passes over the terms. Where the rows are few, most variables tend to be on their bounds.
  [[nodiscard]] double factorization() const {
    constexpr double per_call = 2e5;
    constexpr double per_term = 1300;
    constexpr double per_entry = 65;
    return per_call + per_term * (n_ + m_) +
           per_entry * (in_a_ + in_h_ / 2 * std::min(m_ / std::max(n_, 1.0) + 0.1, 1.0));
  }

  double n_;
  double m_;
  double in_h_;
  double in_a_;
};

}  // namespace l1qp::L1QP_PRECISION
