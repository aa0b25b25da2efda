#include "preprocess/singletons.hpp"

#include "model/constraints.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

constexpr std::array both_sides{Side::lower, Side::upper};

/// The side of a term that is `factor` times one with this side.
Side times(Real factor, Side side) { return (factor > 0) == (side == Side::lower) ? Side::lower : Side::upper; }
Real inward(Side side) { return side == Side::lower ? 1 : -1; }
std::size_t slot(Side side) { return side == Side::lower ? 0 : 1; }

State state_on(Side side, bool is_equality) {
  return is_equality ? State::equal : side == Side::lower ? State::lower : State::upper;
}
State state_beyond(Side side) { return side == Side::lower ? State::below : State::above; }

/// The side that a term is on or beyond. Without states, or if it is held, its multiplier says.
std::optional<Side> pressed_side(const Iterate& iterate, int term) {
  const State state = iterate.states.empty() ? State::equal : iterate.states[term];
  if (state == State::equal || (state == State::held && iterate.u[term] != 0))
    return iterate.u[term] < 0 ? Side::upper : Side::lower;
  if (state == State::lower || state == State::below) return Side::lower;
  if (state == State::upper || state == State::above) return Side::upper;
  return std::nullopt;
}

/// Moves a term's multiplier and state to another term, which is `factor` times the first.
void hand_over(Iterate& iterate, int from, int to, Real factor, Side side, bool is_equality) {
  iterate.u[to] += std::exchange(iterate.u[from], 0) / factor;
  if (iterate.states.empty() || iterate.states[from] == State::held) return;
  const bool is_beyond = is_violated(std::exchange(iterate.states[from], State::between));
  iterate.states[to] = is_beyond ? state_beyond(times(factor, side)) : state_on(times(factor, side), is_equality);
}

void set_side(Model& model, int term, Side side, Real limit, Real weight = infinity, Real measure = 1) {
  model.limit[side][term] = limit;
  model.weight[side][term] = weight;
  model.measure[side][term] = measure;
}

bool is_free(const Model& model, int term) {
  return std::isinf(model.limit.lower[term]) && std::isinf(model.limit.upper[term]);
}

}  // namespace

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

Singletons::Singleton Singletons::singleton(int row, int column, Real entry) const {
  return {row, column, entry, model().is_equality(row), model().is_equality(column)};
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
    if (entries[i] == 1 && !is_free(model(), n + i))
      turn_into_bound(singleton(n + i, last_column[i], original_->A.coeff(i, last_column[i])));
  }
}

/// A side of the bound has one limit and one weight, so two can merge only if both must hold.
void Singletons::turn_into_bound(const Singleton& single) {
  const Model& now = model();
  const auto [row, column, entry, was_row_equality, was_column_equality] = single;
  RowAsBound step{single};
  std::array<Real, 2> limits{};
  for (const Side side : both_sides) {
    const Real given = now.limit[times(entry, side)][row];
    const Real own = now.limit[side][column];
    const bool are_hard = now.weight[times(entry, side)][row] == infinity && now.weight[side][column] == infinity;
    if (std::isfinite(given) && ((std::isfinite(own) && !are_hard) || std::abs(given / entry) >= infinite_limit))
      return;
    step.gives.at(slot(side)) = std::isfinite(given) && inward(side) * (given / entry - own) > 0;
    limits.at(slot(side)) = step.gives.at(slot(side)) ? given / entry : own;
  }
  if (limits[0] > limits[1]) return;

  Model& model = changed();
  for (const Side side : both_sides) {
    const Side from = times(entry, side);
    if (step.gives.at(slot(side)))
      set_side(model, column, side, limits.at(slot(side)), std::abs(entry) * model.weight[from][row],
               std::abs(entry) * model.measure[from][row]);
    set_side(model, row, from, -inward(from) * infinity);
  }
  steps_.emplace_back(step);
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
    if (entries == 1) turn_into_weight(singleton(last.first, j, last.second));
  }
}

void Singletons::turn_into_weight(const Singleton& single) {
  const Model& now = model();
  const auto [row, column, entry, was_row_equality, was_column_equality] = single;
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
  steps_.emplace_back(SlackAsWeight{single, rest, relaxed, bound, model.limit[relaxed][row], cost});
  if (weight == 0) set_side(model, row, relaxed, -inward(relaxed) * infinity);
  if (std::isfinite(model.limit[relaxed][row])) model.weight[relaxed][row] = weight;
  model.f += std::exchange(model.g[column], 0) * bound;
  is_slack_[column] = 1;
}

Iterate Singletons::reduce(Iterate iterate) const {
  for (const auto& listed : steps_) {
    if (const auto* step = std::get_if<RowAsBound>(&listed)) {
      const std::optional<Side> side = pressed_side(iterate, step->row);
      if (side && step->gives.at(slot(times(step->entry, *side))))
        hand_over(iterate, step->row, step->column, 1 / step->entry, *side, model_->is_equality(step->column));
      iterate.u[step->row] = 0;
      if (!iterate.states.empty()) iterate.states[step->row] = State::between;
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

void Singletons::undo(const RowAsBound& step, Iterate& iterate) {
  const std::optional<Side> side = pressed_side(iterate, step.column);
  if (side && step.gives.at(slot(*side)))
    return hand_over(iterate, step.column, step.row, step.entry, *side, step.was_row_equality);
  if (side && !iterate.states.empty() && is_on_limit(iterate.states[step.column]))
    iterate.states[step.column] = state_on(*side, step.was_column_equality);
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
    if (const auto* step = std::get_if<RowAsBound>(&*listed)) undo(*step, iterate);
    if (const auto* step = std::get_if<SlackAsWeight>(&*listed)) {
      undo(*step, values[step->row], iterate);
      values.tail(original_->m()) += iterate.x[step->column] * original_->A.col(step->column);
    }
  }
  return iterate;
}

Constraint Singletons::restore(Constraint constraint) const {
  const int n = original_->n();
  for (auto listed = steps_.rbegin(); listed != steps_.rend(); ++listed) {
    const auto* step = std::get_if<RowAsBound>(&*listed);
    if (step != nullptr && step->column == term_of(constraint, n) && step->gives.at(slot(constraint.side)))
      return constraint_of(step->row, times(step->entry, constraint.side), n);
  }
  return constraint;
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
