#include "interior/interior_start.hpp"

#include "interior/barrier.hpp"
#include "interior/prediction.hpp"
#include "precond/curvature.hpp"

namespace l1qp {
namespace {

#define knob(name, value) ([] { static const Real v = getenv(name) ? atof(getenv(name)) : value; return v; }())
constexpr int max_iterations = 300;

struct StepLengths {
  Real primal;
  Real dual;
};

/// The longest step, up to `most`, that keeps a positive vector so.
Real longest_step(const Array& values, const Array& change, Real most) {
  return values.size() == 0 ? most : 1 / std::max((-change / values).maxCoeff(), 1 / most);
}

/// Mehrotra's predictor and corrector, with Gondzio's further corrections where a factorization costs many solves.
class PredictorCorrector {
 public:
  explicit PredictorCorrector(Barrier& barrier) : barrier_(barrier) {}

  /// Returns the shorter of the two step lengths.
  Real advance(BarrierPoint& point) {
    barrier_.factorize(point);
    const Real mu = point.mu();
    target_ = -point.primal * point.dual;
    barrier_.solve(point, target_, mu == 0, step_);
    StepLengths lengths = lengths_of(point, step_, 1);
    if (mu > 0) {
      const Real fall = products(point, step_, lengths).mean() / mu;
      const Real centre = mu * std::clamp(fall * fall * fall, digits(6), Real(1));
      target_ += centre - step_.primal * step_.dual;
      barrier_.solve(point, target_, true, step_);
      improve_centrality(point, centre);
      const Real fraction = std::max<Real>(knob("FR", 0.99), 1 - std::max(fall, digits(4)));
      lengths = lengths_of(point, step_, 1 / fraction);
      lengths = {fraction * lengths.primal, fraction * lengths.dual};
    }
    barrier_.adapt_regularization(step_);
    point.x += lengths.primal * step_.x;
    point.primal += lengths.primal * step_.primal;
    point.u += lengths.dual * step_.u;
    point.dual += lengths.dual * step_.dual;
    return std::min(lengths.primal, lengths.dual);
  }

 private:
  static StepLengths lengths_of(const BarrierPoint& point, const BarrierPoint& step, Real most) {
    return {longest_step(point.primal, step.primal, most), longest_step(point.dual, step.dual, most)};
  }
  static Array products(const BarrierPoint& point, const BarrierPoint& step, StepLengths lengths) {
    return (point.primal + lengths.primal * step.primal) * (point.dual + lengths.dual * step.dual);
  }

  /// Aims at a longer step, and pulls the products that would be outliers there back towards the centre.
  void improve_centrality(const BarrierPoint& point, Real centre) {
    const int corrections = static_cast<int>(std::min<double>(knob("G0", 1) + barrier_.solves_per_factorization() / knob("G1", 8), 4));
    StepLengths lengths = lengths_of(point, step_, 1);
    for (int count = 0; count < corrections && std::min(lengths.primal, lengths.dual) < knob("G2", 0.8); ++count) {
      const auto longer = [](Real length) { return std::min(Real(1.5) * length + Real(0.2), Real(1)); };
      const Array reached = products(point, step_, {longer(lengths.primal), longer(lengths.dual)});
      target_ += (reached.max(centre / 10).min(10 * centre) - reached).max(-10 * centre);
      barrier_.solve(point, target_, true, trial_);
      const StepLengths gained = lengths_of(point, trial_, 1);
      if (!(gained.primal + gained.dual > Real(1.01) * (lengths.primal + lengths.dual))) return;
      std::swap(step_, trial_);
      lengths = gained;
    }
  }

  Barrier& barrier_;
  Array target_;
  BarrierPoint step_;
  BarrierPoint trial_;
};

Proposal::Quality follow_central_path(const Model& model, Barrier& barrier, Monitor& monitor, Iterate& best) {
  BarrierPoint point = barrier.first_point();
  Prediction prediction(model, barrier.sides(), point);
  PredictorCorrector stepper(barrier);
  const Real first_size = 1 + max_abs(point.x);
  Real least_error = infinity;
  Real least_distance = infinity;
  int stalls = 0;
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    const Barrier::Errors errors = barrier.evaluate(point);
    const Real error = errors.worst();
    if (!std::isfinite(errors.primal + errors.dual + errors.gap)) break;
    if (barrier.looks_infeasible(point) || max_abs(point.x) > first_size / digits(12)) return Proposal::Quality::diverged;
    const Real distance = std::log(std::max(errors.primal, 1e-10) * std::max(errors.dual, 1e-10) * std::max(errors.gap, 1e-13));
    stalls = distance < least_distance - 0.1 || error < 0.5 * least_error ? 0 : stalls + 1;
    if (stalls == 0) least_distance = std::min(least_distance, distance);
    if (error < 10 * least_error || least_error > digits(4)) {
      prediction.observe(point);
      best.x = point.x;
    }
    least_error = std::min(least_error, error);
    const int undecided = error < knob("EARLY", 1e-6) || getenv("IPMLOG") ? prediction.undecided() : -1;
    if (getenv("IPMLOG")) printf("%3d p %.1e d %.1e gap %.1e mu %.1e |x| %.1e |u| %.1e und %d\n", iteration, errors.primal, errors.dual, errors.gap, point.mu(), max_abs(point.x), max_abs(point.u), undecided);
    if (error < knob("TOL", 1e-11) || (undecided == 0 && error < knob("EARLY", 1e-6))) break;
    if (point.mu() > 0 && errors.gap < knob("GAP", 1e-6) * error && errors.gap < 1e-10) break;
    if (stalls > (least_error < digits(7) ? 2 : 30)) break;

    const Real step = stepper.advance(point);
    ++monitor.counts.interior_iterations;
    if (monitor.wants_report()) monitor.report({.phase = Progress::Phase::interior, .rho = infinity, .step = step}, model, point.x);
  }
  best = prediction.iterate();
  return least_error < digits(4) ? Proposal::Quality::converged : Proposal::Quality::diverged;
}

}  // namespace

Proposal predict_working_set(const Model& model, bool is_convex, std::int64_t max_entries, Monitor& monitor) {
  const ScopedTimer timer(monitor.times.interior);
  Proposal proposal;
  proposal.iterate = {.x = model.origin(), .u = Vector::Zero(model.terms()), .states = {}};
  try {
    const Real shift = is_convex ? 0 : convexifying_shift(model.H, monitor.deadline);
    Barrier barrier(model, shift, max_entries, monitor);
    proposal.quality = follow_central_path(model, barrier, monitor, proposal.iterate);
  } catch (const OutOfBudget& stop) {
    proposal.quality = Proposal::Quality::stopped;
    proposal.stop = stop.status;
  } catch (const TooMuchFill&) {
    proposal.quality = Proposal::Quality::too_large;
  }
  return proposal;
}

}  // namespace l1qp
