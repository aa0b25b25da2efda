#pragma once

#include <vector>

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// Removes free rows and the fixed variables that must hold, and orders the rest by kind of bound.
class Reduction {
 public:
  /// `original` must outlive its use here.
  explicit Reduction(const Model& original);

  /// Turns to a model with the same H and A. Returns whether the same terms would be removed from it.
  bool refit(const Model& original);

  [[nodiscard]] Model reduced_model() const;
  /// Brings H and A up to date, in their memory. Returns false, and leaves them spoilt, if a pattern has changed.
  bool reduce_matrices(Model& model) const;
  /// Brings all but H and A up to date.
  void reduce_vectors(Model& model) const;
  [[nodiscard]] int original_term(int term) const { return terms_[term]; }

  /// These write into the memory that the last argument has.
  void reduce(const Iterate& iterate, Iterate& reduced) const;
  /// A removed variable joins the working set, with the multiplier that balances its gradient.
  void restore(const Iterate& reduced, Iterate& iterate) const;
  void restore_point(const Vector& reduced, Vector& x) const;
  [[nodiscard]] Vector restore_ray(const Vector& reduced) const;

 private:
  void find_fixed_point(Vector& x) const;
  void find_gradient(const Vector& x) const;

  const Model* original_;
  std::vector<int> columns_;
  std::vector<int> terms_;  // columns_, then n + each kept row
  std::vector<int> fixed_;
  std::vector<int> position_;  // of each term among the kept ones of its kind, variables or rows; or -1
  mutable Vector point_;
  mutable Vector offset_;
  mutable Vector gradient_;
};

}  // namespace l1qp::L1QP_PRECISION
