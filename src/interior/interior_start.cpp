#include "interior/interior_start.hpp"

#include "model/ray.hpp"
#include "model/residuals.hpp"
#include "precond/curvature.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

constexpr int max_iterations = 300;
/// Errors: below the first a prediction is worth handing over, below the second one that no longer changes is trusted,
/// and below the third more steps cannot sharpen it.
constexpr Real useful_error = digits(4);
constexpr Real trusted_error = digits(6);
constexpr Real final_error = digits(11);
constexpr Real late_gap = digits(2);
/// So many terms are settled more cheaply by working-set iterations than by another step. Not so in a violation
/// problem: its solutions form a large face, which the loop would first have to cross.
constexpr int few_undecided = 3;

/// Watches the errors, and says when the steps have stopped paying.
class Convergence {
 public:
  /// Returns whether this iterate is about as good as any so far.
  bool observe(const Barrier::Errors& errors, bool is_shifted) {
    // Along negative curvature the errors grow, and those from before say nothing of where the steps will end.
    if (is_shifted && errors.worst() > least_error_) *this = Convergence();
    const Real error = errors.worst();
    // Any one error may rise for a while as the others fall, so their product is watched too.
    const Real product =
        std::max(errors.primal, final_error) * std::max(errors.dual, final_error) * std::max(errors.gap, final_error);
    const bool has_gained = product < Real(0.9) * least_product_ || error < least_error_ / 2;
    idle_steps_ = has_gained ? 0 : idle_steps_ + 1;
    if (has_gained) least_product_ = std::min(least_product_, product);
    least_error_ = std::min(least_error_, error);
    is_useful_ = is_useful_ || std::max(error, errors.shift / 100) < useful_error;
    // Once mu has collapsed, the residuals that remain are rounding errors and will stay.
    has_collapsed_ = errors.gap > 0 && errors.gap < std::min(final_error, trusted_error * error);
    return error <= 10 * least_error_ || !is_useful();
  }

  [[nodiscard]] bool is_useful() const { return is_useful_; }
  [[nodiscard]] bool has_ended() const {
    const int patience = least_error_ < trusted_error / 10 ? 2 : 30;
    return least_error_ < final_error || has_collapsed_ || idle_steps_ > patience;
  }

 private:
  Real least_error_ = infinity;
  Real least_product_ = infinity;
  int idle_steps_ = 0;
  bool is_useful_ = false;
  bool has_collapsed_ = false;
};

/// Whether a long step has left a residual as it was, at the level of rounded data.
bool has_stalled(Real before, Real residual, Real step) {
  return step > Real(0.5) && residual > (1 - step / 4) * before && residual > 10 * final_error &&
         residual < rounded_dependence;
}

