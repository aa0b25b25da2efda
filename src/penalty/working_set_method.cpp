#include "penalty/working_set_method.hpp"

#include "model/certificate.hpp"
#include "penalty/first_working_set.hpp"
#include "penalty/second_order.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

using Solved = Subproblem::Solved;

/// In tolerances: large enough to stand out from rounding, and small enough for dual steps to undo.
constexpr Real first_perturbation = 1 / digits(4);

}  // namespace

WorkingSetMethod::WorkingSetMethod(const Model& model, bool is_convex, Preconditioning& preconditioning,
                                   const Options& options, Monitor& monitor)
    : model_(model),
      is_convex_(is_convex),
      options_(options),
      monitor_(monitor),
      terms_(model),
      tolerances_(model, options),
      working_set_(model, is_convex, preconditioning, terms_, monitor),
      point_(model, working_set_.rows()),
      subproblem_(model, working_set_, point_, tolerances_, options.penalty, monitor),
      ratio_test_(terms_, point_.values(), tolerances_),
      pricing_(terms_, point_, tolerances_, options.penalty.deletion_strategy),
      perturbation_(terms_, point_.values(), tolerances_, first_perturbation,
                    [this](int term) { point_.set_multiplier(term, terms_.share(term)); }),
      dual_steps_(terms_, point_, working_set_, tolerances_, monitor),
      watchdog_(model.terms()) {
  // With negative curvature no finite penalty need bound the merit function.
  if (!is_convex) terms_.keep_hard_sides_satisfied();
}

std::optional<End> WorkingSetMethod::minimize(std::int64_t patience) {
  clean_up_.forget_rounds();
  for (const std::int64_t first = monitor_.iterations();;) {
    monitor_.deadline.poll();
    if (terms_.hard_violations() == 0) {
      terms_.keep_hard_sides_satisfied();
      monitor_.note_feasible(model_, point_.x());
    } else if (monitor_.iterations() > first) {
      monitor_.consult(&PenaltyOptions::violation_check_interval);
      if (monitor_.iterations() - first >= patience) return std::nullopt;
    }
    for (int count = working_set_.take_troubles(); count > 0; --count) watchdog_.note_trouble();
    if (watchdog_.is_due()) watchdog_.require_progress(model_.objective(point_.x()) + terms_.penalty(point_.values()));
    if (working_set_.wants_factorization()) refactorize();
    assert(terms_.is_consistent() && working_set_.matches_terms());

    const Solved solved = subproblem_.solve();
    if (solved == Solved::stale_factors) {
      refactorize();
      continue;
    }
    pricing_.note_multiplier_change(subproblem_.multiplier_change());

    if (solved == Solved::direction) {
      if (!descend() && ray_survives_clean_up()) return End::ray;
    } else if (const std::optional<Leaving> leaving = pricing_.worst()) {
      monitor_.consult(&PenaltyOptions::deletion_strategy);
      if (!release(*leaving) && ray_survives_clean_up()) return End::ray;
    } else if (clean_up_.is_due(terms_, point_.multipliers())) {
      clean_up();
    } else if (sharpen_for_proof()) {
      continue;
    } else if (is_convex_ || terms_.hard_violations() > 0) {
      return End::solved;
    } else {
      const SecondOrder test = test_second_order(model_, terms_, point_, tolerances_, options_, monitor_.deadline);
      is_at_dead_point_ = !test.descent && !test.is_sufficient;
      if (!test.descent) return End::solved;
      if (!follow_curvature(*test.descent)) return End::ray;
    }
  }
}

/// Tiny changes are usually noise, and would make poor pivots. But if nothing else stops the step, and the direction is
/// no ray, they are real: a chain of rows has magnified the rest.
const Step& WorkingSetMethod::search(Real slope) {
  static const Step endless{.length = infinity, .entering = {}, .passed = {}};
  Motion motion = direction().motion(slope);
  const Step* step = &ratio_test_.first_minimizer(motion);
  if (step->length == infinity && !is_ray()) {
    motion.least_pivot = unresolved_share * max_abs(direction().dx());
    step = &ratio_test_.first_minimizer(motion);
  }
  return step->length < infinity && is_carried_off_by_noise(step->length) ? endless : *step;
}

