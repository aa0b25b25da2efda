#include <map>

#include <fmt/core.h>

#include <l1qp/analysis.hpp>

#include "kkt/final_factors.hpp"
#include "model/constraints.hpp"
#include "model/term_rules.hpp"
#include "model/validate.hpp"
#include "relaxation/crossed_limits.hpp"
#include "relaxation/shared_limit.hpp"
#include "solver/subsolver.hpp"

namespace l1qp {
namespace {

/// Relative changes of rho: the least from one point to the next, which keeps a degenerate point from holding the path
/// up; and the one that steps over the end of a piece.
constexpr Real least_step = digits(4);
constexpr Real overshoot = digits(7);
/// The path starts this far below a rho that is known to be exact; further, if that is still exact.
constexpr Real first_share = digits(6);
constexpr Real least_share = digits(13);

Real total_violation(const Result& result) { return result.violation.g + result.violation.b; }

/// By how much rho can rise before the working set must change. Until then the values and the multipliers are linear in
/// rho, so this is a ratio test.
Real length_of_piece(const Model& model, const Iterate& here, Real rho, const SolutionChange& rates) {
  const Vector values = model.values(here.x);
  const Vector value_rates = model.values(rates.dx);
  // What a doubling of rho would not move beyond the rounding errors does not move.
  const Vector least_value_rate =
      noise::update * model.magnitude(here.x).cwiseMax(noise::estimate * max_abs(here.x)) / rho;
  const Real least_multiplier_rate = noise::update * max_abs(here.u) / rho;

  Real length = infinity;
  const auto closes = [&](Real gap, Real rate, Real least_rate) {
    if (rate > least_rate) length = std::min(length, std::max(gap, Real(0)) / rate);
  };
  for (int term = 0; term < model.terms(); ++term) {
    const State state = fitted_state(model, term, here.states[term], here.u[term]);
    if (!is_on_limit(state)) {
      const Interval range = value_interval(model.limit, term, state);
      closes(range.room(values[term], value_rates[term]), std::abs(value_rates[term]), least_value_rate[term]);
      if (here.states[term] != State::held) continue;
    }
    const Interval per_rho = multiplier_interval(model.measure, term, state);
    closes(rho * per_rho.most - here.u[term], rates.du[term] - per_rho.most, least_multiplier_rate);
    closes(here.u[term] - rho * per_rho.least, per_rho.least - rates.du[term], least_multiplier_rate);
  }
  return length;
}

class PathFollower {
 public:
  PathFollower(const Problem& problem, const Result& target, const SharedLimit& limit, const PathOptions& options,
               Path& path)
      : problem_(problem),
        model_(make_model(problem, Mode::qp, {})),
        factors_(model_, true),
        target_(target),
        exact_rho_(std::max(target.rho.g, target.rho.b)),
        limit_(limit),
        options_(options),
        path_(path),
        solver_(problem, in_mode_l1(limit.quiet_options())) {}

  /// Returns the solve that ended the path early, if one did.
  std::optional<Result> follow() {
    Result here = first_solution();
    Real changed_at = path_.bounding_rho.value_or(0);
    while (is_solved(here.status)) {
      record(here, changed_at);
      if (is_exact(here)) {
        path_.threshold = std::min(changed_at, exact_rho_);
        return std::nullopt;
      }
      const Real least_end = here.rho.g * (1 + least_step);
      const Real end = end_of_piece(here);
      const bool is_known = end >= least_end;
      changed_at =
          std::max(is_known ? std::min(end, exact_rho_) : least_end, std::min(scheduled_rho(), below_threshold(here)));
      unchanged_until_ = is_known ? std::min(end, exact_rho_) : here.rho.g;
      here = solve_at(changed_at * (1 + overshoot));
    }
    return here;
  }

  [[nodiscard]] std::vector<PathEvent> events() const {
    std::vector<PathEvent> events;
    for (const auto& [key, event] : events_) events.push_back(event);
    std::ranges::stable_sort(events, {}, &PathEvent::rho);
    return events;
  }

 private:
  static Options in_mode_l1(Options options) {
    options.mode = Mode::l1;
    return options;
  }

  Result solve_at(Real rho) {
    solver_.update({.rho_g = rho, .rho_b = rho});
    return limit_.solve_next(solver_);
  }

  /// The rho at which the working set of this solution must change; its own, if that cannot be told.
  Real end_of_piece(const Result& result) {
    const Real rho = result.rho.g;
    set_vectors(model_, problem_, Mode::l1, result.rho);
    const Iterate solution{result.x, model_.sense * stack(result.z, result.y), states_by_term(result)};
    Monitor monitor(limit_.quiet_options());
    try {
      const auto rates =
          factors_.respond(model_, solution, {.weight = model_.measure}, limit_.quiet_options(), monitor);
      return rates ? rho + length_of_piece(model_, solution, rho, *rates) : rho;
    } catch (const OutOfBudget&) {
      return rho;  // the next solve meets the same limit, and reports it
    }
  }

  Result first_solution() {
    if (exact_rho_ == 0) return solve_at(1);
    for (Real share = first_share;; share *= std::sqrt(first_share)) {
      Result result = solve_at(share * exact_rho_);
      // Only for a convex problem is the first bounding rho sure to be the last.
      while (result.status == Status::unbounded && *result.bounding_rho < infinity) {
        const Real step = path_.bounding_rho ? 1 : overshoot;
        path_.bounding_rho = std::max(*result.bounding_rho, result.rho.g);
        result = solve_at(*path_.bounding_rho * (1 + step));
      }
      if (!is_solved(result.status) || path_.bounding_rho || !is_exact(result) || share < least_share) return result;
    }
  }

