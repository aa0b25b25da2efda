#include "preprocess/reduction.hpp"

#include <array>

#include "model/products.hpp"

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

std::array<std::vector<int>, kinds> group_by_kind(const Model& model, int first, int end) {
  std::array<std::vector<int>, kinds> groups;
  for (int term = first; term < end; ++term) groups.at(kind_of(model, term)).push_back(term);
  return groups;
}

}  // namespace

Reduction::Reduction(const Model& original, bool keep_fixed) : original_(original) {
  auto variables = group_by_kind(original, 0, original.n());
  if (!keep_fixed) fixed_.swap(variables[equality]);
  for (const std::vector<int>& group : variables) columns_.insert(columns_.end(), group.begin(), group.end());

  auto rows = group_by_kind(original, original.n(), original.terms());
  rows[unlimited].clear();
  terms_ = columns_;
  for (const std::vector<int>& group : rows) terms_.insert(terms_.end(), group.begin(), group.end());
}

Vector Reduction::fixed_point() const {
  return place(pick(original_.limit.lower, fixed_), fixed_, Vector::Zero(original_.n()));
}

bool Reduction::still_fits(bool keep_fixed) const {
  const auto is_removable = [&](int term) {
    return term < original_.n() ? !keep_fixed && original_.is_equality(term) : kind_of(original_, term) == unlimited;
  };
  int removable = 0;
  for (int term = 0; term < original_.terms(); ++term) removable += is_removable(term) ? 1 : 0;
  return removable == original_.terms() - length(terms_) && std::ranges::none_of(terms_, is_removable);
}

Model Reduction::reduced_model() const {
  const int n = length(columns_);
  std::vector<int> new_row(original_.m(), -1);
  for (int k = n; k < length(terms_); ++k) new_row[terms_[k] - original_.n()] = k - n;
  Model model;
  model.H = original_.H.restricted(columns_);
  model.A = submatrix(original_.A, columns_, new_row.data(), length(terms_) - n);
  reduce_vectors(model);
  return model;
}

void Reduction::reduce_vectors(Model& model) const {
  const Vector x = fixed_point();
  const Vector offset = original_.values(x);
  const Vector gradient = original_.gradient(x);
  model.g = pick(gradient, columns_);
  model.f = original_.f + (gradient + original_.g).dot(x) / 2;
  model.limit = {pick(original_.limit.lower - offset, terms_), pick(original_.limit.upper - offset, terms_)};
  model.weight = {pick(original_.weight.lower, terms_), pick(original_.weight.upper, terms_)};
  model.measure = {pick(original_.measure.lower, terms_), pick(original_.measure.upper, terms_)};
  model.scale = pick(original_.scale, terms_);
  model.cost_scale = original_.cost_scale;
  model.sense = original_.sense;
  model.has_objective = original_.has_objective;
}

Iterate Reduction::reduce(const Iterate& iterate) const {
  Iterate reduced{.x = pick(iterate.x, columns_), .u = pick(iterate.u, terms_), .states = {}};
  if (iterate.states.empty()) return reduced;
  for (const int term : terms_) reduced.states.push_back(iterate.states[term]);
  return reduced;
}

Iterate Reduction::restore(const Iterate& reduced) const {
  Iterate iterate;
  iterate.x = place(reduced.x, columns_, fixed_point());
  iterate.u = restore_multipliers(reduced.u, fixed_.empty() ? Vector() : original_.gradient(iterate.x));
  iterate.states.assign(original_.terms(), State::between);
  for (const int j : fixed_) iterate.states[j] = State::equal;
  for (int k = 0; k < length(reduced.states); ++k) iterate.states[terms_[k]] = reduced.states[k];
  for (const int term : reduced.superbasics) iterate.superbasics.push_back(terms_[term]);
  return iterate;
}

Vector Reduction::restore_ray(const Vector& reduced) const {
  return place(reduced, columns_, Vector::Zero(original_.n()));
}

Vector Reduction::restore_certificate(const Vector& reduced) const {
  return restore_multipliers(reduced, Vector::Zero(original_.n()));
}

Vector Reduction::restore_multipliers(const Vector& reduced, const Vector& gradient) const {
  Vector u = place(reduced, terms_, Vector::Zero(original_.terms()));
  for (const int j : fixed_) {
    u[j] = gradient[j];
    for (Entry entry(original_.A, j); entry; ++entry) u[j] -= entry.value() * u[original_.n() + entry.row()];
  }
  return u;
}

}  // namespace l1qp::L1QP_PRECISION
