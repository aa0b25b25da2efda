#include "preprocess/reduction.hpp"

#include <array>

namespace l1qp {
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

/// The given columns of a matrix, with each row moved to `new_row`, or dropped if that is negative.
SparseMatrix select(const SparseMatrix& matrix, const std::vector<int>& columns, const int* new_row, int rows) {
  SparseMatrix result(rows, length(columns));
  result.reserve(matrix.nonZeros());
  std::vector<std::pair<int, Real>> column;
  for (int k = 0; k < length(columns); ++k) {
    column.clear();
    for (Entry entry(matrix, columns[k]); entry; ++entry) {
      if (new_row[entry.row()] >= 0) column.emplace_back(new_row[entry.row()], entry.value());
    }
    if (!std::ranges::is_sorted(column)) std::ranges::sort(column);
    result.startVec(k);
    for (const auto& [row, value] : column) result.insertBack(row, k) = value;
  }
  result.finalize();
  return result;
}

Vector pick(const Vector& all, const std::vector<int>& indices) {
  Vector picked(length(indices));
  for (int k = 0; k < length(indices); ++k) picked[k] = all[indices[k]];
  return picked;
}

Vector place(const Vector& picked, const std::vector<int>& indices, Vector all) {
  for (int k = 0; k < length(indices); ++k) all[indices[k]] = picked[k];
  return all;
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

Model Reduction::reduced_model() const {
  const int n = length(columns_);
  std::vector<int> position(original_.terms(), -1);
  for (int k = 0; k < length(terms_); ++k) position[terms_[k]] = k < n ? k : k - n;
  const Vector x = fixed_point();
  const Vector offset = original_.values(x);

  Model model;
  model.H = select(original_.H, columns_, position.data(), n);
  model.g = pick(original_.gradient(x), columns_);
  model.f = original_.objective(x);
  model.A = select(original_.A, columns_, position.data() + original_.n(), length(terms_) - n);
  model.limit = {pick(original_.limit.lower - offset, terms_), pick(original_.limit.upper - offset, terms_)};
  model.weight = {pick(original_.weight.lower, terms_), pick(original_.weight.upper, terms_)};
  model.measure = {pick(original_.measure.lower, terms_), pick(original_.measure.upper, terms_)};
  model.scale = pick(original_.scale, terms_);
  model.cost_scale = original_.cost_scale;
  model.sense = original_.sense;
  model.has_objective = original_.has_objective;
  return model;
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
  iterate.u = restore_multipliers(reduced.u, original_.gradient(iterate.x));
  iterate.states.assign(original_.terms(), State::between);
  for (const int j : fixed_) iterate.states[j] = State::equal;
  for (int k = 0; k < length(reduced.states); ++k) iterate.states[terms_[k]] = reduced.states[k];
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

}  // namespace l1qp