  [[nodiscard]] bool is_exact(const Result& result) const {
    const Real least = total_violation(target_);
    return violations(problem_, result).empty() || total_violation(result) <= least * (1 + 10 * noise::direction) ||
           (result.rho.g > exact_rho_ && (target_.status == Status::optimal || target_.status == Status::infeasible));
  }

  /// Where the merit of this solution overtakes that of the target. The penalty cannot be exact before then.
  [[nodiscard]] Real below_threshold(const Result& result) const {
    const Real rho =
        model_.sense * (target_.objective - result.objective) / (total_violation(result) - total_violation(target_));
    return rho > result.rho.g && rho <= exact_rho_ * (1 + overshoot) ? rho
           : result.rho.g > exact_rho_                               ? 2 * result.rho.g
                                                                     : 0;
  }

  /// Where the next point should be, at least, for the points to last. A quarter of them are spent freely. A solve that
  /// only repeats a point counts as a third of one.
  [[nodiscard]] Real scheduled_rho() const {
    const Real first = path_.points.front().rho;
    const Real progress =
        (4 * (length(path_.points) + repeats_ / Real(3)) / static_cast<Real>(options_.points) - 1) / 3;
    return progress > 1 ? infinity : first * std::pow(exact_rho_ / first, progress);
  }

  void record(const Result& result, Real changed_at) {
    const std::vector<Violation> violated = violations(problem_, result);
    const Real rho = result.rho.g;
    for (const Violation& violation : violated) {
      const Constraint& constraint = violation.constraint;
      events_[constraint] = {constraint, rho, infinity};
    }
    for (auto& [key, event] : events_) {
      if (event.rho < infinity || event.last_violated == rho) continue;
      event.rho = changed_at;
      event.last_violated = changed_at <= unchanged_until_ * (1 + overshoot) ? changed_at : unchanged_until_;
    }
    const PathPoint point{
        .rho = rho, .objective = result.objective, .violation = total_violation(result), .violated = length(violated)};
    // At a degenerate point the working set changes many times while x stays.
    const auto is_same = [](Real a, Real b) { return std::abs(a - b) <= noise::direction * (1 + std::abs(a)); };
    const bool repeats = !path_.points.empty() && is_same(point.objective, path_.points.back().objective) &&
                         is_same(point.violation, path_.points.back().violation);
    if (!repeats) return path_.points.push_back(point);
    ++repeats_;
    path_.points.back().same_until = rho;
  }

  const Problem& problem_;
  Model model_;
  FinalFactors factors_;
  const Result& target_;
  Real exact_rho_;  // exact, but perhaps not the least that is
  const SharedLimit& limit_;
  const PathOptions& options_;
  Path& path_;
  Solver solver_;
  Real unchanged_until_ = 0;  // the last point's working set holds up to here
  std::map<Constraint, PathEvent> events_;
  int repeats_ = 0;
};

std::string complete_message(const Path& path) {
  const std::string_view answer = path.status == Status::infeasible ? "the point of least violation" : "the solution";
  if (*path.threshold == 0) return fmt::format("every positive rho gives {}", answer);
  return fmt::format("the penalty is exact above rho = {:.7g}, where it gives {}", *path.threshold, answer);
}

}  // namespace

Path path(const Problem& problem, const Options& options, const PathOptions& path_options) {
  if (path_options.points < 2) throw InputError("a path needs at least 2 points");
  if (options.rho_g || options.rho_b) throw InputError("a path chooses its own rho, so rho_g and rho_b must be unset");
  if (has_priorities(problem) || has_square_weights(problem) || options.measure != Measure::sum)
    throw InputError(
        "a path follows the l1 problem, which has no priorities, no square weights and no measure but the sum");
  if (has_crossed_limits(problem)) {
    const Problem as_posed = posed(problem, admitting_crossed_limits(options, problem));
    const SplitProblem split(as_posed, options.mode == Mode::l1_bounded ? Mode::l1_bounded : Mode::qp);
    Path found = path(split.problem(), without_posing(options), path_options);
    for (PathEvent& event : found.events) event.constraint = split.joined(event.constraint);
    return found;
  }
  Problem weighted = posed(problem, options);
  if (options.mode == Mode::l1_bounded) weighted.harden_bounds();
  if (options.elastic.mode || options.elastic.objective || options.elastic.weight) {
    throw InputError("a path chooses its own weights, so the elastic options and Min sum must be unset");
  }
  Options strict = without_posing(options);
  strict.mode = Mode::qp;
  const SharedLimit limit(strict, make_subsolver);
  const Result target = solve(weighted, strict);

  Path path;
  path.status = target.status;
  if (is_solved(target.status) || (target.status == Status::infeasible && target.rho.g > 0)) {
    PathFollower follower(weighted, target, limit, path_options, path);
    const std::optional<Result> stop = follower.follow();
    path.events = follower.events();
    if (stop) path.status = stop->status;
    path.message =
        stop ? fmt::format("the path ends at rho = {:.7g}: {}", stop->rho.g, stop->message) : complete_message(path);
  } else {
    path.message = "there is no path to follow: " + target.message;
  }
  path.seconds = limit.elapsed();
  return path;
}

}  // namespace l1qp
