#include "penalty/first_working_set.hpp"

namespace l1qp {

void crash(const Model& model, Terms& terms, Point& point, WorkingSet& working_set, const Tolerances& tolerances) {
  point.reset(model.origin(), Vector::Zero(model.terms()));
  for (int term = 0; term < model.terms(); ++term) {
    if (model.is_equality(term)) terms.set_state(term, State::equal);
  }
  const Array x = point.x();
  const bool starts_on_bound =
      (x == model.limit.lower.head(model.n()).array() || x == model.limit.upper.head(model.n()).array()).any();
  if (!starts_on_bound) return;
  working_set.complete_to_vertex(point, tolerances);
  // A variable that is not on a bound is better free. The next factorization holds it again if it lacks curvature.
  for (int j = 0; j < model.n(); ++j) {
    if (terms.is_held(j)) terms.set_state(j, State::between);
  }
}

void adopt_guess(const Iterate& guess, Terms& terms, Point& point) {
  point.reset(guess.x, guess.u);
  for (int term = 0; term < terms.size(); ++term) {
    const State state = guess.states[term];
    const Real multiplier = guess.u[term];
    // A term that is violated by nothing is reported as `between`; only its multiplier tells.
    const bool is_upper = state == State::upper || state == State::above ||
                          (state != State::lower && state != State::below && multiplier < 0);
    const Side side = is_upper ? Side::upper : Side::lower;
    if (std::isfinite(terms.limit(term, side))) {
      const bool pays = is_violated(state) || std::abs(multiplier) >= terms.weight(term, side) / 2;
      if (is_on_limit(state)) {
        terms.set_state(term, terms.state_on(term, side));
      } else if (pays && !terms.is_hard(term, side)) {
        terms.set_state(term, is_upper ? State::above : State::below);
      }
    }
    if (state == State::held) terms.hold(term);
    point.force_multiplier(term, std::clamp(multiplier, terms.least()[term], terms.most()[term]));
  }
}

}  // namespace l1qp
