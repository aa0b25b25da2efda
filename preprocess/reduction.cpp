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
}

Vector Reduction::fixed_point() const {
  return place(pick(original_->limit.lower, fixed_), fixed_, Vector::Zero(original_->n()));
}

bool Reduction::refit(const Model& original) {
  original_ = &original;
  int kept = 0;
  for (int term = 0; term < original.terms(); ++term) kept += is_removable(original, term) ? 0 : 1;
  return kept == length(terms_) && std::ranges::none_of(terms_, [&](int term) { return is_removable(original, term); });
}

Model Reduction::reduced_model() const {
  const int n = length(columns_);
  std::vector<int> new_row(original_->m(), -1);
  for (int k = n; k < length(terms_); ++k) new_row[terms_[k] - original_->n()] = k - n;
  Model model;
  model.H = original_->H.restricted(columns_);
  submatrix(original_->A, columns_, new_row.data(), length(terms_) - n).swap(model.A);
  reduce_vectors(model);
  return model;
}

void Reduction::reduce_vectors(Model& model) const {
  const Vector x = fixed_point();
  const Vector offset = original_->values(x);
  const Vector gradient = original_->gradient(x);
  model.g = pick(gradient, columns_);
  model.f = original_->f + (gradient + original_->g).dot(x) / 2;
  model.limit = {pick(original_->limit.lower - offset, terms_), pick(original_->limit.upper - offset, terms_)};
  model.weight = {pick(original_->weight.lower, terms_), pick(original_->weight.upper, terms_)};
  model.measure = {pick(original_->measure.lower, terms_), pick(original_->measure.upper, terms_)};
  model.scale = pick(original_->scale, terms_);
  model.cost_scale = original_->cost_scale;
  model.sense = original_->sense;
  model.has_objective = original_->has_objective;
  model.forget_units();
  model.known_exactness = original_->exact();  // scaling makes a whole number look like any other
}

Iterate Reduction::reduce(const Iterate& iterate) const {
  Iterate reduced{.x = pick(iterate.x, columns_), .u = pick(iterate.u, terms_), .states = {}};
  if (iterate.states.empty()) return reduced;
  for (const int term : terms_) reduced.states.push_back(iterate.states[term]);
  return reduced;
}

Iterate Reduction::restore(const Iterate& reduced) const {
  Iterate iterate;
  iterate.x = restore_point(reduced.x);
  iterate.u = place(reduced.u, terms_, Vector::Zero(original_->terms()));
  if (!fixed_.empty()) {
    const Vector imbalance = original_->gradient(iterate.x) - original_->combination(iterate.u);
    for (const int j : fixed_) iterate.u[j] = imbalance[j];
  }
  if (reduced.states.empty() && !terms_.empty()) return iterate;
  iterate.states.assign(original_->terms(), State::between);
  for (const int j : fixed_) iterate.states[j] = State::equal;
  for (int k = 0; k < length(reduced.states); ++k) iterate.states[terms_[k]] = reduced.states[k];
  for (const int term : reduced.superbasics) iterate.superbasics.push_back(terms_[term]);
  return iterate;
}

Vector Reduction::restore_ray(const Vector& reduced) const {
  return place(reduced, columns_, Vector::Zero(original_->n()));
}

}  // namespace l1qp::L1QP_PRECISION
