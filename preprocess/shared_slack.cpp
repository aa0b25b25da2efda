#include "preprocess/shared_slack.hpp"

namespace l1qp::L1QP_PRECISION {

bool SharedSlack::may_serve(const Model& model, int column, const std::array<Coefficient, 2>& entries) {
  const Real cost = model.g[column];
  const auto has_only = [&](int term, Side side) {
    return model.weight[side][term] == infinity && std::isinf(model.limit[opposite(side)][term]);
  };
  const auto is_relaxed = [&](const Coefficient& entry) {
    const Side side = times(cost * entry.value, Side::lower);
    return has_only(entry.term, side) && std::isfinite(model.limit[side][entry.term]);
  };
  return cost != 0 && has_only(column, times(cost, Side::lower)) && std::ranges::all_of(entries, is_relaxed);
}

std::optional<SharedSlack> SharedSlack::plan(const Model& model, int column, const std::array<Coefficient, 2>& entries,
                                             Real factor) {
  const Real cost = model.g[column];
  const auto row_of = [&](const Coefficient& entry, Real multiple) {
    const Side side = times(cost * entry.value, Side::lower);
    return Row{entry.term, entry.value, multiple, side, model.limit[side][entry.term] / multiple};
  };
  std::array rows{row_of(entries[0], 1), row_of(entries[1], factor)};
  if (times(factor, rows[1].side) == rows[0].side) return std::nullopt;

  const Real meeting = (rows[0].merged_limit - rows[1].merged_limit) / (rows[0].entry - rows[1].entry / factor);
  const Real bound = model.limit[times(cost, Side::lower)][column];
  const bool has_bound = cost * (bound - meeting) >= 0;
  const Real rest = has_bound ? bound : meeting;
  for (Row& row : rows) row.merged_limit -= row.entry / row.factor * rest;
  if (rest == meeting || inward(rows[0].side) * (rows[1].merged_limit - rows[0].merged_limit) < 0)
    rows[1].merged_limit = rows[0].merged_limit;
  return SharedSlack{column, cost, rest, has_bound, rows};
}

void SharedSlack::restore(Real value, Iterate& iterate) const {
  const auto& [first, second] = rows;
  const bool has_states = !iterate.states.empty();
  const State merged = has_states ? iterate.states[first.row] : State::held;
  const Real multiplier = std::exchange(iterate.u[first.row], 0);
  const auto is_beyond = [&](const Row& row) {
    const Side side = times(row.factor, row.side);
    return merged == State::held ? inward(side) * (row.merged_limit - value) > 0 : merged == state_beyond(side);
  };
  const bool is_used = is_beyond(first) || is_beyond(second);
  const Row& pressed = (is_used ? is_beyond(first) : side_of(merged, multiplier) == first.side) ? first : second;
  const bool needs_both = !is_used && !has_bound;
  iterate.x[column] = rest + (is_used ? (pressed.merged_limit - value) * pressed.factor / pressed.entry : 0);
  if (needs_both) {
    iterate.u[second.row] = (cost - first.entry * multiplier) / (second.entry - first.entry * second.factor);
    iterate.u[first.row] = multiplier - second.factor * iterate.u[second.row];
  } else {
    iterate.u[pressed.row] = multiplier / pressed.factor;
  }
  iterate.u[column] = is_used || needs_both ? 0 : cost - pressed.entry * iterate.u[pressed.row];
  if (!has_states) return;

  iterate.states[column] = is_used || needs_both ? State::between : state_on(times(cost, Side::lower), false);
  for (const Row& row : rows) {
    const bool is_member = needs_both || (&row == &pressed && (is_used || is_on_limit(merged)));
    iterate.states[row.row] = is_member ? state_on(row.side, false) : State::between;
  }
  if (merged == State::held || (needs_both && !is_on_limit(merged))) iterate.needs_crossover = true;
}

void SharedSlack::restore(int& term, Side& side) const {
  if (term != rows[0].row || side == rows[0].side) return;
  term = rows[1].row;
  side = rows[1].side;
}

}  // namespace l1qp::L1QP_PRECISION
