#include "two_phase/dense/dense_method.hpp"

#include <fmt/core.h>

#include "linalg/products.hpp"
#include "model/constraints.hpp"
#include "two_phase/dense/first_members.hpp"
#include "two_phase/dense/null_space.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// The share of a row that must be independent of the others: in a first working set, and in one that steps built.
constexpr Real well_independent = digits(7);
constexpr Real independent = noise::pivot;

class DenseMethod {
 public:
  DenseMethod(const Model& model, bool is_convex, const Options& options, Monitor& monitor)
      : model_(model),
        is_convex_(is_convex),
        options_(options),
        phases_(model, options, monitor),
        terms_(phases_.terms),
        space_(model, phases_, options, monitor) {}

  void start(const Iterate& start) {
    phases_.values = model_.values(start.x);
    if (start.states.empty()) choose_first_members(model_, space_.rows(), phases_.values, options_, terms_);
    for (int term = 0; term < length(start.states); ++term) {
      if (start.states[term] != State::held) terms_.adopt(term, start.states[term], start.u[term]);
    }
    space_.factorize(well_independent);
    reset();
    if (!phases_.update()) space_.choose_subspace();
  }

  void minimize(Outcome& outcome) {
    if (phases_.is_at_start()) report(0, 0);
    while (true) {
      if (phases_.update()) choose_subspace();
      if (phases_.expand.is_spent()) {
        reset();
        continue;
      }
      measure_gradient();
      if (!is_stationary() || release()) {
        std::optional<Vector> ray = phases_.ray_of_zigzag();
        if (!ray && !step() && ends()) ray = change_.head(model_.n());
        if (!ray) continue;
        outcome.end = End::ray;
        outcome.ray = *ray;
        return;
      }
      if (ends() && conclude(outcome)) return;
    }
  }

  [[nodiscard]] Iterate iterate() const { return phases_.iterate(); }

 private:
  void choose_subspace() {
    space_.choose_subspace();
    idle_steps_ = 0;
  }

  /// The gradient includes the slopes of the violated terms.
  void measure_gradient() {
    shares_.setZero(model_.terms());
    for (int term = 0; term < model_.terms(); ++term) {
      if (!terms_.is_member(term)) shares_[term] = terms_.share(term);
    }
    gradient_ = phases_.gradient() - shares_.head(model_.n());
    add_product(space_.rows(), shares_.tail(model_.m()), -1, gradient_);
    reduced_ = space_.factors().project(gradient_, 0, space_.dimension());
    phases_.news.null_space.gradient_norm = reduced_.norm();
  }

  /// Whether some columns of Z have a gradient that matters to the variables that they move.
  [[nodiscard]] bool is_negligible(const Vector& products, int first) const {
    const Array projected = space_.factors().combine(products, first);
    const Real rounding = noise::sum * max_abs(gradient_);
    return (projected.abs() <= phases_.tolerances.dual().head(model_.n()).array() / 10 + rounding).all();
  }

  /// After a few full steps on one working set, what is left of the reduced gradient is rounding error.
  [[nodiscard]] bool is_stationary() const {
    constexpr int most_idle_steps = 3;
    return space_.is_definite() &&
           (space_.dimension() == 0 || idle_steps_ >= most_idle_steps || is_negligible(reduced_, 0));
  }

  void compute_multipliers() {
    const std::vector<int>& rows = space_.factors().working_rows();
    const Vector y = place(space_.factors().multipliers(gradient_), rows, Vector::Zero(model_.m()));
    Vector z = gradient_;
    add_product(space_.rows(), y, -1, z);
    for (int term = 0; term < model_.terms(); ++term) {
      phases_.multipliers[term] = !terms_.is_member(term) ? shares_[term]
                                  : term < model_.n()     ? z[term]
                                                          : y[term - model_.n()];
    }
  }

  /// Deletes the constraint, real or artificial, along which the objective falls fastest. Returns false if none does.
  bool release() {
    compute_multipliers();
    Progress::NullSpace& figures = phases_.news.null_space;
    int worst = -1;
    Real rate = 0;
    for (int term = 0; term < model_.terms(); ++term) {
      const Real u = phases_.multipliers[term];
      const Real excess = std::max(terms_.least()[term] - u, u - terms_.most()[term]);
      if (!terms_.is_member(term) || excess <= phases_.tolerances.dual()[term]) continue;
      ++figures.nonoptimal;
      if (excess <= rate) continue;
      worst = term;
      rate = excess;
    }
    const int first = space_.dimension();
    const Vector artificial = space_.factors().project(gradient_, first, space_.factors().artificial());
    if (!is_artificial_idle_ && artificial.norm() > rate && !is_negligible(artificial, first)) {
      figures.multiplier = artificial.norm();
      space_.release_artificial(artificial);
    } else if (worst >= 0) {
      figures.multiplier = phases_.multipliers[worst];
      drop(worst, phases_.multipliers[worst] < terms_.least()[worst] ? 1 : -1);
      left_ = worst;
    } else {
      return false;
    }
    idle_steps_ = 0;
    measure_gradient();
    return true;
  }