/// A multiplier's rounding error can open a flat edge. If only a stand-in for infinity ends that, the step would gain
/// nothing, and leave x where its roundings hide whole units.
bool WorkingSetMethod::is_carried_off_by_noise(Real length) const {
  const Vector& change = direction().dc;
  if (direction().curvature != 0 || noise::update * length * max_abs(change) < 1 + max_abs(point_.values()))
    return false;
  const Vector dx = direction().dx();
  const Vector gradient = (dx.array() != 0).select(model_.gradient(point_.x()), 0);
  const Vector magnitude = model_.magnitude(dx);
  Real slope = gradient.dot(dx);
  Real doubt = noise::solve * gradient.cwiseAbs().dot(dx.cwiseAbs()) + 4 * epsilon * max_abs(dx) * max_abs(gradient);
  for (int term = 0; term < terms_.size(); ++term) {
    if (!is_violated(terms_.state(term))) continue;
    slope -= terms_.share(term) * change[term];
    doubt += noise::sum * std::abs(terms_.share(term)) * magnitude[term];
  }
  return slope >= -doubt;
}

/// The same holds for the multipliers of a violation problem: if they are no certificate, one that seemed to be within
/// its interval is not. Returns whether the tolerances have become finer for that.
bool WorkingSetMethod::sharpen_for_proof() {
  if (model_.has_objective || tolerances_.is_sharp() || terms_.hard_violations() > 0) return false;
  const Accuracy accuracy(options_);
  const Farkas proof = weigh_certificate(model_, model_.weight, iterate().u, accuracy);
  if (!(proof.gap > proof.noise) || proof.holds(accuracy)) return false;
  tolerances_.sharpen(point_.multipliers());
  tolerances_.update(point_.x(), point_.multipliers());
  clean_up_.forget_rounds();
  refresh();
  return true;
}

bool WorkingSetMethod::descend() {
  monitor_.begin_iteration();
  const Step& step = search(direction().slope);
  if (step.length == infinity) {
    if (is_ray()) return false;
    point_.clear_residual();
    return true;
  }
  take(step);
  if (step.entering) working_set_.enter(step.entering->term, step.entering->side);
  end_iteration(step, step.length > 0);
  return true;
}

bool WorkingSetMethod::release(const Leaving& leaving) {
  const int term = leaving.term;
  monitor_.begin_iteration();
  if (subproblem_.solve_edge(term, leaving.sign) == Solved::stale_factors) {
    refactorize();
    return true;
  }
  const State before = terms_.state(term);
  terms_.set_state(term, terms_.state_after_move(term, leaving.sign));
  const Step& step = search(-leaving.excess);
  if (step.length == infinity) {
    terms_.set_state(term, before);
    if (!is_on_limit(before)) terms_.hold(term);
    if (is_ray()) return false;
    tolerances_.forgive_multiplier(term, leaving.excess);
    return true;
  }
  take(step);
  finish_edge(term, side_of(before), step);
  end_iteration(step, step.length > tolerances_.primal()[term]);
  return true;
}

void WorkingSetMethod::end_iteration(const Step& step, bool has_moved) {
  monitor_.consult(&Options::perturbs_limits, &PenaltyOptions::residual_check_interval);
  if (options_.perturbs_limits && perturbation_.note_step(has_moved)) ++monitor_.counts.perturbations;
  working_set_.report(point_, step.length, length(step.passed));
  if (options_.penalty.residual_check_interval > 0) check_residuals();
}

/// A step may leave a member off its limit by the tolerance, so only a larger gap is drift.
void WorkingSetMethod::check_residuals() {
  if (++steps_since_check_ < options_.penalty.residual_check_interval) return;
  steps_since_check_ = 0;
  ++monitor_.counts.residual_checks;
  Vector gaps;
  point_.recompute_values();
  working_set_.measure_gaps(point_, gaps);
  if (max_abs(gaps.array() / tolerances_.primal().array()) <= 4) return;
  tolerances_.update(point_.x(), point_.multipliers());
  return_to_limits();
}

