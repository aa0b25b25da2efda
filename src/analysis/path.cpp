#include <map>

#include <fmt/core.h>

#include <l1qp/analysis.hpp>

#include "model/constraints.hpp"
#include "model/validate.hpp"
#include "relaxation/crossed_limits.hpp"
#include "relaxation/shared_limit.hpp"

namespace l1qp {
namespace {

/// Relative changes of rho: the one that measures a piece's slopes, and the one that steps over its end.
constexpr Real slope_step = digits(4);
constexpr Real overshoot = digits(7);
/// The path starts this far below a rho that is known to be exact; further, if that is still exact.
constexpr Real first_share = digits(6);
constexpr Real least_share = digits(13);

Real total_violation(const Result& result) { return result.violation.g + result.violation.b; }

/// The rho at which the working set shared by two nearby solutions must change. Between changes the values and the
/// multipliers are linear in rho, so this is a ratio test.
Real end_of_piece(const Model& model, const Result& here, const Result& next) {
  const Vector values = model.values(here.x);
  const Vector value_change = model.values(next.x - here.x);
  const Vector reach = model.magnitude(here.x);
  const Vector u = model.sense * stack(here.z, here.y);
  const Vector u_change = model.sense * stack(next.z, next.y) - u;
  const Real rho = here.rho.g;
  const Real rho_change = next.rho.g - rho;
  const Real u_noise = noise::pivot * max_abs(u);

  Real steps = infinity;
  const auto closes = [&](Real gap, Real change, Real least_change) {
    if (std::abs(change) > least_change && gap / change > 0) steps = std::min(steps, gap / change);
  };
  const std::vector<State> states = states_by_term(here);
  for (int term = 0; term < model.terms(); ++term) {
    if (!is_on_limit(states[term])) {
      closes(model.limit.lower[term] - values[term], value_change[term], noise::pivot * reach[term]);
      closes(model.limit.upper[term] - values[term], value_change[term], noise::pivot * reach[term]);
      if (states[term] != State::held) continue;
    }
    if (states[term] != State::equal) closes(-u[term], u_change[term], u_noise);
    const Real weight = u[term] > 0 ? model.measure.lower[term] : -model.measure.upper[term];
    if (std::isfinite(weight)) closes(rho * weight - u[term], u_change[term] - rho_change * weight, u_noise);
  }
  return rho + steps * rho_change;
}

class PathFollower {
 public:
  PathFollower(const Problem& problem, const Result& target, const SharedLimit& limit, const PathOptions& options,
               Path& path)
      : problem_(problem),
        model_(make_model(problem, Mode::qp, {})),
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
      Result near = solve_at(here.rho.g * (1 + slope_step));
      const bool is_same_piece = is_solved(near.status) && states_by_term(near) == states_by_term(here);
      const Real end = is_same_piece ? std::min(end_of_piece(model_, here, near), exact_rho_) : near.rho.g;
      changed_at = std::max(end, std::min(scheduled_rho(), below_threshold(here)));
      unchanged_until_ = is_same_piece ? end : here.rho.g;
      here = is_solved(near.status) ? solve_at(changed_at * (1 + overshoot)) : std::move(near);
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
    return limit_.solve(solver_);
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
  if (has_priorities(problem) || options.measure != Measure::sum)
    throw InputError("a path follows the l1 problem, which has no priorities and no measure but the sum");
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
  const SharedLimit limit(strict);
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
