#include "active_set/point.hpp"

#include "linalg/products.hpp"

namespace l1qp::L1QP_PRECISION {

Point::Point(const Model& model, const SparseMatrix& rows)
    : model_(model),
      rows_(rows),
      values_(Vector::Zero(model.terms())),
      multipliers_(Vector::Zero(model.terms())),
      residual_(Vector::Zero(model.n())) {}

void Point::reset(const Vector& x, const Vector& multipliers) {
  values_.head(model_.n()) = x;
  multipliers_ = multipliers;
  recompute_values();
}

void Point::recompute_values() {
  values_.tail(model_.m()).setZero();
  add_product(model_.A, x(), 1, values_.tail(model_.m()));
}

void Point::recompute_residual(const Terms& terms) {
  for (int term = 0; term < terms.size(); ++term) {
    if (!terms.is_member(term)) multipliers_[term] = terms.share(term);
  }
  residual_ = model_.g - multipliers_.head(model_.n());
  model_.H.add_product(x(), 1, residual_);
  add_product(rows_, multipliers_.tail(model_.m()), -1, residual_);
}

void Point::snap_to_bounds(const Terms& terms) {
  for (int j = 0; j < model_.n(); ++j) {
    if (is_on_limit(terms.state(j))) values_[j] = terms.active_limit(j);
  }
  recompute_values();
}

void Point::set_multiplier(int term, Real value) {
  add_gradient(term, multipliers_[term] - value, residual_);
  multipliers_[term] = value;
}

void Point::add_gradient(int term, Real multiple, Vector& v) const {
  if (term < model_.n()) {
    v[term] += multiple;
    return;
  }
  for (Entry entry(rows_, term - model_.n()); entry; ++entry) v[entry.row()] += multiple * entry.value();
}

}  // namespace l1qp::L1QP_PRECISION
