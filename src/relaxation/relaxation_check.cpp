#include "relaxation/relaxation_check.hpp"

#include <fmt/core.h>

#include "relaxation/least_squares.hpp"
#include "relaxation/priority_levels.hpp"

namespace l1qp {
namespace {

/// Each part of the claim is an ordinary claim about the problem of one stage.
class RelaxationCheck {
 public:
  RelaxationCheck(const Problem& problem, const Result& result, const CheckSettings& settings)
      : problem_(problem), result_(result), relaxation_(*result.relaxation), settings_(settings), levels_(problem) {}

  Verdict run() {
    Result infeasible = result_;
    infeasible.least_violation = false;
    require(problem_, infeasible, "");
    const bool counts = relaxation_.measure == Measure::count;
    if (relaxation_.proofs.size() != (counts ? relaxation_.broken.size() : levels_.priorities().size()))
      return {.holds = false, .fault = "the relaxation does not have one proof for each of its parts", .residuals = {}};
    for (const Constraint& side : relaxation_.broken) {
      require_constraint(problem_, side);
      if (!counts || levels_.weight_of(side) == infinity)
        return {.holds = false,
                .fault = fmt::format("\"{}\" may not be given up", name_of(problem_, side)),
                .residuals = {}};
    }
    for (int k = 0; k < length(relaxation_.proofs) && verdict_.holds; ++k) {
      const Vector u = dense_multipliers(relaxation_.proofs[k], problem_);
      counts ? check_broken(k, u) : check_level(levels_.priorities()[k], u);
    }
    check_last_stage();
    return verdict_;
  }

 private:
  void require(const Problem& stage, const Result& claim, const std::string& subject) {
    if (!verdict_.holds) return;
    const Verdict own = check_claim(make_model(stage, Mode::qp, {}), claim, settings_, Deadline());
    for (const auto part : {&Residuals::primal, &Residuals::dual, &Residuals::complementarity, &Residuals::proof})
      verdict_.residuals.*part = std::max(verdict_.residuals.*part, own.residuals.*part);
    verdict_.holds = own.holds;
    if (!own.holds) verdict_.fault = subject + own.fault;
  }

  /// About x, for a problem with no objective.
  [[nodiscard]] Result claim(Status status) const {
    Result bare;
    bare.status = status;
    bare.x = result_.x;
    bare.y.setZero(problem_.rows());
    bare.z.setZero(problem_.columns());
    return bare;
  }

  [[nodiscard]] Result infeasibility(const Vector& u, bool is_least) const {
    Result proved = claim(Status::infeasible);
    proved.certificate = {u.tail(problem_.rows()), u.head(problem_.columns())};
    proved.least_violation = is_least;
    return proved;
  }

  void check_level(int priority, const Vector& u) {
    const std::string subject = fmt::format("at priority {}, ", priority);
    const Problem stage = levels_.violation_problem(priority);
    if (relaxation_.measure == Measure::squares) {
      check_squares(stage, u, subject);
      return levels_.keep_violations(priority, result_.x);
    }
    require(stage, max_abs(u) > 0 ? infeasibility(u, true) : claim(Status::optimal), subject);
    levels_.keep_least_sum(priority, u);
  }

  void check_squares(const Problem& stage, const Vector& u, const std::string& subject) {
    const SquaredViolation squares(stage);
    const Verdict before = verdict_;
    require(squares.problem(), squares.solution(result_.x, u, 0 * u), subject);
    if (verdict_.holds) return;
    // A slight violation is a difference of large figures, so x tells it less well than its multiplier does. What is
    // slight is for the whole problem to say, since all the limits of one level may be what rounding left of zeros.
    verdict_ = before;
    const Model whole = make_model(problem_, Mode::qp, {}, true);
    const Vector errors = noise::update * (whole.magnitude(result_.x) + whole.units().term);
    const Vector misses = excess_over(make_model(stage, Mode::qp, {}).limit, whole.values(result_.x));
    if (max_abs(u) == 0 && (misses.array().abs() <= errors.array()).all()) return;
    require(squares.problem(), squares.solution(result_.x, u, errors), subject);
  }

  void check_broken(int index, const Vector& u) {
    std::vector<Constraint> others = relaxation_.broken;
    others.erase(others.begin() + index);
    Problem stage = constraints_of(problem_);
    set_terms(stage, limits_of(problem_), levels_.weights_without(others));
    require(stage, infeasibility(u, false), fmt::format("for \"{}\", ", name_of(problem_, relaxation_.broken[index])));
  }

  void check_last_stage() {
    const Problem last = levels_.objective_problem(relaxation_.broken);
    if (!relaxation_.has_best_objective) return require(constraints_of(last), claim(Status::optimal), "");
    Result best = result_;
    best.status = Status::optimal;
    require(last, best, "for the best objective, ");
  }

  const Problem& problem_;
  const Result& result_;
  const Relaxation& relaxation_;
  const CheckSettings& settings_;
  PriorityLevels levels_;
  Verdict verdict_{.holds = true, .fault = "", .residuals = {}};
};

}  // namespace

Verdict check_relaxation(const Problem& problem, const Result& result, CheckSettings settings) {
  // As without priorities, the best objective of a nonconvex problem is checked to first order.
  settings.is_convex = true;
  return RelaxationCheck(problem, result, settings).run();
}

}  // namespace l1qp
