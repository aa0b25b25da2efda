#include "preprocess/parallel_columns.hpp"

namespace l1qp::L1QP_PRECISION {

std::optional<ParallelColumns> ParallelColumns::plan(const Model& model, int column, int kept, Real factor) {
  if (std::abs(model.g[column] - factor * model.g[kept]) > 4 * epsilon * std::abs(model.g[column])) return std::nullopt;
  if (is_free(model, column) && is_free(model, kept)) return std::nullopt;
  const Sides& limit = model.limit;
  const ParallelColumns pair{
      column, kept, factor, {limit.lower[column], limit.upper[column]}, {limit.lower[kept], limit.upper[kept]}};
  for (const Side side : both_sides) {
    const Real bound = std::abs(pair.merged_bound(side));
    const bool is_soft = model.weight[side][column] < infinity || model.weight[side][kept] < infinity;
    if (is_soft || (bound >= infinite_limit && bound < infinity)) return std::nullopt;
  }
  return pair;
}

/// The column's multiplier is its surplus of cost plus `factor` times the other's, which can have only one sign.
std::optional<Side> ParallelColumns::dominated_side(const Model& model, int column, int other, Real factor) {
  const Real surplus = model.g[column] - factor * model.g[other];
  if (std::abs(surplus) <= noise::sum * std::abs(model.g[column])) return std::nullopt;
  const Side side = surplus > 0 ? Side::lower : Side::upper;
  const bool can_rest = std::isfinite(model.limit[side][column]) && model.weight[side][column] == infinity;
  const bool can_replace = std::isinf(model.limit[times(-factor, side)][other]);
  return can_rest && can_replace ? std::optional(side) : std::nullopt;
}

/// On a merged bound both variables are on theirs. Otherwise one rests on a bound that leaves the other within its own.
void ParallelColumns::restore(Iterate& iterate) const {
  const Real sum = iterate.x[kept];
  const bool has_states = !iterate.states.empty();
  const State merged = has_states ? iterate.states[kept] : State::between;
  const auto rest = [&](int term, Side side) {
    iterate.x[term] = (term == kept ? kept_bounds : bounds).at(slot(side));
    if (has_states) iterate.states[term] = state_on(side, false);
  };
  iterate.u[column] = factor * iterate.u[kept];
  if (is_on_limit(merged)) {
    const Side side = side_of(merged, iterate.u[kept]);
    rest(kept, side);
    return rest(column, times(factor, side));
  }

  const auto other_value = [&](int term, Real bound) {
    return term == kept ? (sum - bound) / factor : sum - factor * bound;
  };
  // Among those that fit, the smallest bound loses the fewest digits of the sum.
  std::pair<Real, Real> least{infinity, infinity};
  std::pair best{column, Side::lower};
  for (const int term : {column, kept}) {
    const auto& [low, high] = term == kept ? bounds : kept_bounds;
    for (const Side side : both_sides) {
      const Real bound = (term == kept ? kept_bounds : bounds).at(slot(side));
      if (std::isinf(bound)) continue;
      const Real value = other_value(term, bound);
      const std::pair fault{std::max({low - value, value - high, Real(0)}), std::abs(bound)};
      if (fault < least) std::tie(least, best) = std::pair(fault, std::pair(term, side));
    }
  }
  const auto [resting, side] = best;
  const int other = resting == kept ? column : kept;
  rest(resting, side);
  iterate.x[other] = other_value(resting, iterate.x[resting]);
  if (has_states) iterate.states[other] = merged;
}

}  // namespace l1qp::L1QP_PRECISION