/// The term whose edge was followed leaves the working set if M stays positive definite without it. Otherwise it is
/// held where it is, and pricing comes back to it.
void WorkingSetMethod::finish_edge(int leaving, Side side, const Step& step) {
  const int entering = step.entering ? step.entering->term : -1;
  const bool may_leave =
      step.entering ? entering != leaving && subproblem_.allows_exchange(entering) : direction().is_curved;
  if (step.entering) working_set_.enter(entering, step.entering->side);
  if (entering == leaving) return;
  if (!may_leave) {
    // Minimising along held edges in turn converges, but at a rate that the same slight curvature makes hopeless.
    if (is_convex_ && !step.entering && ++zigzags_ > 50 + 2 * model_.n())
      throw NumericalFailure("the curvature of H is too slight for the working set's factors");
    terms_.hold(leaving);
    return;
  }
  working_set_.leave(leaving, side);
  const Real surplus = point_.multipliers()[leaving] - terms_.share(leaving);
  const bool is_plain = direction().is_balanced && step.passed.empty();
  point_.set_multiplier(leaving, terms_.share(leaving));
  if (step.entering) {
    pricing_.note_exchange(leaving, entering, direction().dc);
    if (is_plain) pricing_.expect_pivot_row(surplus);
  } else if (is_plain) {
    point_.clear_residual();  // the minimiser along a conjugate edge is the minimiser on the new face
  }
  perturbation_.note_leaving(leaving);
}

bool WorkingSetMethod::follow_curvature(const Vector& dx) {
  monitor_.begin_iteration();
  subproblem_.adopt(dx);
  release_for_curvature(terms_, point_, direction().dc);
  const Step& step = ratio_test_.first_minimizer(direction().motion(0));
  if (!step.entering) return false;
  take(step);
  terms_.set_state(step.entering->term, terms_.state_on(step.entering->term, step.entering->side));
  refactorize();
  clean_up_.forget_rounds();
  working_set_.report(point_, step.length, length(step.passed));
  return true;
}

void WorkingSetMethod::take(const Step& step) {
  point_.move(direction().dc, step.length);
  if (direction().is_balanced) {
    point_.move_multipliers(direction().du, step.length);
  } else {
    point_.add_to_residual(direction().curved, step.length);
  }
  for (const Breakpoint& passed : step.passed) {
    terms_.set_state(passed.term, passed.beyond);
    point_.set_multiplier(passed.term, terms_.share(passed.term));
  }
  if (step.entering || !step.passed.empty()) subproblem_.restart();
}

/// A ray must start from a point that satisfies the true limits, if the point seemed to.
bool WorkingSetMethod::ray_survives_clean_up() {
  if (terms_.hard_violations() > 0) return true;
  clean_up();
  return terms_.hard_violations() == 0 || clean_up_.is_exhausted();
}

void WorkingSetMethod::clean_up() {
  clean_up_.begin();
  perturbation_.remove();
  point_.recompute_values();
  tolerances_.update(point_.x(), point_.multipliers());
  if (working_set_.is_convex()) dual_steps_.restore_feasibility();
  return_to_limits();
  clean_up_.end(terms_, point_.multipliers());
}

/// On an ill-conditioned working set, closing the members' gaps can push other terms far past their limits. The gaps
/// then stay, and a member that is too far off its limit is held there, for the ratio test to bring back.
void WorkingSetMethod::return_to_limits() {
  constexpr Real most_amplification = 1e4;
  Vector gaps;
  working_set_.measure_gaps(point_, gaps);
  const bool are_harmless = tolerances_.allow_gaps(gaps, point_.multipliers());
  const Real error = terms_.misplacement(point_.values());
  const Vector before = point_.x();
  close_gaps();

  const Real new_error = terms_.misplacement(point_.values());
  if (are_harmless ? new_error > error && misplaces_a_term() : new_error > most_amplification * error) {
    point_.reset(before, point_.multipliers());
    for (int term = 0; term < terms_.size(); ++term) {
      const Real tolerance = tolerances_.primal()[term];
      if (terms_.is_member(term) && std::abs(gaps[term]) > 2 * tolerance)
        terms_.hold_at(term, point_.values()[term], tolerance);
    }
  }
  tolerances_.update(point_.x(), point_.multipliers());
  terms_.relocate(point_.values(), tolerances_.primal());
  refresh();
}

