#include <l1qp/sensitivity.hpp>

#include "analysis/selection.hpp"
#include "model/constraints.hpp"
#include "relaxation/crossed_limits.hpp"
#include "relaxation/shared_limit.hpp"
#include "sensitivity/piece.hpp"
#include "solver/subsolver.hpp"

namespace l1qp {
namespace {

/// A gap between two pieces that is below this share of the limits is rounding: they meet.
constexpr Real least_gap_share = noise::update;
/// Beyond so many times the limits' own size, the path is no longer about the user's model.
constexpr Real furthest_multiple = 1e4;
/// Bisection takes no more to find where feasibility ends, at both ends.
constexpr int most_bisections = 100;

/// The changes for which one working set lasts, with the objective and the violation along it.
struct Stretch {
  Range span;
  Real at = 0;  ///< The change at which it was solved.
  Status status = Status::numerical_failure;
  Real objective = std::numeric_limits<Real>::quiet_NaN();
  Real violation = std::numeric_limits<Real>::quiet_NaN();
  Real slope = 0;
  Real curvature = 0;
  Real violation_slope = 0;

  [[nodiscard]] LimitPath::Point point(Real change, bool is_exact) const {
    const Real step = change - at;
    const Real left = violation + step * violation_slope;
    const bool is_rounding = left <= noise::update * (violation + std::abs(step * violation_slope));
    return {change,
            status,
            objective + step * (slope + step * curvature / 2),
            is_rounding ? 0 : left,
            slope + step * curvature,
            curvature,
            is_exact};
  }
};

/// The least violation is convex, so it can reach zero between two infeasible stretches only if it falls and then
/// rises.
bool may_change_status(const Stretch& before, const Stretch& after) {
  return before.status != after.status ||
         (before.status == Status::infeasible && before.violation_slope < 0 && after.violation_slope > 0);
}

/// Each solve gives a whole piece, by a ratio test. The next goes into the widest gap that is left, so that a path
/// which runs out of points is still spread evenly.
class LimitFollower {
 public:
  LimitFollower(const Problem& problem, const Options& options, const LimitPathOptions& path_options, LimitPath& path)
      : problem_(problem),
        options_(options),
        path_options_(path_options),
        path_(path),
        limit_(options, make_subsolver),
        model_(make_model(problem, Mode::qp, {})),
        limits_(limits_of(problem)),
        direction_(model_),
        solver_(problem, quiet(options)) {}

  void follow() {
    const std::vector<int> terms = select_terms(problem_, {path_options_.name});
    const Result first = limit_.solve_next(solver_);
    path_.status = first.status;
    choose_limits(terms, first);
    if (!is_claim(first.status)) return void(path_.message = "there is no path to follow: " + first.message);
    try {
      stretches_.push_back(stretch_at(std::clamp(Real(0), domain_.least, domain_.most)));
      for (int solves = 1; solves < path_options_.points + most_bisections; ++solves) {
        const std::optional<std::pair<int, Real>> gap = widest_gap(solves >= path_options_.points);
        if (!gap) break;
        fill(gap->first, gap->second);
      }
    } catch (const OutOfBudget& stop) {
      path_.status = stop.status;
    }
    write_points();
    path_.seconds = limit_.elapsed();
  }

 private:
  [[nodiscard]] Options quiet(const Options& given) const {
    Options options = limit_.quiet_options();
    options.measure = given.measure;
    return options;
  }

  void choose_limits(const std::vector<int>& terms, const Result& first) {
    const int n = model_.n();
    const Vector u = model_.sense * stack(first.z, first.y);
    Real lower_votes = 0;
    for (const int term : terms) lower_votes += u[term] < 0 ? -1 : u[term] > 0 && limits_.lower[term] != 0 ? 1 : 0;
    const Side usual = path_options_.side.value_or(lower_votes > 0 ? Side::lower : Side::upper);
    domain_ = path_options_.change;
    for (const int term : terms) {
      const bool takes_other = std::isinf(limits_[usual][term]) && !path_options_.side;
      const Side side = takes_other == (usual == Side::lower) ? Side::upper : Side::lower;
      if (std::isinf(limits_[side][term])) continue;
      direction_.move_limit(limits_, term, side, 1);
      size_ = std::max({size_, std::abs(limits_[side][term]), model_.units().term[term]});
      const Real room = limits_.upper[term] - limits_.lower[term];
      if (room > 0 && side == Side::lower) domain_.most = std::min(domain_.most, room);
      if (room > 0 && side == Side::upper) domain_.least = std::max(domain_.least, -room);
      path_.first_value = path_.limits.empty() ? std::optional(limits_[side][term]) : std::nullopt;
      for (const Side moved : {Side::lower, Side::upper}) {
        if (direction_.limit[moved][term] != 0) path_.limits.push_back(constraint_of(term, moved, n));
      }
    }
    if (path_.limits.empty()) throw InputError(fmt::format("\"{:.80}\" has no such limit to move", path_options_.name));
    if (!(domain_.least <= domain_.most))
      throw InputError("all those changes would take a limit past its own other side");
  }

