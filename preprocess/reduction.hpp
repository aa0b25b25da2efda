#pragma once

#include <vector>

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// Removes fixed variables and free rows, and orders the rest by kind of bound.
///
/// A fixed variable is as soft as any other term, so its removal is a trial: the caller looks at its multiplier
/// afterwards, and may ask for it to be kept.
class Reduction {
 public:
  /// `original` must outlive this.
  Reduction(const Model& original, bool keep_fixed);

  /// Whether the same terms would be removed now that the original's vectors have changed.
  [[nodiscard]] bool still_fits(bool keep_fixed) const;

  [[nodiscard]] Model reduced_model() const;
  /// Brings all but H and A up to date.
  void reduce_vectors(Model& model) const;
  [[nodiscard]] int original_term(int term) const { return terms_[term]; }
  [[nodiscard]] const std::vector<int>& removed_variables() const { return fixed_; }

  [[nodiscard]] Iterate reduce(const Iterate& iterate) const;
  /// A removed variable joins the working set, with the multiplier that balances its gradient.
  [[nodiscard]] Iterate restore(const Iterate& reduced) const;
  [[nodiscard]] Vector restore_ray(const Vector& reduced) const;
  [[nodiscard]] Vector restore_certificate(const Vector& reduced) const;

 private:
  [[nodiscard]] Vector fixed_point() const;
  [[nodiscard]] Vector restore_multipliers(const Vector& reduced, const Vector& gradient) const;

  const Model& original_;
  std::vector<int> columns_;
  std::vector<int> terms_;  // columns_, then n + each kept row
  std::vector<int> fixed_;
};

}  // namespace l1qp::L1QP_PRECISION
