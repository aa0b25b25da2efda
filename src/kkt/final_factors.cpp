#include "kkt/final_factors.hpp"

#include "model/term_rules.hpp"

namespace l1qp::L1QP_PRECISION {

FinalFactors::FinalFactors(const Model& model, bool pivots, bool is_independent, Vector stiffness)
    : equations_(model, nullptr), stiffness_(std::move(stiffness)) {
  if (pivots || is_independent) equations_.matrix.expect_independent_rows(pivots);
  equations_.matrix.add_springs(stiffness_);
}

std::optional<SolutionChange> FinalFactors::respond(const Model& model, const Iterate& solution,
                                                    const DataChange& change, const Options& options,
                                                    Monitor& monitor) {
  const auto or_zero = [](const Vector& given, int size) { return given.size() > 0 ? given : Vector::Zero(size); };
  const int terms = model.terms();
  const Vector g = or_zero(change.g, model.n());
  Sides limit{or_zero(change.limit.lower, terms), or_zero(change.limit.upper, terms)};
  const Sides weight{or_zero(change.weight.lower, terms), or_zero(change.weight.upper, terms)};

  std::vector<State> states = solution.states;
  for (int term = 0; term < terms; ++term) {
    State& state = states[term];
    if (state == State::held) limit.lower[term] = 0;  // it stays where it is
    if (!is_on_limit(state))
      state = state == State::held ? State::lower : fitted_state(model, term, state, solution.u[term]);
  }
  return respond(model, std::move(states), {&g, &limit, &weight}, options, monitor);
}

std::optional<SolutionChange> FinalFactors::respond(const Model& model, std::vector<State> states, ModelVectors change,
                                                    const Options& options, Monitor& monitor) try {
  // Equations without a solution keep a part of their first error, while x runs off and would hide it. Those with one
  // are solved to this share unless their condition passes a billion.
  constexpr Real least_error_share = digits(7);
  const auto [left, first] = refine(model, {Vector::Zero(model.n()), Vector::Zero(model.terms()), std::move(states)},
                                    change, options, monitor);
  if (!(left <= least_error_share * first)) return std::nullopt;
  return SolutionChange{equations_.iterate.x, equations_.iterate.u};
} catch (const TooMuchFill&) {
  return std::nullopt;
}

std::pair<Real, Real> FinalFactors::refine(const Model& model, Iterate first, ModelVectors vectors,
                                           const Options& options, Monitor& monitor) {
  equations_.matrix.factorize(model, first.states, 0, options.max_factor_entries, monitor);
  equations_.iterate = std::move(first);
  if (stiffness_.size() > 0) vectors.stiffness = &stiffness_;
  equations_.start(model, vectors);
  equations_.place_point(false, false);
  const Real before = std::max(equations_.error(), noise::estimate * equations_.scale());
  return {equations_.refine(), before};
}

std::optional<Iterate> FinalFactors::solve(const Model& model, Iterate solution, ModelVectors vectors,
                                           const Options& options, Monitor& monitor) try {
  const Real error = refine(model, std::move(solution), vectors, options, monitor).first;
  // Where the equations have no solution, refinement cannot remove what the regularisation leaves.
  const Real pull = max_abs(equations_.iterate.u.array() * equations_.matrix.norms());
  if (!(error <= noise::update * std::max(pull, equations_.scale()))) return std::nullopt;
  return equations_.iterate;
} catch (const TooMuchFill&) {
  return std::nullopt;
}

}  // namespace l1qp::L1QP_PRECISION
