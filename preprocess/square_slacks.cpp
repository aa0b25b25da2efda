#include "preprocess/square_slacks.hpp"

#include "model/constraints.hpp"
#include "model/term_rules.hpp"
#include "preprocess/sides.hpp"

namespace l1qp::L1QP_PRECISION {

void SquareSlacks::list_slacks() {
  const Model& from = *original_;
  const int n = from.n();
  int rows = from.m();
  for (int term = 0; term < from.terms(); ++term) {
    if (from.square.lower[term] == 0 && from.square.upper[term] == 0) continue;
    const int row = term < n ? rows++ : term - n;
    for (const Side side : both_sides) {
      if (from.square[side][term] != 0) slacks_.push_back({term, side, row});
    }
  }
  const int columns = n + length(slacks_);
  for (Slack& slack : slacks_) slack.row += columns;
  Model& model = model_.emplace();
  model.A.resize(rows, columns);
  model.scale.setOnes(columns + rows);
  model.sense = from.sense;
}

void SquareSlacks::fill_matrices() {
  const Model& from = *original_;
  const int n = from.n();
  const int columns = n + length(slacks_);
  Model& model = *model_;
  SparseMatrix& A = model.A;
  SparseMatrix& H = curvature_;
  A.setZero();
  H.resize(columns, columns);
  auto of_bound = slacks_.begin();
  for (int j = 0; j < columns; ++j) {
    A.startVec(j);
    H.startVec(j);
    if (j >= n) {
      const auto [term, side, row] = slacks_[j - n];
      A.insertBack(row - columns, j) = inward(side);
      H.insertBack(j, j) = from.square[side][term];
      continue;
    }
    for (Entry entry(from.A, j); entry; ++entry) A.insertBack(entry.row(), j) = entry.value();
    for (Entry entry(from.H.entries(), j); entry; ++entry) H.insertBack(entry.row(), j) = entry.value();
    while (of_bound != slacks_.end() && of_bound->term < j) ++of_bound;
    if (of_bound != slacks_.end() && of_bound->term == j) A.insertBack(of_bound->row - columns, j) = 1;
  }
  A.finalize();
  H.finalize();
  model.forget_matrices();
  if (from.H.is_explicit()) return model.H.borrow(H);
  const auto multiply = [own = from.H, added = Vector(Vector(H.diagonal()).tail(columns - n))](const Vector& v) {
    return stack(own * v.head(own.size()), added.cwiseProduct(v.tail(added.size())));
  };
  model.H = Hessian(multiply, columns, H);
}

void SquareSlacks::apply(const Model& original) {
  original_ = &original;
  if (!is_on()) return;
  if (!model_) list_slacks();
  if (!std::exchange(has_matrices_, true)) fill_matrices();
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

void SquareSlacks::reduce(const Iterate& iterate, Iterate& lifted) const {
  const Model& from = *original_;
  const int n = from.n();
  from.find_values(iterate.x, values_);
  lifted.clear();
  lifted.x.setZero(model_->n()).head(n) = iterate.x;
  lifted.u.setZero(model_->terms());
  for (int term = 0; term < from.terms(); ++term) lifted.u[place_of(term)] = iterate.u[term];
  for (int k = 0; k < length(slacks_); ++k)
    lifted.x[n + k] =
        std::max(-inward(slacks_[k].side) * from.excess(slacks_[k].term, values_[slacks_[k].term]), Real(0));
  if (iterate.states.empty()) return;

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
}

void SquareSlacks::restore(const Iterate& iterate, Iterate& own) const {
  const Model& to = *original_;
  const int n = to.n();
  const bool has_states = !iterate.states.empty();
  own.clear();
  own.x = iterate.x.head(n);
  own.u.resize(to.terms());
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