bool WorkingSetMethod::misplaces_a_term() const {
  for (int term = 0; term < terms_.size(); ++term) {
    if (is_on_limit(terms_.state(term))) continue;
    if (terms_.locate(term, point_.values()[term], tolerances_.primal()[term]) != terms_.state(term)) return true;
  }
  return false;
}

void WorkingSetMethod::close_gaps() {
  constexpr int max_passes = 3;
  constexpr Real closed = digits(3);  // of a tolerance
  KktSolution correction;
  Vector gaps;
  point_.snap_to_bounds(terms_);
  for (int pass = 0; pass < max_passes; ++pass) {
    working_set_.measure_gaps(point_, gaps);
    if (max_abs(gaps.array() / tolerances_.primal().array()) <= (pass > 0 ? closed : 0)) return;
    working_set_.solve(nullptr, &gaps, correction);
    if (working_set_.distrusts(correction)) {
      working_set_.factorize(WorkingSet::Origin::updated, point_, tolerances_);
      continue;
    }
    point_.move(correction.dc, 1);
    point_.snap_to_bounds(terms_);
  }
}

void WorkingSetMethod::refactorize(WorkingSet::Origin origin) {
  working_set_.factorize(origin, point_, tolerances_);
  point_.recompute_values();
  tolerances_.update(point_.x(), point_.multipliers());
  refresh();
}

void WorkingSetMethod::refresh() {
  point_.recompute_residual(terms_);
  pricing_.forget_pivot_row();
}

void WorkingSetMethod::set_rho(ByKind rho) {
  terms_.set_rho(rho);
  watchdog_.restart();
  refresh();
}

void WorkingSetMethod::start_cold(const Vector& x, ByKind rho) {
  terms_.set_rho(rho);
  FirstWorkingSet(model_, terms_, point_, working_set_, tolerances_).choose(options_.start, x);
  working_set_.factorize(WorkingSet::Origin::proposed, point_, tolerances_);
  return_to_limits();
}

void WorkingSetMethod::start_from(const Iterate& guess, ByKind rho) {
  terms_.set_rho(rho);
  terms_.keep_hard_sides_satisfied();
  adopt_guess(guess, terms_, point_);
  if (guess.is_interior) {
    if (is_far_too_many(std::ranges::count_if(guess.states, is_on_limit), model_))
      throw NumericalFailure("the solution is too degenerate for a crossover");
    const Array excess = model_.excess(point_.values());
    const Array weight = (excess < 0).select(terms_.weights().lower, terms_.weights().upper);
    watchdog_.expect_return_to(model_.objective(guess.x) + (weight * excess.abs()).sum());
  }
  tolerances_.update(point_.x(), point_.multipliers());
  if (!working_set_.resume()) dual_steps_.cross_over();
  if (max_abs(guess.u) == 0 && working_set_.is_exact()) jump_to_minimizer();
  clean_up();
}

/// For a guess that has a working set, but neither a point on it nor multipliers for the dual steps to go by.
void WorkingSetMethod::jump_to_minimizer() {
  Vector gaps;
  working_set_.measure_gaps(point_, gaps);
  if (max_abs(gaps) <= noise::estimate * (1 + max_abs(point_.x()))) return;
  KktSolution jump;
  point_.recompute_residual(terms_);
  working_set_.solve(&point_.residual(), &gaps, jump);
  const Vector u = (point_.multipliers() + jump.du).cwiseMax(terms_.least()).cwiseMin(terms_.most());
  point_.reset(point_.x() + jump.dx(), u);
}

Iterate WorkingSetMethod::iterate() const {
  const Vector within = point_.multipliers().cwiseMax(terms_.least()).cwiseMin(terms_.most());
  return {.x = point_.x(), .u = within, .states = terms_.states()};
}

}  // namespace l1qp::L1QP_PRECISION
