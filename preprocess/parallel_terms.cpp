#include "preprocess/parallel_terms.hpp"

namespace l1qp::L1QP_PRECISION {

std::optional<ParallelTerms> ParallelTerms::plan(const Model& model, int row, int kept, Real factor, Real rounding) {
  ParallelTerms pair{row, kept, factor, model.is_equality(row), model.is_equality(kept)};
  for (const Side side : both_sides) {
    const Real given = model.limit[times(factor, side)][row];
    const Real own = model.limit[side][kept];
    const bool are_hard = model.weight[times(factor, side)][row] == infinity && model.weight[side][kept] == infinity;
    if (std::isfinite(given) && ((std::isfinite(own) && !are_hard) || std::abs(given / factor) >= infinite_limit))
      return std::nullopt;
    pair.gives.at(slot(side)) = std::isfinite(given) && inward(side) * (given / factor - own) > 0;
    pair.limits.at(slot(side)) = pair.gives.at(slot(side)) ? given / factor : own;
  }
  auto& [lower, upper] = pair.limits;
  if (lower - upper > rounding) return std::nullopt;
  if (lower > upper) lower = upper = pair.gives[0] ? upper : lower;
  return pair;
}

void ParallelTerms::merge(Model& model) const {
  for (const Side side : both_sides) {
    const Side from = times(factor, side);
    if (gives.at(slot(side)))
      set_side(model, kept, side, limits.at(slot(side)), std::abs(factor) * model.weight[from][row],
               std::abs(factor) * model.measure[from][row]);
    drop_side(model, row, from);
  }
}

void ParallelTerms::reduce(Iterate& iterate) const {
  const std::optional<Side> side = pressed_side(iterate, row);
  if (side && gives.at(slot(times(factor, *side))))
    hand_over(iterate, row, kept, 1 / factor, *side, limits[0] == limits[1]);
  iterate.u[row] = 0;
  if (!iterate.states.empty()) iterate.states[row] = State::between;
}

void ParallelTerms::restore(Iterate& iterate) const {
  const std::optional<Side> side = pressed_side(iterate, kept);
  if (side && gives.at(slot(*side))) return hand_over(iterate, kept, row, factor, *side, was_row_equality);
  if (side && !iterate.states.empty() && is_on_limit(iterate.states[kept]))
    iterate.states[kept] = state_on(*side, was_kept_equality);
}

void ParallelTerms::restore(int& term, Side& side) const {
  if (term != kept || !gives.at(slot(side))) return;
  term = row;
  side = times(factor, side);
}

}  // namespace l1qp::L1QP_PRECISION
