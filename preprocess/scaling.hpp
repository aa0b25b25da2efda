#pragma once

#include "model/model.hpp"

namespace l1qp {

/// Equilibrates the rows, the columns and the objective. Every factor is a power of two, so nothing is rounded, and
/// each weight is scaled with its term, so the merit function stays the same.
class Scaling {
 public:
  /// Scales `model` in place.
  explicit Scaling(Model& model);

  [[nodiscard]] Iterate scale(Iterate iterate) const;
  [[nodiscard]] Iterate unscale(Iterate iterate) const;
  [[nodiscard]] Vector unscale_ray(const Vector& ray) const;
  [[nodiscard]] Vector unscale_certificate(const Vector& certificate) const;

 private:
  Vector term_;  // what multiplies the value of each term
  Real cost_ = 1;
};

}  // namespace l1qp
