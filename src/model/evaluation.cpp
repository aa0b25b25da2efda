#include "model/evaluation.hpp"

#include "linalg/compensated_sum.hpp"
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

  values.setZero(model.terms());
  values.head(n) = x;
  magnitude = values.cwiseAbs();
  add_product_and_size(model.A, x.data(), values.data() + n, magnitude.data() + n);
  multipliers = u;
  for (int term = 0; term < length(u); ++term) {
    if (u[term] == 0) continue;
    const Side side = u[term] > 0 ? Side::lower : Side::upper;
    // A square weight magnifies the rounding of the value.
    const Real furthest = values[term] + (u[term] > 0 ? -4 : 4) * epsilon * magnitude[term];
    const Real most = std::isinf(model.limit[side][term]) ? 0 : model.price(term, side, furthest);
    multipliers[term] = std::clamp(u[term], -most, most);
  }

  imbalance = model.g;
  curved_magnitude.setZero(n);
  if (model.H.is_explicit()) {
    add_product_and_size(model.H.entries(), x.data(), imbalance.data(), curved_magnitude.data());
  } else {
    model.H.add_product(x, 1, imbalance);
    curved_magnitude = model.H.absolute_product(x);
  }
  dual_magnitude = curved_magnitude + model.g.cwiseAbs() + multipliers.head(n).cwiseAbs();
  objective = (imbalance + model.g).dot(x) / 2 + model.f;
  gradient = imbalance;
  imbalance -= multipliers.head(n);
  if (max_abs(multipliers.tail(model.m())) > 0) {
    subtract_transposed_product_and_size(model.A, multipliers.data() + n, imbalance.data(), dual_magnitude.data());
  }
  const bool cancels = noise::estimate * dual_magnitude.dot(x.cwiseAbs()) > std::abs(objective) ||
                       (noise::estimate * dual_magnitude.array() >
                        (gradient - model.g).array().abs() + model.g.array().abs() + gradient.array().abs())
                           .any();
  if (cancels && model.H.is_explicit()) compensate(model, x);
}

void Evaluation::compensate(const Model& model, const Vector& x) {
  CompensatedSum twice_objective;
  twice_objective.add(2, model.f);
  for (int j = 0; j < model.n(); ++j) {
    CompensatedSum sum;
    sum.add(1, model.g[j]);
    sum.add_column(model.H.entries(), j, x.data());
    twice_objective.add(x[j], sum.value());
    twice_objective.add(x[j], model.g[j]);
    sum.add(-1, multipliers[j]);
    sum.add_column(model.A, j, multipliers.data() + model.n(), -1);
    imbalance[j] = sum.value();
  }
  objective = twice_objective.value() / 2;
}

}  // namespace l1qp::L1QP_PRECISION
