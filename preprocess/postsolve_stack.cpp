#include "preprocess/postsolve_stack.hpp"

namespace l1qp::L1QP_PRECISION {

PostsolveStack::Saved PostsolveStack::save(const LinkedMatrix& matrix, int term) {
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

void PostsolveStack::restore(const Hessian& H, Iterate& iterate) const {
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    if (const auto* fixed = std::get_if<Fixed>(&*step)) {
      undo(*fixed, H, iterate);
    } else if (const auto* forcing = std::get_if<Forcing>(&*step)) {
      undo(*forcing, iterate);
    } else if (const auto* substituted = std::get_if<Substituted>(&*step)) {
      undo(*substituted, iterate);
    } else if (const auto* pair = std::get_if<ParallelTerms>(&*step)) {
      pair->restore(iterate);
    } else if (const auto [term, side] = std::get<Tightened>(*step);
               !iterate.states.empty() && is_on_limit(iterate.states[term])) {
      iterate.states[term] = state_on(side, false);
    }
  }
}

void PostsolveStack::restore(int& term, Side& side) const {
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    if (const auto* pair = std::get_if<ParallelTerms>(&*step)) pair->restore(term, side);
    const auto* substituted = std::get_if<Substituted>(&*step);
    if (substituted == nullptr || substituted->row != term) continue;
    term = substituted->column;
    side = times(-substituted->pivot, side);
  }
}

}  // namespace l1qp::L1QP_PRECISION
