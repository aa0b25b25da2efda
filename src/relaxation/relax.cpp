#include "relaxation/relax.hpp"

#include <fmt/core.h>

#include "check/goal_models.hpp"
#include "check/result_builder.hpp"
#include "relaxation/fewest_broken.hpp"
#include "relaxation/least_squares.hpp"
#include "relaxation/relaxation_check.hpp"

namespace l1qp {
namespace {

/// The hard limits of a stage are met at the point that the one before has found, so it cannot be infeasible.
void require_solved(const Result& stage) {
  if (!is_solved(stage.status)) throw OutOfBudget(is_claim(stage.status) ? Status::numerical_failure : stage.status);
}

std::vector<Multiplier> minimize_sum(PriorityLevels& levels, int priority, const SharedLimit& limit, Vector& x) {
  const Problem problem = levels.violation_problem(priority);
  const Result stage = limit.solve(problem);
  if (!stage.least_violation) require_solved(stage);
  x = stage.x;
  Vector certificate = Vector::Zero(problem.columns() + problem.rows());
  if (stage.certificate) {
    certificate = stack(stage.certificate->z, stage.certificate->y);
    drop_idle_entries(least_violation_model(make_model(problem, Mode::qp, {})), x, limit.quiet_options(), certificate);
  }
  levels.keep_least_sum(priority, certificate);
  return sparse_multipliers(certificate, problem.columns());
}

std::vector<Multiplier> minimize_squares(PriorityLevels& levels, int priority, const SharedLimit& limit, Vector& x) {
  const SquaredViolation squares(levels.violation_problem(priority));
  const Result stage = limit.solve(squares.problem());
  require_solved(stage);
  x = stage.x.head(x.size());
  levels.keep_violations(priority, x);
  return sparse_multipliers(squares.multipliers(stage), length(x));
}

/// Returns the solve for the objective. `x` follows the stages, in case one is cut short.
Result minimize_in_turn(PriorityLevels levels, const SharedLimit& limit, Relaxation& relaxation, Vector& x) {
  for (const int priority : levels.priorities()) {
    relaxation.proofs.push_back(relaxation.measure == Measure::sum ? minimize_sum(levels, priority, limit, x)
                                                                   : minimize_squares(levels, priority, limit, x));
  }
  return limit.solve(levels.objective_problem());
}

/// The states of a stage refer to its own limits, which may have moved.
States states_on(const Model& model, const Result& stage) {
  const Vector values = model.values(stage.x);
  Iterate iterate{stage.x, {}, states_by_term(stage)};
  for (int term = 0; term < model.terms(); ++term) {
    State& state = iterate.states[term];
    if (!is_on_limit(state)) continue;
    const Real to_lower = std::abs(values[term] - model.limit.lower[term]);
    const Real to_upper = std::abs(values[term] - model.limit.upper[term]);
    state = std::min(to_lower, to_upper) > noise::update * (1 + std::abs(values[term])) ? State::between
            : model.is_equality(term)                                                   ? State::equal
            : to_lower <= to_upper                                                      ? State::lower
                                                                                        : State::upper;
  }
  return states_of(iterate);
}

std::string relaxation_message(const Result& result, Status of_objective) {
  const Relaxation& relaxation = *result.relaxation;
  std::string text = "no point is feasible; x ";
  if (relaxation.measure == Measure::count) {
    const std::size_t count = relaxation.broken.size();
    text += fmt::format(
        "breaks {} constraint{}, {}", count, count == 1 ? "" : "s",
        result.least_violation ? "which is proved least" : "of which none can be restored alone, though fewer may do");
  } else {
    text += relaxation.measure == Measure::sum ? "has the least violation" : "has the least sum of squared violations";
  }
  if (relaxation.levels.size() > 1) text += ", priority by priority";
  if (relaxation.has_best_objective) return text + ", and has the best objective among such points";
  return text + (of_objective == Status::unbounded
                     ? ", and among such points the objective has no limit"
                     : ", but rounding errors kept the method from the best objective among such points");
}

void withdraw(Result& result, Status status, const std::string& cause) {
  result.status = status;
  result.message = "no point is feasible, but " + cause;
  result.least_violation = false;
  result.certificate.reset();
  result.relaxation.reset();
}

}  // namespace

void write_relaxation(Result& result, const Model& model, const Ranking& ranking, Measure measure,
                      const std::vector<Vector>& proofs, const Vector& u) {
  Relaxation& relaxation = result.relaxation.emplace(Relaxation{.measure = measure, .has_best_objective = true});
  for (int level = 0; level < ranking.levels(); ++level) {
    relaxation.levels.push_back({ranking.priorities()[level], 0});
    relaxation.proofs.push_back(sparse_multipliers(proofs[level], model.n()));
  }
  for (int term = 0; term < model.terms(); ++term) {
    const Real excess = model.excess(term, term < model.n() ? result.x[term] : result.c[term - model.n()]);
    const Side side = excess < 0 ? Side::lower : Side::upper;
    if (const int level = ranking.level_of(term, side); excess != 0 && level != Ranking::none)
      relaxation.levels[level].violation +=
          model.measure[side][term] * (measure == Measure::squares ? excess * excess : std::abs(excess));
  }
  result.y = model.sense * u.tail(model.m());
  result.z = model.sense * u.head(model.n());
  result.rho = {};
  result.merit = result.objective;
  result.message = relaxation_message(result, Status::optimal);
}

void relax(const Problem& problem, Options options, MakeSubsolver make, Result& result) {
  Relaxation relaxation{.measure = options.measure};
  options.time_limit = std::max(options.time_limit - result.seconds, 0.0);
  options.cpu_time_limit = std::max(options.cpu_time_limit - result.cpu_seconds, 0.0);
  if (options.work_limit != no_limit) options.work_limit -= result.iterations + result.counts.interior_iterations;
  const SharedLimit limit(options, make);
  const Deadline clock;
  const PriorityLevels levels(problem);
  const CheckSettings settings{Accuracy(options, result.precision == Precision::single_precision),
                               options.max_factor_entries, true};
  const Model model = make_model(problem, Mode::qp, {});
  result.rho = {};
  result.y.setZero();
  result.z.setZero();
  static_cast<States&>(result) = {};
  try {
    const Result last = relaxation.measure == Measure::count ? break_fewest(problem, levels, limit, relaxation, result)
                                                             : minimize_in_turn(levels, limit, relaxation, result.x);
    if (!is_claim(last.status) && last.status != Status::numerical_failure) throw OutOfBudget(last.status);
    relaxation.has_best_objective = is_solved(last.status);
    if (relaxation.has_best_objective) {
      std::tie(result.x, result.y, result.z) = std::tie(last.x, last.y, last.z);
      static_cast<States&>(result) = states_on(model, last);
    }
    measure_point(result, problem, model);
    relaxation.levels = levels.levels_at(result.x, relaxation.measure, relaxation.broken);
    result.relaxation = std::move(relaxation);
    result.message = relaxation_message(result, last.status);
    const Verdict verdict = check_relaxation(problem, result, settings);
    result.residuals = verdict.residuals;
    if (!verdict.holds)
      withdraw(result, Status::numerical_failure, "the check of how it gives way failed: " + verdict.fault);
  } catch (const OutOfBudget& stop) {
    measure_point(result, problem, model);
    withdraw(
        result, stop.status,
        fmt::format("the search for how it gives way ended as {}; x is the best point so far", to_string(stop.status)));
  }
  limit.add_counts_to(result);
  result.seconds += clock.now().wall;
  result.cpu_seconds += clock.now().cpu;
}

}  // namespace l1qp
