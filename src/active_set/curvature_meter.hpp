#pragma once

#include "model/hessian.hpp"

namespace l1qp::L1QP_PRECISION {

struct Curvature {
  Real value = 0;  ///< p'Hp, or zero if that is rounding error.
  Real noise = 0;
  Real size = 0;  ///< Of the terms that it sums.
};

/// Tells the curvature along a direction from rounding error.
class CurvatureMeter {
 public:
  explicit CurvatureMeter(const Hessian& H) : row_sums_(H.absolute_product(Vector::Ones(H.size()))) {
    row_sums_.array() += 10 * noise::direction * max_abs(row_sums_);
  }

  Curvature operator()(const VectorView& p, const Vector& Hp) const {
    const Real value = p.dot(Hp);
    const Real size = p.cwiseAbs2().dot(row_sums_);
    // Where H is indefinite, a flat direction need not have Hp = 0, and its errors then show in first order.
    const Real error = noise::sum * (size + 100 * max_abs(p) * max_abs(Hp));
    return {.value = std::abs(value) > error ? value : 0, .noise = error, .size = size};
  }

 private:
  Vector row_sums_;  // of |H|
};

}  // namespace l1qp::L1QP_PRECISION
