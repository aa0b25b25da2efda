#include "two_phase/phases.hpp"

#include "model/residuals.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Until the first end, the tolerances are no tighter than this: that leaves room to choose large pivots.
constexpr Real rough_tolerance = digits(7);
/// If resets keep uncovering more work, rounding errors are larger than the tolerances assume. These then grow, and at
/// last the point is returned as it is, for the final check to judge.
constexpr int ends_before_loosening = 4;
constexpr int most_ends = 20;
constexpr Real first_perturbation = 1 / digits(2);

}  // namespace

Phases::Phases(const Model& model, const Options& options, Monitor& monitor)
    : terms(model),
      tolerances(model, options),
      expand(terms, tolerances, options.two_phase.expand_frequency),
      values(Vector::Zero(model.terms())),
      multipliers(Vector::Zero(model.terms())),
      model_(model),
      options_(options),
      monitor_(monitor),
      perturbation_(terms, values, tolerances, first_perturbation, [this](int) { has_new_states_ = true; }),
      row_sums_(model.H.absolute_product(Vector::Ones(model.n()))) {
  row_sums_.array() += digits(10) * max_abs(row_sums_);
  terms.keep_hard_sides_satisfied();
  terms.weigh_hard_sides_alone(false);
  tolerances.set_floor(rough_tolerance);
}

Vector Phases::gradient() const { return is_first_ ? Vector::Zero(model_.n()) : model_.gradient(x()); }

bool Phases::update() {
  monitor_.deadline.poll();
  if (terms.hard_violations() == 0) monitor_.note_feasible(model_, x());
  if (terms.hard_violations() == 0 && first_feasible_.size() == 0) {
    first_feasible_ = x();
    first_states_ = terms.snapshot();
    far_ = (1 + max_abs(values)) / digits(7);
  }
  if (is_first_ == (terms.hard_violations() > 0)) return false;
  is_first_ = !is_first_;
  terms.weigh_hard_sides_alone(is_first_);
  tolerances.update(x(), Vector::Zero(model_.terms()), !is_first_);
  return true;
}

Phases::Curvature Phases::curvature(const VectorView& p, const Vector& Hp) const {
  const Real value = p.dot(Hp);
  // Where H is indefinite, a flat direction need not have Hp = 0, and its errors then show in first order.
  const Real noise = digits(14) * (p.cwiseAbs2().dot(row_sums_) + 100 * max_abs(p) * max_abs(Hp));
  return {.value = std::abs(value) > noise ? value : 0, .noise = noise};
}

void Phases::begin_iteration() {
  news.phase = is_first_ || !model_.has_objective ? Progress::Phase::feasibility : Progress::Phase::optimality;
  monitor_.begin_iteration(news.phase);
}

void Phases::take(const Expand::Step& step, const Motion& motion, Real size) {
  if (step.length * size > options_.two_phase.infinite_step) {
    throw OutOfBudget(Status::objective_limit,
                      "a step would be longer than the infinite step size, so the problem may be unbounded");
  }
  for (const int term : motion.terms) values[term] += step.length * motion.change[term];
  for (const auto& [term, state] : step.passed) terms.set_state(term, state);
  const int term = step.reached ? step.reached->term : -1;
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

/// Not if the multipliers have shrunk much since the reset, for the tolerances went by their size.
bool Phases::end_stands() {
  const bool is_unchanged = !perturbation_.remove() && terms.changes() == changes_at_end_ &&
                            multipliers_at_end_ <= 10 * (1 + max_abs(multipliers));
  if (is_unchanged || ends_ >= most_ends) return true;
  tolerances.set_floor(0);
  if (++ends_ > ends_before_loosening) tolerances.loosen();
  return false;
}

void Phases::relocate() {
  tolerances.update(x(), multipliers, !is_first_);
  terms.relocate(values, tolerances.primal());
}

void Phases::finish_reset() {
  expand.restart();
  relocate();
  if (ends_ > 0) changes_at_end_ = terms.changes();
  multipliers_at_end_ = max_abs(multipliers);
}

bool Phases::is_ray(const VectorView& from, const Vector& p) const {
  if (is_first_ || !(ray_residual(model_, from, p) <= digits(8))) return false;
  if (p.dot(model_.H * p) < -curvature(p, model_.H * p).noise) return true;
  const Vector change = model_.values(p);
  Real slope = model_.gradient(from).dot(p);
  Real size = model_.dual_reach(from, Vector::Zero(model_.terms())).dot(p.cwiseAbs()) +
              digits(4) * max_abs(model_.g) * max_abs(p);
  for (int term = 0; term < model_.terms(); ++term) {
    const Side side = change[term] > 0 ? Side::upper : Side::lower;
    if (std::isinf(terms.limit(term, side)) || terms.is_hard(term, side)) continue;
    slope += terms.weight(term, side) * std::abs(change[term]);
    size += terms.weight(term, side) * std::abs(change[term]);
  }
  return slope < -digits(9) * size;
}

std::optional<Vector> Phases::ray_of_zigzag() {
  if (is_first_ || !(max_abs(x()) > far_)) return std::nullopt;
  far_ = 4 * max_abs(x());
  const Vector ray = x() - first_feasible_;
  if (!is_ray(first_feasible_, ray)) return std::nullopt;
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