  void drop(int term, Real sign) {
    phases_.news.left = constraint_of(term, side_of(terms_.state(term)), model_.n());
    terms_.set_state(term, terms_.state_after_move(term, sign));
    space_.remove(term);
  }

  Motion motion_along(const Vector& p) {
    change_ = model_.values(p);
    moving_.clear();
    for (int term = 0; term < model_.terms(); ++term) {
      if (!terms_.is_member(term)) moving_.push_back(term);
    }
    const Real curvature = phases_.has_curvature() ? phases_.curvature(p, model_.H * p).value : 0;
    return {change_, noise::direction * max_abs(p), std::min(gradient_.dot(p), Real(0)), curvature, moving_};
  }

  /// Z's errors give a flat direction a slope of their own. It matters only if the step is so long that the same errors
  /// would take x off the working set.
  [[nodiscard]] bool is_level_within_errors(const Vector& p, Real slope, Real length) const {
    if (slope == 0) return true;
    if (space_.is_definite() || length * max_abs(p) < (1 + max_abs(phases_.x())) / digits(3)) return false;
    return -slope <= noise::solve * max_abs(p) * (p.array() != 0).select(gradient_.array().abs(), 0).sum();
  }

  /// Returns false if the objective falls for ever.
  bool step() {
    const int left = std::exchange(left_, -1);
    Vector p = space_.direction(reduced_);
    const bool is_level = std::abs(gradient_.dot(p)) <= noise::pivot * gradient_.cwiseAbs().dot(p.cwiseAbs());
    if (!space_.is_definite() && is_level && motion_along(p).curvature < 0) {
      // Either way curves down, so take the one with more room.
      const Real ahead = phases_.expand.step(motion_along(p)).length;
      if (phases_.expand.step(motion_along(-p)).length > ahead) p = -p;
    }
    const Motion motion = motion_along(p);
    const Step& step = phases_.expand.step(motion);
    const bool may_be_ray = step.length == infinity || (!step.entering && !space_.is_definite());
    if (may_be_ray && phases_.is_ray(p)) return false;
    if (step.length == infinity || (motion.curvature >= 0 && is_level_within_errors(p, motion.slope, step.length))) {
      give_up_direction(left);
      return true;
    }
    phases_.begin_iteration();
    phases_.take(step, motion, max_abs(p));
    if (!step.entering || !step.passed.empty() || step.entering->term != left) is_artificial_idle_ = false;
    if (step.entering) {
      if (step.entering->term == left && step.length * std::abs(change_[left]) <= phases_.tolerances.primal()[left]) {
        forgive(left);  // its multiplier was rounding error, since it came straight back
      }
      if (!space_.add(step.entering->term, step.entering->side)) refactorize();
      idle_steps_ = 0;
    } else {
      idle_steps_ = step.passed.empty() ? idle_steps_ + 1 : 0;
      if (!space_.is_definite()) space_.note_curvature(motion.curvature);
    }
    phases_.guard_against_stalling(left);
    report(step.length, length(step.passed));
    if (phases_.is_check_due() && has_drifted()) refactorize();
    return true;
  }

  void report(Real step, int breakpoints) {
    if (phases_.wants_report()) {
      measure_gradient();
      space_.describe(phases_.news);
    }
    phases_.report(step, breakpoints, [&] { return iterate(); });
  }

  void forgive(int term) {
    phases_.tolerances.forgive_multiplier(term, std::abs(static_cast<Real>(phases_.news.null_space.multiplier)));
  }

  /// The direction proved not to descend, so whatever proposed it was rounding error.
  void give_up_direction(int left) {
    if (space_.is_definite()) {
      idle_steps_ += 1;
    } else {
      space_.suspend();
    }
    is_artificial_idle_ = true;
    if (left < 0) return;
    forgive(left);
    if (!space_.add(left, phases_.news.left->side)) refactorize();
  }

  /// How far each working row is from its limit.
  [[nodiscard]] Vector gaps(const Vector& values) const {
    const std::vector<int>& rows = space_.factors().working_rows();
    Vector gap(length(rows));
    for (int k = 0; k < length(rows); ++k)
      gap[k] = terms_.active_limit(model_.n() + rows[k]) - values[model_.n() + rows[k]];
    return gap;
  }

