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
  /// Brings all but H and A up to date.
  void reduce_vectors(Model& model) const;
  [[nodiscard]] int original_term(int term) const { return terms_[term]; }

  [[nodiscard]] Iterate reduce(const Iterate& iterate) const;
  /// A removed variable joins the working set, with the multiplier that balances its gradient.
  [[nodiscard]] Iterate restore(const Iterate& reduced) const;
  [[nodiscard]] Vector restore_point(const Vector& x) const { return place(x, columns_, fixed_point()); }
  [[nodiscard]] Vector restore_ray(const Vector& reduced) const;

 private:
  [[nodiscard]] Vector fixed_point() const;

  const Model* original_;
  std::vector<int> columns_;
  std::vector<int> terms_;  // columns_, then n + each kept row
  std::vector<int> fixed_;
};

}  // namespace l1qp::L1QP_PRECISION
