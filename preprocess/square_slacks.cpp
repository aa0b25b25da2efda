#include "preprocess/square_slacks.hpp"

#include "model/constraints.hpp"
#include "model/term_rules.hpp"
#include "preprocess/sides.hpp"

namespace l1qp::L1QP_PRECISION {

void SquareSlacks::build() {
  const Model& from = *original_;
  const int n = from.n();
  slacks_.clear();
  int rows = from.m();
  std::vector<Triplet> entries;
  std::vector<Triplet> curvature;
  for (int j = 0; j < n; ++j) {
    for (Entry entry(from.A, j); entry; ++entry) entries.emplace_back(entry.row(), j, entry.value());
    for (Entry entry(from.H.entries(), j); entry; ++entry) curvature.emplace_back(entry.row(), j, entry.value());
  }
  for (int term = 0; term < from.terms(); ++term) {
    if (from.square.lower[term] == 0 && from.square.upper[term] == 0) continue;
    const int row = term < n ? rows++ : term - n;
    if (term < n) entries.emplace_back(row, term, 1);
    for (const Side side : both_sides) {
      if (from.square[side][term] == 0) continue;
      const int column = n + length(slacks_);
      entries.emplace_back(row, column, inward(side));
      curvature.emplace_back(column, column, from.square[side][term]);
      slacks_.push_back({term, side, row});
    }
  }
  const int columns = n + length(slacks_);
  for (Slack& slack : slacks_) slack.row += columns;
  Model& model = model_.emplace();
  model.A.resize(rows, columns);
  model.A.setFromTriplets(entries.begin(), entries.end());
  SparseMatrix H(columns, columns);
  H.setFromTriplets(curvature.begin(), curvature.end());
  const auto multiply = [own = from.H, added = Vector(Vector(H.diagonal()).tail(columns - n))](const Vector& v) {
    return stack(own * v.head(own.size()), added.cwiseProduct(v.tail(added.size())));
  };
  model.H = from.H.is_explicit() ? Hessian(H) : Hessian(multiply, columns, H);
  model.scale.setOnes(columns + rows);
  model.sense = from.sense;
}

void SquareSlacks::apply(const Model& original) {
  original_ = &original;
  if (!is_on()) return;
  if (!model_) build();
  Model& model = *model_;
  const int n = original.n();
  model.g.setZero(n + length(slacks_));
  model.g.head(n) = original.g;
  model.f = original.f;
  for (const Side side : both_sides) {
    for (const auto part : {&Model::limit, &Model::weight, &Model::measure}) {
      Vector& values = (model.*part)[side];
      values.setConstant(model.terms(), part == &Model::limit    ? -inward(side) * infinity
                                        : part == &Model::weight ? infinity
                                                                 : 1);
      values.head(n) = (original.*part)[side].head(n);
      values.segment(model.n(), original.m()) = (original.*part)[side].tail(original.m());
    }
  }
  for (int k = 0; k < length(slacks_); ++k) {
    const auto [term, side, row] = slacks_[k];
    const Real limit = original.limit[side][term];
    drop_side(model, place_of(term), side);
    set_side(model, row, side, limit);
    set_side(model, n + k, Side::lower, 0);
    set_side(model, n + k, Side::upper, std::isinf(limit) ? 0 : infinity);
    model.g[n + k] = std::isinf(limit) ? 0 : original.weight[side][term];
  }
  model.forget_units();
}

Iterate SquareSlacks::reduce(Iterate iterate) const {
  if (!is_on()) return iterate;
  const Model& from = *original_;
  const int n = from.n();
  const Vector excess = from.excess(from.values(iterate.x));
  Iterate lifted{stack(iterate.x, Vector::Zero(length(slacks_))), Vector::Zero(model_->terms()), {}};
  for (int term = 0; term < from.terms(); ++term) lifted.u[place_of(term)] = iterate.u[term];
  for (int k = 0; k < length(slacks_); ++k)
    lifted.x[n + k] = std::max(-inward(slacks_[k].side) * excess[slacks_[k].term], Real(0));
  if (iterate.states.empty()) return lifted;

  lifted.states.assign(model_->terms(), State::between);
  for (int term = 0; term < from.terms(); ++term) lifted.states[place_of(term)] = iterate.states[term];
  for (int k = 0; k < length(slacks_); ++k) {
    const auto [term, side, row] = slacks_[k];
    const bool is_used = iterate.states[term] == state_beyond(side);
    lifted.states[n + k] = is_used ? State::between : state_on(model_->limit, n + k, Side::lower);
    lifted.u[n + k] = is_used ? 0 : std::max(model_->g[n + k] - inward(side) * iterate.u[term], Real(0));
    if (iterate.states[term] == State::held || pressed_side(iterate, term) != side) continue;
    lifted.states[place_of(term)] = State::between;
    lifted.u[place_of(term)] = 0;
    lifted.states[row] = state_on(model_->limit, row, side);
    lifted.u[row] = iterate.u[term];
  }
  return lifted;
}

Iterate SquareSlacks::restore(Iterate iterate) const {
  if (!is_on()) return iterate;
  const Model& to = *original_;
  const int n = to.n();
  const bool has_states = !iterate.states.empty();
  Iterate own{iterate.x.head(n), Vector(to.terms()), {}};
  for (int term = 0; term < to.terms(); ++term) {
    own.u[term] = iterate.u[place_of(term)];
    if (has_states) own.states.push_back(iterate.states[place_of(term)]);
  }
  for (int k = 0; k < length(slacks_); ++k) {
    const auto [term, side, row] = slacks_[k];
    if (term < n) own.u[term] = iterate.u[term] + iterate.u[row];
    if (!has_states || !is_on_limit(iterate.states[row])) continue;
    if (!is_on_limit(iterate.states[n + k])) {
      own.states[term] = state_beyond(side);
    } else if (own.states[term] == State::between && pressed_side(iterate, row) == side) {
      own.states[term] = state_on(to.limit, term, side);
    }
  }
  return own;
}

Constraint SquareSlacks::restore(Constraint constraint) const {
  if (!is_on()) return constraint;
  const int n = original_->n();
  if (constraint.kind == Constraint::Kind::bound && constraint.index >= n) {
    const Slack& slack = slacks_[constraint.index - n];
    return constraint_of(slack.term, slack.side, n);
  }
  if (constraint.kind == Constraint::Kind::bound || constraint.index < original_->m()) return constraint;
  return constraint_of(std::ranges::find(slacks_, term_of(constraint, model_->n()), &Slack::row)->term, constraint.side,
                       n);
}

}  // namespace l1qp::L1QP_PRECISION