  [[nodiscard]] bool has_drifted() const {
    const Vector values = model_.values(phases_.x());
    return ((values - phases_.values).array().abs() >
            phases_.tolerances.primal().array() + noise::solve * max_abs(values))
        .any();
  }

  void refactorize() {
    space_.factorize(independent);
    choose_subspace();
    reset();
  }

  /// Puts x on the working set, with iterative refinement.
  void reset() {
    constexpr int refinements = 2;
    Vector x = phases_.x();
    for (int j = 0; j < model_.n(); ++j) {
      if (terms_.is_member(j)) x[j] = terms_.active_limit(j);
    }
    for (int pass = 0; pass <= refinements; ++pass) {
      phases_.values = model_.values(x);
      if (pass < refinements) x += space_.factors().correction(gaps(phases_.values));
    }
    phases_.finish_reset();
    idle_steps_ = 0;
    is_artificial_idle_ = false;
  }

  bool ends() {
    if (phases_.end_stands()) return true;
    reset();
    return false;
  }

  /// At a first-order point. Returns false if negative curvature leads on from it.
  bool conclude(Outcome& outcome) {
    outcome.end = phases_.is_first() ? End::conflict : End::solved;
    if (phases_.is_first()) return true;
    const bool is_strict = space_.is_strict();
    outcome.minimizer = is_strict ? Minimizer::strong : Minimizer::weak;
    if (is_strict || is_convex_) return true;
    phases_.forget_ends();
    if (!is_artificial_idle_ && space_.find_negative_curvature()) return false;

    // The idle members are let go together. If that finds no lower point, they come back, and this is a dead point.
    const Real merit = model_.merit(phases_.x());
    const bool has_tried = !(merit < tried_at_ - noise::update * (1 + std::abs(merit)));
    tries_ = has_tried ? tries_ + 1 : 0;
    tried_at_ = merit;
    return !let_go_idle_members(outcome);
  }

  /// The first try lets all go, which also settles whether x is a minimiser. Later ones let go one each.
  bool let_go_idle_members(Outcome& outcome) {
    constexpr int most_tries = 16;
    std::vector<int> idle;
    for (int term = 0; term < model_.terms(); ++term) {
      if (terms_.is_member(term) && phases_.is_idle(term)) idle.push_back(term);
    }
    outcome.is_dead_point = tries_ > most_tries || (tries_ > length(idle) && !idle.empty());
    if (outcome.is_dead_point) return false;
    if (tries_ > 0 && !idle.empty()) idle = {idle[tries_ - 1]};
    for (const int term : idle) {
      const Real u = phases_.multipliers[term];
      drop(term, u - terms_.least()[term] <= terms_.most()[term] - u ? 1 : -1);
      if (!space_.is_definite()) space_.suspend();
    }
    return space_.find_negative_curvature() || (tries_ > 0 && !idle.empty());
  }

  const Model& model_;
  bool is_convex_;
  const Options& options_;
  Phases phases_;
  Terms& terms_;
  NullSpace space_;
  Vector shares_;
  Vector gradient_;
  Vector reduced_;
  Vector change_;
  std::vector<int> moving_;
  int left_ = -1;  // the term that has just been deleted
  int idle_steps_ = 0;
  bool is_artificial_idle_ = false;
  Real tried_at_ = infinity;
  int tries_ = 0;
};

}  // namespace

Outcome solve_by_dense_two_phase(const Model& model, bool is_convex, const Iterate& start, const Options& options,
                                 Monitor& monitor) {
  if (start.states.empty()) monitor.consult(&TwoPhaseOptions::crash_tolerance);
  if (!model.H.is_zero()) monitor.consult(&DenseOptions::rank_tolerance);
  DenseMethod method(model, is_convex, options, monitor);
  return run_method(method, start, monitor);
}

void require_room_for_dense_method(const Model& model, const Options& options) {
  const double entries = 2 * std::pow(model.n(), 2) + std::pow(std::min(model.n(), model.m()), 2);
  const auto allowed = static_cast<double>(options.max_factor_entries);
  if (entries <= allowed) return;
  const auto mebibytes = [](double count) { return std::ceil(count * sizeof(Real) / (1 << 20)); };
  throw OutOfBudget(
      Status::unsupported,
      fmt::format("the dense method would need {} MiB, and max-factor-entries allows {}; use the method penalty or, "
                  "for a convex problem, two-phase-sparse",
                  mebibytes(entries), mebibytes(allowed)));
}

}  // namespace l1qp::L1QP_PRECISION
