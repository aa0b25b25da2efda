#include "preprocess/postsolve_stack.hpp"

#include "model/constraints.hpp"

namespace l1qp::L1QP_PRECISION {

PostsolveStack::Saved PostsolveStack::save(const DynamicMatrix& matrix, int term) {
  const std::size_t first = lines_.size();
  matrix.append_to(lines_, term);
  return {first, lines_.size() - first};
}

Real PostsolveStack::dot(Saved saved, const Vector& by_term) const {
  Real sum = 0;
  for (const auto& [term, value] : line(saved)) sum += value * by_term[term];
  return sum;
}

void PostsolveStack::undo(const Fixed& step, const Hessian& H, Iterate& iterate) const {
  const int j = step.column;
  iterate.x[j] = step.value;
  iterate.u[j] = step.cost + H.entries().col(j).dot(iterate.x) - dot(step.entries, iterate.u);
  if (!iterate.states.empty()) iterate.states[j] = State::equal;
}

/// The row takes the least multiplier that gives those of the bounds their right signs. The bound whose multiplier that
/// clears gives up its place in the working set.
void PostsolveStack::undo(const Forcing& step, Iterate& iterate) const {
  Real multiplier = 0;
  int cleared = -1;
  for (const auto& [j, value] : line(step.entries)) {
    if (!(inward(step.side) * (iterate.u[j] / value - multiplier) > 0)) continue;
    multiplier = iterate.u[j] / value;
    cleared = j;
  }
  if (cleared < 0) return;
  for (const auto& [j, value] : line(step.entries)) iterate.u[j] -= value * multiplier;
  iterate.u[cleared] = 0;
  iterate.u[step.row] = multiplier;
  if (iterate.states.empty()) return;
  iterate.states[cleared] = State::between;
  iterate.states[step.row] = state_on(step.side, step.was_equality);
}

void PostsolveStack::undo(const Substituted& step, Iterate& iterate) const {
  const int j = step.column;
  iterate.x[j] = (step.right_side - dot(step.row_entries, iterate.x)) / step.pivot;
  iterate.u[j] = -step.pivot * iterate.u[step.row];
  if (!iterate.states.empty()) {
    const std::optional<Side> pressed = pressed_side(iterate, step.row);
    State& state = iterate.states[j] = std::exchange(iterate.states[step.row], State::equal);
    if (pressed && state != State::held) {
      const Side side = times(-step.pivot, *pressed);
      state = is_violated(state) ? state_beyond(side) : state_on(side, step.bounds[0] == step.bounds[1]);
      if (is_on_limit(state)) iterate.x[j] = step.bounds.at(slot(side));
    }
  }
  iterate.u[step.row] = (step.cost - dot(step.column_entries, iterate.u) - iterate.u[j]) / step.pivot;
}

/// Either the slack is on its bound, or it takes the row to its limit.
void PostsolveStack::undo(const SlackAsWeight& step, Real row_value, Iterate& iterate) {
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

void PostsolveStack::restore(const Model& model, Iterate& iterate) const {
  Vector values;  // found when the first slack needs them
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    if (const auto* fixed = std::get_if<Fixed>(&*step)) {
      undo(*fixed, model.H, iterate);
    } else if (const auto* forcing = std::get_if<Forcing>(&*step)) {
      undo(*forcing, iterate);
    } else if (const auto* substituted = std::get_if<Substituted>(&*step)) {
      undo(*substituted, iterate);
    } else if (const auto* pair = std::get_if<ParallelTerms>(&*step)) {
      pair->restore(iterate);
    } else if (const auto* columns = std::get_if<ParallelColumns>(&*step)) {
      columns->restore(iterate);
    } else if (const auto* shared = std::get_if<SharedSlackAsWeights>(&*step)) {
      shared->slack.restore(dot(shared->entries, iterate.x), iterate);
    } else if (const auto* slack = std::get_if<SlackAsWeight>(&*step)) {
      if (values.size() == 0) values = model.values(iterate.x);
      undo(*slack, values[slack->row], iterate);
      values.tail(model.m()) += iterate.x[slack->column] * model.A.col(slack->column);
    } else if (const auto [term, side] = std::get<Tightened>(*step);
               !iterate.states.empty() && is_on_limit(iterate.states[term])) {
      iterate.states[term] = state_on(side, false);
    }
  }
}

Constraint PostsolveStack::restore(Constraint constraint, int variables) const {
  int term = term_of(constraint, variables);
  Side side = constraint.side;
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    if (const auto* pair = std::get_if<ParallelTerms>(&*step)) pair->restore(term, side);
    if (const auto* shared = std::get_if<SharedSlackAsWeights>(&*step)) shared->slack.restore(term, side);
    const auto* substituted = std::get_if<Substituted>(&*step);
    if (substituted == nullptr || substituted->row != term) continue;
    term = substituted->column;
    side = times(-substituted->pivot, side);
  }
  return constraint_of(term, side, variables);
}

void PostsolveStack::reduce(Iterate& iterate) const {
  for (const Step& step : steps_) {
    if (const auto* pair = std::get_if<ParallelTerms>(&step)) {
      pair->reduce(iterate);
      continue;
    }
    const auto& slack = std::get<SlackAsWeight>(step);
    const bool has_moved = std::exchange(iterate.x[slack.column], 0) != slack.bound;
    if (iterate.states.empty()) continue;
    const bool is_used = !is_on_limit(std::exchange(iterate.states[slack.column], State::equal)) && has_moved;
    if (is_used) iterate.states[slack.row] = slack.cost != 0 ? state_beyond(slack.relaxed) : State::between;
  }
}

void PostsolveStack::restore_ray(const Model& model, Vector& ray) const {
  if (steps_.empty()) return;
  Vector change = model.values(ray);
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    const auto* slack = std::get_if<SlackAsWeight>(&*step);
    if (slack == nullptr || std::isinf(slack->limit) || inward(slack->relaxed) * change[slack->row] >= 0) continue;
    ray[slack->column] = -change[slack->row] / slack->entry;
    change.tail(model.m()) += ray[slack->column] * model.A.col(slack->column);
  }
}

}  // namespace l1qp::L1QP_PRECISION
