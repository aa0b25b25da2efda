#include "check/ray_models.hpp"

namespace l1qp::L1QP_PRECISION {

Model recession_model(Model model) {
  model.limit.lower = (model.limit.lower.array() > -infinity).select(Real(0), model.limit.lower);
  model.limit.upper = (model.limit.upper.array() < infinity).select(Real(0), model.limit.upper);
  // A square outgrows any slope.
  for (const Side side : {Side::lower, Side::upper}) {
    if (model.has_squares()) model.weight[side] = (model.square[side].array() > 0).select(infinity, model.weight[side]);
  }
  model.square = {};
  return model;
}

Model worst_ray_model(const Model& recession) {
  const int n = recession.n();
  const int m = recession.m();
  std::vector<Triplet> entries;
  for (int j = 0; j < n; ++j) {
    for (Entry entry(recession.A, j); entry; ++entry) entries.emplace_back(entry.row(), j, entry.value());
    for (Entry entry(recession.H.entries(), j); entry; ++entry) entries.emplace_back(m + entry.row(), j, entry.value());
    if (recession.g[j] != 0) entries.emplace_back(m + n, j, recession.g[j]);
  }
  Vector added(n + 1);
  for (int j = 0; j < n; ++j) added[j] = recession.H.entries().innerVector(j).nonZeros() > 0 ? 0 : infinity;
  added[n] = 0;
  const Vector rate = -max_abs(recession.g) * Vector::Unit(n + 1, n);
  const Vector hard = Vector::Constant(n + 1, infinity);

  Model model;
  model.H = Hessian(SparseMatrix(n, n));
  model.g.setZero(n);
  model.A.resize(m + n + 1, n);
  model.A.setFromTriplets(entries.begin(), entries.end());
  model.limit = {stack(recession.limit.lower, rate - added), stack(recession.limit.upper, rate + added)};
  model.weight = model.measure = {stack(recession.weight.lower, hard), stack(recession.weight.upper, hard)};
  model.scale.setOnes(model.terms());
  return model;
}

}  // namespace l1qp::L1QP_PRECISION