/// If a residual still stalls once the dependent equations are set aside, no working set would hold either: the steps
/// then come as near as they can, and leave the rest to the proximal engine.
End follow_central_path(const Model& model, Barrier& barrier, const InteriorSettings& settings, InteriorMemory& memory,
                        Monitor& monitor, Outcome& outcome) {
  Iterate& best = outcome.iterate;
  BarrierPoint& point = memory.point;
  barrier.find_first_point(point);
  Prediction& prediction = memory.prediction;
  prediction.begin(model, barrier.sides(), point);
  PredictorCorrector stepper(barrier, memory.stepper);
  Convergence convergence;
  const Real first_size = 1 + max_abs(point.x);

  Real tested_size = 0;
  Real step = 0;
  Barrier::Errors last{infinity, infinity, infinity, infinity, infinity};
  bool had_sign = false;
  bool is_revised = false;
  bool is_softened = false;
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    Barrier::Errors errors = barrier.evaluate(point);
    if (!std::isfinite(errors.primal + errors.dual + errors.gap)) break;
    const Barrier::Errors before = std::exchange(last, errors);
    if (has_stalled(before.equations, errors.equations, step) && settings.revise_equations &&
        settings.revise_equations()) {
      barrier.drop_freed_equations(point);
      is_revised = true;
      convergence = {};
      step = 0;
      continue;
    }
    // Early on a residual may lag for a while, and one at the level of rounding errors troubles no working set.
    // Exact data have no rounding to conflict by.
    const bool may_conflict = is_revised && !model.exact().limits && !settings.is_known_feasible &&
                              errors.gap < late_gap && errors.primal > noise::update;
    if (may_conflict && has_stalled(before.primal, errors.primal, step) && !std::exchange(is_softened, true)) {
      barrier.soften_rows();
      errors = barrier.evaluate(point);
      convergence = {};
    }
    // A step that is cut short may have aimed along a certificate, long before the point has got there.
    const bool has_sign = !settings.is_known_feasible &&
                          (barrier.looks_infeasible(point, point) ||
                           (iteration > 0 && step < Real(0.5) && barrier.looks_infeasible(point, stepper.last_step())));
    // From a start that is far too small, the first steps can look the same for a moment.
    outcome.is_provisional = std::exchange(had_sign, has_sign) && has_sign;
    if (outcome.is_provisional) {
      // The last step leaves out the part that only answers to the objective. The postsolve would bring that back.
      best.u = iteration > 0 ? Vector(stepper.last_step().u / noise::update) : point.u;
      return End::conflict;
    }
    // Along a ray x grows by far more in a step, and the test costs several products.
    if (const Real size = max_abs(point.x); size > 2 * tested_size) {
      tested_size = size;
      outcome.ray = ray_of_runaway(model, point.x, first_size).value_or(Vector());
    }
    if (outcome.ray.size() > 0 || max_abs(point.x) > first_size / noise::solve) return End::conflict;
    if (convergence.observe(errors, barrier.is_shifted())) {
      prediction.observe(point);
      best.x = point.x;
    }
    const bool is_decided = !is_softened && errors.worst() < trusted_error &&
                            prediction.undecided() <= (model.has_objective ? few_undecided : 0);
    if (convergence.has_ended() || is_decided) break;

    monitor.begin_interior_step();
    step = stepper.advance(point, errors);
    if (monitor.wants_report(monitor.counts.interior_iterations))
      monitor.report({.phase = Progress::Phase::interior, .rho = model.sufficient_rho(point.u), .step = step}, model,
                     point.x, [&] {
                       return Iterate{point.x, point.u, {}};
                     });
  }
  if (!convergence.is_useful()) return End::conflict;
  prediction.write(best);
  outcome.is_rough = is_softened;
  return End::near;
}

}  // namespace

std::optional<Vector> ray_of_runaway(const Model& model, const Vector& x, Real first_size) {
  constexpr Real least_growth = 1 / noise::estimate;
  const Real size = max_abs(x);
  if (!(size > least_growth * first_size)) return std::nullopt;
  // The entries that have not kept up are taken to be bounded.
  Vector d = (x.array().abs() > std::sqrt(size) * std::sqrt(first_size)).select(x / size, 0);
  // With Hd = 0 it is a ray from every point.
  if (((model.H * d).array().abs() > noise::sum * model.H.absolute_product(d).array()).any()) return std::nullopt;
  return is_ray(model, model.weight, model.origin(), d) ? std::optional(std::move(d)) : std::nullopt;
}

void predict_working_set(const Model& model, const InteriorSettings& settings, InteriorMemory& memory, Monitor& monitor,
                         Outcome& outcome) {
  const ScopedTimer timer(monitor, &Times::interior);
  outcome.clear();
  model.find_first_iterate(outcome.iterate);
  runs_to_end(outcome, [&] {
    const Real shift = settings.is_convex ? 0 : convexifying_shift(model.H, monitor.deadline);
    const bool reuses = shift == 0 && settings.leftover != nullptr;
    Barrier barrier(model, shift,
                    {.max_entries = settings.max_factor_entries, .max_operations = settings.max_operations}, monitor,
                    reuses ? std::move(*settings.leftover) : nullptr, memory.barrier);
    outcome.end = follow_central_path(model, barrier, settings, memory, monitor, outcome);
    if (settings.leftover != nullptr) *settings.leftover = barrier.release_matrix();
  });
}

}  // namespace l1qp::L1QP_PRECISION
