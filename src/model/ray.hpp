#pragma once

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// How far the direction d leaves the sides whose `weight` is infinite, relative to the size of their terms. It is
/// infinite unless the merit function with these weights falls for ever along d from x.
Real ray_residual(const Model& model, const Sides& weight, const Vector& x, const Vector& d);

/// The test by which every method accepts a ray. It measures afresh, since updated figures proposed the direction.
inline bool is_ray(const Model& model, const Sides& weight, const Vector& x, const Vector& d) {
  constexpr Real most_residual = 10 * noise::update;
  return ray_residual(model, weight, x, d) <= most_residual;
}

}  // namespace l1qp::L1QP_PRECISION
