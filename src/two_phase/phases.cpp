#include "two_phase/phases.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Until the first end, the tolerances are no tighter than this: that leaves room to choose large pivots.
constexpr Real rough_tolerance = digits(7);
/// In tolerances; those are rough at first, so this is smaller than the penalty method's.
constexpr Real rough_perturbation = 1 / digits(2);

}  // namespace

Phases::Phases(const Model& model, const Options& options, Monitor& monitor)
    : terms(model),
      tolerances(model, options),
      values(Vector::Zero(model.terms())),
      expand(terms, values, tolerances, options.two_phase.expand_frequency),
      curvature(model.H),
      multipliers(Vector::Zero(model.terms())),
      model_(model),
      options_(options),
      monitor_(monitor),
      watchdog_(model.terms()),
      perturbation_(terms, values, tolerances, rough_perturbation, [this](int) { has_new_states_ = true; }) {
  terms.keep_hard_sides_satisfied();
  terms.weigh_hard_sides_alone(false);
  tolerances.set_floor(rough_tolerance);
}

Vector Phases::gradient() const { return is_first_ ? Vector::Zero(model_.n()) : model_.gradient(x()); }

bool Phases::update() {
  assert(terms.is_consistent());
  monitor_.deadline.poll();
  if (watchdog_.is_due())
    watchdog_.require_progress(terms.penalty(values) + (is_first_ ? 0 : model_.objective(x())), is_first_);
  if (terms.hard_violations() == 0) monitor_.note_feasible(model_, x());
  if (terms.hard_violations() == 0 && first_feasible_.size() == 0) {
    first_feasible_ = x();
    first_states_ = terms.snapshot();
    far_ = (1 + max_abs(values)) / rough_tolerance;
  }
  if (is_first_ == (terms.hard_violations() > 0)) return false;
  is_first_ = !is_first_;
  terms.weigh_hard_sides_alone(is_first_);
  tolerances.update(x(), Vector::Zero(model_.terms()), !is_first_);
  return true;
}

Progress::Phase Phases::phase() const {
  return is_first_ || !model_.has_objective ? Progress::Phase::feasibility : Progress::Phase::optimality;
}

void Phases::begin_iteration() {
  news.phase = phase();
  monitor_.begin_iteration(news.phase);
  monitor_.consult(&Options::perturbs_limits, &TwoPhaseOptions::check_frequency, &TwoPhaseOptions::expand_frequency);
}

void Phases::take(const Step& step, const Motion& motion, Real size) {
  if (step.length * size > options_.two_phase.infinite_step) {
    throw OutOfBudget(Status::objective_limit,
                      "a step would be longer than the infinite step size, so the problem may be unbounded");
  }
  for (const int term : *motion.terms) values[term] += step.length * motion.change[term];
  for (const Breakpoint& passed : step.passed) terms.set_state(passed.term, passed.beyond);
  const int term = step.entering ? step.entering->term : -1;
  has_moved_ = term < 0 || step.length * std::abs(motion.change[term]) > tolerances.primal()[term];
}

bool Phases::guard_against_stalling(int left) {
  if (!options_.perturbs_limits) return false;
  if (left >= 0) perturbation_.note_leaving(left);
  if (perturbation_.note_step(has_moved_)) ++monitor_.counts.perturbations;
  return std::exchange(has_new_states_, false);
}

void Phases::report(Real step, int breakpoints, const std::function<Iterate()>& iterate) {
  if (wants_report()) {
    if (is_at_start()) news.phase = phase();
    news.step = step;
    news.breakpoints = breakpoints;
    monitor_.report(news, model_, x(), iterate);
  }
  news = {};
}

bool Phases::is_check_due() {
  if (++since_check_ < options_.two_phase.check_frequency) return false;
  since_check_ = 0;
  ++monitor_.counts.residual_checks;
  return true;
}

bool Phases::end_stands() {
  const bool was_perturbed = perturbation_.remove();
  if (clean_up_.is_exhausted() || !(was_perturbed || clean_up_.is_due(terms, multipliers))) return true;
  tolerances.set_floor(0);
  clean_up_.begin();
  return false;
}

void Phases::relocate() {
  tolerances.update(x(), multipliers, !is_first_);
  terms.relocate(values, tolerances.primal());
}

void Phases::finish_reset() {
  expand.restart();
  relocate();
  if (clean_up_.has_begun()) clean_up_.end(terms, multipliers);
}

std::optional<Vector> Phases::ray_of_zigzag() {
  if (is_first_ || !(max_abs(x()) > far_)) return std::nullopt;
  far_ = 4 * max_abs(x());
  const Vector ray = x() - first_feasible_;
  if (!own::is_ray(model_, model_.weight, first_feasible_, ray)) return std::nullopt;
  values = model_.values(first_feasible_);
  terms.restore(first_states_);
  return ray;
}

bool Phases::is_idle(int term) const {
  const Real u = multipliers[term];
  return std::min(u - terms.least()[term], terms.most()[term] - u) <= tolerances.dual()[term];
}

Iterate Phases::iterate() const {
  return {.x = x(), .u = multipliers.cwiseMax(terms.least()).cwiseMin(terms.most()), .states = terms.states()};
}

}  // namespace l1qp::L1QP_PRECISION
