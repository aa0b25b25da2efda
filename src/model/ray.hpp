#pragma once

#include "model/proof.hpp"

namespace l1qp::L1QP_PRECISION {

struct Ray {
  Vector direction;  ///< Without its noise, and with 1 as its largest entry.
  /// How far it leaves the sides whose weight is infinite, relative to the size of their terms. It is infinite unless
  /// the merit function falls for ever.
  Real residual = infinity;
};

/// Whether d is a ray from x, for the merit function with these weights.
Ray examine_ray(const Model& model, const Sides& weight, const Vector& x, const Vector& d, const Accuracy& accuracy);

/// The test by which every method accepts a ray. It measures afresh, since updated figures proposed the direction, and
/// keeps a margin, since the model has been presolved.
inline bool is_ray(const Model& model, const Sides& weight, const Vector& x, const Vector& d) {
  const Accuracy accuracy(is_single ? 1e-3 : Accuracy::usual / 4);
  return examine_ray(model, weight, x, d, accuracy).residual <= accuracy.optimality;
}

}  // namespace l1qp::L1QP_PRECISION