  Stretch stretch_at(Real change) {
    Problem moved = stepped(problem_, model_, direction_, change);
    // At the very end of its domain a limit meets its other side, but for rounding.
    const Sides limits = limits_of(moved);
    solver_.update({.cl = limits.lower.tail(model_.m()),
                    .cu = limits.upper.tail(model_.m()),
                    .xl = limits.lower.head(model_.n()),
                    .xu = limits.upper.head(model_.n())});
    const Result result = limit_.solve_next(solver_);
    if (!is_claim(result.status) && result.status != Status::numerical_failure) throw OutOfBudget(result.status);
    Stretch found{{change, change}, change, result.status};
    try {
      Piece piece(std::make_shared<Piece::Data>(moved, options_), result);
      found.objective = result.objective;
      found.violation = result.violation.g + result.violation.b;
      const std::optional<Piece::Rates> rates = piece.rates(direction_);
      if (!rates) return found;
      const Range steps = piece.reach(direction_, *rates);
      found.span = {std::max(change + steps.least, domain_.least), std::min(change + steps.most, domain_.most)};
      found.slope = model_.sense * model_.gradient(piece.x()).dot(rates->x);
      found.curvature = model_.sense * rates->x.dot(model_.H * rates->x);
      for (int term = 0; term < model_.terms(); ++term) {
        const Side side = piece.side(term);
        if (!is_violated(piece.region(term)) || std::isinf(model_.limit[side][term])) continue;
        found.violation_slope += (side == Side::lower ? 1 : -1) * model_.measure[side][term] *
                                 (direction_.limit[side][term] - rates->values[term]);
      }
    } catch (const NoDerivative&) {
      return found;
    }
    return found;
  }

  [[nodiscard]] bool meet(Real end, Real start) const {
    return start - end <= least_gap_share * (size_ + std::min(std::abs(end), std::abs(start)));
  }

  /// The gap before this stretch, or after the last.
  [[nodiscard]] Range gap_before(int k) const {
    const Real far = furthest_multiple * size_;
    return {k > 0                          ? stretches_[k - 1].span.most
            : std::isfinite(domain_.least) ? domain_.least
                                           : -far,
            k < length(stretches_)        ? stretches_[k].span.least
            : std::isfinite(domain_.most) ? domain_.most
                                          : far};
  }

  /// Widths are on a scale that is linear near zero and logarithmic far out. The two ends come first, and the gaps in
  /// which the status may change.
  [[nodiscard]] std::optional<std::pair<int, Real>> widest_gap(bool only_changes_of_status) const {
    std::optional<std::pair<int, Real>> widest;
    std::pair<bool, Real> rank(only_changes_of_status, 0);
    for (int k = 0; k <= length(stretches_); ++k) {
      const auto [from, to] = gap_before(k);
      const bool is_inner = k > 0 && k < length(stretches_);
      const bool is_known_before = k > 0 && !std::isnan(stretches_[k - 1].objective);
      const bool is_known_after = k < length(stretches_) && !std::isnan(stretches_[k].objective);
      if (meet(from, to) || (!is_known_before && !is_known_after)) continue;
      const Real left = std::asinh(from / size_);
      const Real right = std::asinh(to / size_);
      const std::pair own(!is_inner || may_change_status(stretches_[k - 1], stretches_[k]), right - left);
      if (!(own > rank)) continue;
      rank = own;
      widest = {k, k == 0 ? from : !is_inner ? to : std::clamp(size_ * std::sinh((left + right) / 2), from, to)};
    }
    return widest;
  }

  void fill(int k, Real change) {
    Stretch found = stretch_at(change);
    if (k > 0) found.span.least = std::max(found.span.least, stretches_[k - 1].span.most);
    if (k < length(stretches_)) found.span.most = std::min(found.span.most, stretches_[k].span.least);
    stretches_.insert(stretches_.begin() + k, found);
  }

