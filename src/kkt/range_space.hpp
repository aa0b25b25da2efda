#pragma once

#include "linalg/dense/dense_ldl.hpp"

namespace l1qp::L1QP_PRECISION {

/// Factors of a full KKT matrix whose variables stay while its rows come and go. The variables are eliminated once,
/// from all rows, so that each working set needs only its own part of A M^-1 A' factorized.
class RangeSpace final : public Factorization {
 public:
  /// `is_present` says of each row whether it is in the working set. It must outlive this, and is read anew by each
  /// factorization. The matrix must always be the same.
  RangeSpace(const KktShape& shape, const char* is_present)
      : variables_(shape.variables),
        is_present_(is_present),
        head_(shape),
        tail_({.linear_solver = shape.linear_solver}) {}

  FactorSummary factorize(const SparseMatrix& lower, const Deadline& deadline) override {
    if (head_.entries.size() == 0) {
      head_.load(lower);
      head_summary_ = head_.eliminate_first(variables_, deadline);
    }
    members_.clear();
    for (int node = variables_; node < lower.cols(); ++node) {
      if (is_present_[node - variables_] != 0) members_.push_back(node);
    }
    tail_.entries.resize(length(members_), length(members_));
    for (int j = 0; j < length(members_); ++j) {
      for (int i = j; i < length(members_); ++i) tail_.entries(i, j) = head_.entries(members_[i], members_[j]);
    }
    tail_.eliminate(deadline);
    return head_summary_;
  }

  void forward(Vector& v) const override { head_.forward(v); }
  void middle(Vector& v) const override {
    head_.middle(v);
    Vector part = pick(v, members_);
    tail_.solve(part);
    v.tail(length(v) - variables_).setZero();
    v = place(part, members_, std::move(v));
  }
  void backward(Vector& v) const override { head_.backward(v); }

 private:
  int variables_;
  const char* is_present_;
  DenseLdl head_;
  DenseLdl tail_;
  FactorSummary head_summary_;
  std::vector<int> members_;
};

}  // namespace l1qp::L1QP_PRECISION
