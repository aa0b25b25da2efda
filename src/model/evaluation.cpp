#include "model/evaluation.hpp"

#include "linalg/products.hpp"

namespace l1qp::L1QP_PRECISION {

void clip(const Model& model, const Sides& weight, Vector& u) {
  for (int term = 0; term < length(u); ++term) {
    if (u[term] == 0) continue;
    const Real most = std::isinf(model.limit.pressed(term, u[term])) ? 0 : weight.pressed(term, u[term]);
    u[term] = std::clamp(u[term], -most, most);
  }
}

void Evaluation::evaluate(const Model& model, const Vector& x, const Vector& u) {
  const int n = model.n();
  multipliers = u;
  clip(model, model.weight, multipliers);

  values.setZero(model.terms());
  values.head(n) = x;
  magnitude = values.cwiseAbs();
  add_product_and_size(model.A, x.data(), values.data() + n, magnitude.data() + n);

  imbalance = model.g;
  dual_magnitude = model.g.cwiseAbs() + multipliers.head(n).cwiseAbs();
  if (model.H.is_explicit()) {
    add_product_and_size(model.H.entries(), x.data(), imbalance.data(), dual_magnitude.data());
  } else {
    model.H.add_product(x, 1, imbalance);
    dual_magnitude += model.H.absolute_product(x);
  }
  objective = (imbalance + model.g).dot(x) / 2 + model.f;
  imbalance -= multipliers.head(n);
  if (max_abs(multipliers.tail(model.m())) == 0) return;
  subtract_transposed_product_and_size(model.A, multipliers.data() + n, imbalance.data(), dual_magnitude.data());
}

}  // namespace l1qp::L1QP_PRECISION
