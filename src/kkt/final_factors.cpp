#include "kkt/final_factors.hpp"

#include "model/term_rules.hpp"

namespace l1qp::L1QP_PRECISION {

std::optional<SolutionChange> FinalFactors::respond(const Model& model, const Iterate& solution,
                                                    const DataChange& change, const Options& options,
                                                    Monitor& monitor) {
  const auto or_zero = [](const Vector& given, int size) { return given.size() > 0 ? given : Vector::Zero(size); };
  const int terms = model.terms();
  const Vector g = or_zero(change.g, model.n());
  Sides limit{or_zero(change.limit.lower, terms), or_zero(change.limit.upper, terms)};
  const Sides weight{or_zero(change.weight.lower, terms), or_zero(change.weight.upper, terms)};

  Iterate rates{Vector::Zero(model.n()), Vector::Zero(terms), solution.states};
  for (int term = 0; term < terms; ++term) {
    State& state = rates.states[term];
    if (state == State::held) limit.lower[term] = 0;  // it stays where it is
    if (!is_on_limit(state))
      state = state == State::held ? State::lower : fitted_state(model, term, state, solution.u[term]);
  }
  std::optional<Iterate> found = solve(model, std::move(rates), {&g, &limit, &weight}, options, monitor);
  if (!found) return std::nullopt;
  return SolutionChange{std::move(found->x), std::move(found->u)};
}

std::optional<Iterate> FinalFactors::solve(const Model& model, Iterate solution, ModelVectors vectors,
                                           const Options& options, Monitor& monitor) try {
  equations_.matrix.factorize(model, solution.states, 0, options.max_factor_entries, monitor);
  equations_.iterate = std::move(solution);
  equations_.start(model, vectors);
  equations_.place_point(false, false);
  const Real error = equations_.refine();
  // Where the equations have no solution, refinement cannot remove what the regularisation leaves.
  const Real pull = max_abs(equations_.iterate.u.array() * equations_.matrix.norms());
  if (!(error <= noise::update * std::max(pull, equations_.scale()))) return std::nullopt;
  return equations_.iterate;
} catch (const TooMuchFill&) {
  return std::nullopt;
}

}  // namespace l1qp::L1QP_PRECISION
