#include "preprocess/singletons.hpp"

#include "model/constraints.hpp"

namespace l1qp::L1QP_PRECISION {

void Singletons::apply(const Model& original, bool is_on) {
  original_ = &original;
  steps_.clear();
  if (!is_on || original.m() == 0) return;
  is_slack_.assign(original.n(), 0);
  turn_rows_into_bounds();
  const int before = count();
  turn_slacks_into_weights();
  // A row may have had only a slack beside its variable.
  if (count() > before) turn_rows_into_bounds();
}

/// To be called before a step is listed.
Model& Singletons::changed() {
  if (!steps_.empty()) return *model_;
  if (!model_) return model_.emplace(*original_);
  model_->copy_vectors(*original_);
  return *model_;
}

void Singletons::turn_rows_into_bounds() {
  const int n = original_->n();
  std::vector<int> entries(original_->m());
  std::vector<int> last_column(original_->m());
  for (int j = 0; j < n; ++j) {
    for (Entry entry(original_->A, j); is_slack_[j] == 0 && entry; ++entry) {
      ++entries[entry.row()];
      last_column[entry.row()] = j;
    }
  }
  for (int i = 0; i < length(entries); ++i) {
    if (entries[i] != 1 || is_free(model(), n + i)) continue;
    const auto pair = ParallelTerms::plan(model(), n + i, last_column[i], original_->A.coeff(i, last_column[i]));
    if (!pair) continue;
    pair->merge(changed());
    steps_.emplace_back(*pair);
  }
}

void Singletons::turn_slacks_into_weights() {
  const int n = original_->n();
  for (int j = 0; j < n; ++j) {
    if (!original_->H.is_explicit() || original_->H.entries().innerVector(j).nonZeros() > 0) continue;
    int entries = 0;
    std::pair<int, Real> last;
    for (Entry entry(original_->A, j); entry && entries < 2; ++entry) {
      if (is_free(model(), n + entry.index())) continue;
      ++entries;
      last = {n + entry.index(), entry.value()};
    }
    if (entries == 1) turn_into_weight(last.first, j, last.second);
  }
}

void Singletons::turn_into_weight(int row, int column, Real entry) {
  const Model& now = model();
  const bool was_row_equality = now.is_equality(row);
  if (std::isinf(now.limit.lower[column]) == std::isinf(now.limit.upper[column])) return;
  const Side rest = std::isinf(now.limit.lower[column]) ? Side::upper : Side::lower;
  const Side relaxed = times(entry, rest);
  const Real bound = now.limit[rest][column];
  const Real cost = now.g[column];
  const Real weight = inward(rest) * cost / std::abs(entry);
  if (weight < 0 || now.weight[rest][column] < infinity || now.weight[relaxed][row] < infinity) return;

  Model& model = changed();
  for (const Side side : both_sides) {
    model.limit[side][row] -= entry * bound;
    set_side(model, column, side, 0);
  }
  steps_.emplace_back(
      SlackAsWeight{row, column, entry, was_row_equality, rest, relaxed, bound, model.limit[relaxed][row], cost});
  if (weight == 0) drop_side(model, row, relaxed);
  if (std::isfinite(model.limit[relaxed][row])) model.weight[relaxed][row] = weight;
  model.f += std::exchange(model.g[column], 0) * bound;
  is_slack_[column] = 1;
}

Iterate Singletons::reduce(Iterate iterate) const {
  for (const auto& listed : steps_) {
    if (const auto* pair = std::get_if<ParallelTerms>(&listed)) {
      pair->reduce(iterate);
      continue;
    }
    const auto& slack = std::get<SlackAsWeight>(listed);
    const bool has_moved = std::exchange(iterate.x[slack.column], 0) != slack.bound;
    if (iterate.states.empty()) continue;
    const bool is_used = !is_on_limit(std::exchange(iterate.states[slack.column], State::equal)) && has_moved;
    if (is_used) iterate.states[slack.row] = slack.cost != 0 ? state_beyond(slack.relaxed) : State::between;
  }
  return iterate;
}

/// Either the slack is on its bound, or it takes the row to its limit.
void Singletons::undo(const SlackAsWeight& step, Real row_value, Iterate& iterate) {
  const bool has_states = !iterate.states.empty();
  const Real shortfall = std::max(inward(step.relaxed) * (step.limit - row_value), Real(0));
  const State before = has_states ? iterate.states[step.row] : State::held;
  const bool goes_by_value = before == State::held ? step.cost == 0 || iterate.u[step.row] != 0 || !has_states
                                                   : before == State::between && step.cost == 0;
  const bool is_used = goes_by_value ? shortfall > 0 : before == state_beyond(step.relaxed);
  iterate.x[step.column] = step.bound + (is_used ? inward(step.rest) * shortfall / std::abs(step.entry) : 0);
  iterate.u[step.column] = is_used ? 0 : step.cost - step.entry * iterate.u[step.row];
  if (!has_states) return;
  iterate.states[step.column] = is_used ? State::between : state_on(step.rest, false);
  State& state = iterate.states[step.row];
  if (is_used || is_on_limit(state))
    state = state_on(is_used ? step.relaxed : *pressed_side(iterate, step.row), step.was_row_equality);
}

Iterate Singletons::restore(Iterate iterate) const {
  if (steps_.empty()) return iterate;
  Vector values = original_->values(iterate.x);
  for (auto listed = steps_.rbegin(); listed != steps_.rend(); ++listed) {
    if (const auto* pair = std::get_if<ParallelTerms>(&*listed)) pair->restore(iterate);
    if (const auto* step = std::get_if<SlackAsWeight>(&*listed)) {
      undo(*step, values[step->row], iterate);
      values.tail(original_->m()) += iterate.x[step->column] * original_->A.col(step->column);
    }
  }
  return iterate;
}

Constraint Singletons::restore(Constraint constraint) const {
  int term = term_of(constraint, original_->n());
  for (auto listed = steps_.rbegin(); listed != steps_.rend(); ++listed) {
    if (const auto* pair = std::get_if<ParallelTerms>(&*listed)) pair->restore(term, constraint.side);
  }
  return constraint_of(term, constraint.side, original_->n());
}

Vector Singletons::restore_ray(Vector ray) const {
  if (steps_.empty()) return ray;
  Vector change = original_->values(ray);
  for (auto listed = steps_.rbegin(); listed != steps_.rend(); ++listed) {
    const auto* step = std::get_if<SlackAsWeight>(&*listed);
    if (step == nullptr || std::isinf(step->limit) || inward(step->relaxed) * change[step->row] >= 0) continue;
    ray[step->column] = -change[step->row] / step->entry;
    change.tail(original_->m()) += ray[step->column] * original_->A.col(step->column);
  }
  return ray;
}

}  // namespace l1qp::L1QP_PRECISION
