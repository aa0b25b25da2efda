#include "preprocess/reduction.hpp"

#include <array>

#include "linalg/products.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Terms of one kind take the same branches in every loop, so they are kept together.
enum Kind { unlimited, equality, lower_only, two_sided, upper_only, kinds };

Kind kind_of(const Model& model, int term) {
  if (model.is_equality(term)) return equality;
  const bool has_upper = model.limit.upper[term] < infinity;
  if (model.limit.lower[term] > -infinity) return has_upper ? two_sided : lower_only;
  return has_upper ? upper_only : unlimited;
}

bool is_removable(const Model& model, int term) {
  return term < model.n() ? model.is_hard_equality(term) : kind_of(model, term) == unlimited;
}

}  // namespace

Reduction::Reduction(const Model& original) : original_(&original) {
  std::array<std::vector<int>, 2 * kinds> groups;
  for (int term = 0; term < original.terms(); ++term) {
    if (!is_removable(original, term)) {
      groups.at(kind_of(original, term) + (term < original.n() ? 0 : kinds)).push_back(term);
    } else if (term < original.n()) {
      fixed_.push_back(term);
    }
  }
  for (const std::vector<int>& group : groups) terms_.insert(terms_.end(), group.begin(), group.end());
  columns_.assign(terms_.begin(), terms_.begin() + original.n() - length(fixed_));
  position_.assign(original.terms(), -1);
  for (int k = 0; k < length(terms_); ++k) position_[terms_[k]] = k < length(columns_) ? k : k - length(columns_);
}

void Reduction::find_fixed_point(Vector& x) const {
  x.setZero(original_->n());
  for (const int j : fixed_) x[j] = original_->limit.lower[j];
}

void Reduction::find_gradient(const Vector& x) const {
  gradient_ = original_->g;
  original_->H.add_product(x, 1, gradient_);
}

bool Reduction::refit(const Model& original) {
  original_ = &original;
  int kept = 0;
  for (int term = 0; term < original.terms(); ++term) kept += is_removable(original, term) ? 0 : 1;
  return kept == length(terms_) && std::ranges::none_of(terms_, [&](int term) { return is_removable(original, term); });
}

Model Reduction::reduced_model() const {
  Model model;
  model.H = original_->H.restricted(columns_);
  submatrix(original_->A, columns_, position_.data() + original_->n(), length(terms_) - length(columns_)).swap(model.A);
  reduce_vectors(model);
  return model;
}

bool Reduction::reduce_matrices(Model& model) const {
  model.forget_matrices();
  return model.H.refill(original_->H, columns_, position_.data()) &&
         refill_submatrix(original_->A, columns_, position_.data() + original_->n(), model.A);
}

void Reduction::reduce_vectors(Model& model) const {
  for (const Side side : {Side::lower, Side::upper}) {
    pick(original_->limit[side], terms_, model.limit[side]);
    pick(original_->weight[side], terms_, model.weight[side]);
    pick(original_->measure[side], terms_, model.measure[side]);
  }
  model.f = original_->f;
  if (!fixed_.empty()) {
    find_fixed_point(point_);
    find_gradient(point_);
    original_->find_values(point_, offset_);
    model.f += (gradient_ + original_->g).dot(point_) / 2;
    for (int k = length(columns_); k < length(terms_); ++k) {
      model.limit.lower[k] -= offset_[terms_[k]];
      model.limit.upper[k] -= offset_[terms_[k]];
    }
  }
  pick(fixed_.empty() ? original_->g : gradient_, columns_, model.g);
  pick(original_->scale, terms_, model.scale);
  model.cost_scale = original_->cost_scale;
  model.sense = original_->sense;
  model.has_objective = original_->has_objective;
  model.forget_units();
  model.known_exactness = original_->exact();  // scaling makes a whole number look like any other
}

void Reduction::reduce(const Iterate& iterate, Iterate& reduced) const {
  reduced.clear();
  pick(iterate.x, columns_, reduced.x);
  pick(iterate.u, terms_, reduced.u);
  if (iterate.states.empty()) return;
  for (const int term : terms_) reduced.states.push_back(iterate.states[term]);
}

void Reduction::restore_point(const Vector& reduced, Vector& x) const {
  find_fixed_point(x);
  x = place(reduced, columns_, std::move(x));
}

void Reduction::restore(const Iterate& reduced, Iterate& iterate) const {
  iterate.clear();
  restore_point(reduced.x, iterate.x);
  Vector& u = iterate.u.setZero(original_->terms());
  u = place(reduced.u, terms_, std::move(u));
  if (!fixed_.empty()) find_gradient(iterate.x);
  for (const int j : fixed_) {
    u[j] = gradient_[j];
    for (Entry entry(original_->A, j); entry; ++entry) u[j] -= entry.value() * u[original_->n() + entry.index()];
  }
  if (reduced.states.empty() && !terms_.empty()) return;
  iterate.states.assign(original_->terms(), State::between);
  for (const int j : fixed_) iterate.states[j] = State::equal;
  for (int k = 0; k < length(reduced.states); ++k) iterate.states[terms_[k]] = reduced.states[k];
  for (const int term : reduced.superbasics) iterate.superbasics.push_back(terms_[term]);
}

Vector Reduction::restore_ray(const Vector& reduced) const {
  return place(reduced, columns_, Vector::Zero(original_->n()));
}

}  // namespace l1qp::L1QP_PRECISION