  /// At a degenerate point the working set changes while the curves go on as they were.
  [[nodiscard]] bool goes_on(const Stretch& before, const Stretch& after) const {
    const Real step = size_ + std::abs(after.span.least);
    const LimitPath::Point old = before.point(after.span.least, true);
    const LimitPath::Point next = after.point(after.span.least, true);
    const Real blur = noise::update * (std::abs(old.objective) + step * std::abs(old.slope));
    return before.status == after.status && std::abs(old.objective - next.objective) <= blur &&
           step * std::abs(old.slope - next.slope) <= blur &&
           step * step * std::abs(old.curvature - next.curvature) <= blur &&
           step * std::abs(before.violation_slope - after.violation_slope) <=
               noise::update * (old.violation + step * std::abs(before.violation_slope));
  }

  void write_points() {
    std::erase_if(stretches_, [&, all = stretches_](const Stretch& one) {
      // A solve that fell on a breakpoint adds nothing to the pieces on both sides of it.
      return one.span.least == one.span.most && std::ranges::any_of(all, [&](const Stretch& other) {
               return other.span.least < other.span.most && meet(other.span.most, one.at) &&
                      meet(one.at, other.span.least);
             });
    });
    std::vector<LimitPath::Point>& points = path_.points;
    for (int k = 0; k < length(stretches_); ++k) {
      const Stretch& now = stretches_[k];
      const bool joins = k > 0 && meet(stretches_[k - 1].span.most, now.span.least);
      if (k > 0 && !joins && stretches_[k - 1].span.least < stretches_[k - 1].span.most)
        points.push_back(stretches_[k - 1].point(stretches_[k - 1].span.most, false));
      if (!joins || !goes_on(stretches_[k - 1], now))
        points.push_back(now.point(now.span.least, now.span.least < now.span.most));
      if (now.status == Status::infeasible || !is_claim(now.status)) continue;
      if (!path_.feasible) path_.feasible = {k > 0 ? now.span.least : -infinity, infinity};
      path_.feasible->most = k + 1 < length(stretches_) ? now.span.most : infinity;
    }
    if (points.empty()) return void(path_.message = "the path was cut short before its first point");
    if (stretches_.back().span.least < stretches_.back().span.most)
      points.push_back(stretches_.back().point(stretches_.back().span.most, true));
    points.back().is_exact = true;
    close_open_ends();
    path_.message = std::ranges::all_of(points, &LimitPath::Point::is_exact) ? "the path has every breakpoint"
                    : is_claim(path_.status)
                        ? "the path skips some breakpoints; more points, or a narrower range, would show them"
                        : "the path was cut short, and skips some breakpoints";
  }

  /// A piece without an end is shown for a quarter as far again as the rest.
  void close_open_ends() {
    Range seen{0, 0};
    for (const LimitPath::Point& point : path_.points) {
      if (std::isfinite(point.change)) seen = {std::min(seen.least, point.change), std::max(seen.most, point.change)};
    }
    const Real margin = (seen.most > seen.least ? seen.most - seen.least : size_) / 4;
    if (std::isinf(path_.points.front().change))
      path_.points.front() = stretches_.front().point(seen.least - margin, true);
    if (std::isinf(path_.points.back().change)) path_.points.back() = stretches_.back().point(seen.most + margin, true);
  }

  const Problem& problem_;
  const Options& options_;
  const LimitPathOptions& path_options_;
  LimitPath& path_;
  SharedLimit limit_;
  Model model_;
  Sides limits_;
  TermDirection direction_;
  Solver solver_;
  Range domain_;
  Real size_ = 0;                   // of the limits that move
  std::vector<Stretch> stretches_;  // in order
};

}  // namespace

LimitPath limit_path(const Problem& problem, const LimitPathOptions& path_options, const Options& options) {
  if (path_options.points < 2) throw InputError("a path needs at least 2 points");
  if (!(path_options.change.least < path_options.change.most)) throw InputError("a path must start below its end");
  if (options.precision != Precision::double_precision) throw InputError("the path of a limit needs double precision");
  const Problem as_posed = posed(problem, options);
  validate(as_posed);
  const Options plain = without_posing(options);
  LimitPath path;
  path.name = path_options.name;
  LimitFollower(as_posed, plain, path_options, path).follow();
  return path;
}

}  // namespace l1qp
