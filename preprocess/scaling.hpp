#pragma once

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// Equilibrates the rows, the columns and the objective. Every factor is a power of two, so nothing is rounded, and
/// each weight is scaled with its term, so the merit function stays the same.
class Scaling {
 public:
  /// Scales `model` in place.
  explicit Scaling(Model& model, const ScaleOptions& options = {});
  /// The same with new factors, in the memory of the old ones.
  void renew(Model& model, const ScaleOptions& options);

  /// Scales all but H and A, for a model whose vectors are new. Returns whether the factors still suit it.
  bool scale_vectors(Model& model) const;

  [[nodiscard]] Iterate scale(Iterate iterate) const;
  [[nodiscard]] Iterate unscale(Iterate iterate) const;
  [[nodiscard]] Vector unscale_ray(const Vector& ray) const;

 private:
  Vector term_;  // what multiplies the value of each term
  Equilibration factors_;
  Real cost_ = 1;
  std::optional<Real> typical_curvature_;  // before the cost is scaled; unset if nothing is
};

}  // namespace l1qp::L1QP_PRECISION
