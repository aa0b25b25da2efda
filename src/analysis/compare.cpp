#include <fmt/core.h>

#include <l1qp/compare.hpp>

#include "analysis/timed_solve.hpp"

namespace l1qp {
namespace {

using Run = Comparison::Run;

bool is_local(Status status) { return status == Status::local_minimizer || status == Status::dead_point; }

/// Only then can two answers contradict each other.
bool pose_same_problem(const Options& a, const Options& b) {
  const auto essence = [](const Options& one) {
    const bool has_rho = one.mode != Mode::qp;
    return std::tuple(one.mode, has_rho ? one.rho_g : 0, has_rho ? one.rho_b : 0, one.problem_type, one.hessian_rows,
                      one.sense, one.infinite_limit, one.elastic.mode == 2, one.elastic.objective, one.elastic.weight);
  };
  return essence(a) == essence(b);
}

void judge_pair(const Run& first, const Run& second, Comparison& comparison) {
  const Summary& a = first.result;
  const Summary& b = second.result;
  if (!is_claim(a.status) || !is_claim(b.status) || comparison.has_disagreement) return;
  const auto differ = [&](double x, double y) {
    return std::abs(x - y) > 10 * std::max(a.tolerance, b.tolerance) * (1 + std::abs(x));
  };
  const auto disagree = [&](std::string_view what, const auto& x, const auto& y) {
    comparison.has_disagreement = true;
    comparison.remark = fmt::format("{} is {} by {}, but {} by {}", what, x, first.contender, y, second.contender);
  };
  const bool is_either_local = is_local(a.status) || is_local(b.status);
  const bool is_either_infeasible = a.status == Status::infeasible || b.status == Status::infeasible;
  const auto value = [](const Summary& one) { return one.mode == Mode::qp ? one.objective : one.merit; };
  const auto violation = [](const Summary& one) { return one.violation.g + one.violation.b; };
  if (is_either_local && !is_either_infeasible) {
    if (is_solved(a.status) != is_solved(b.status) || differ(value(a), value(b))) {
      comparison.remark = "the problem is not convex, and the methods ended at different local solutions";
    }
  } else if (a.status != b.status) {
    disagree("the status", to_string(a.status), to_string(b.status));
  } else if (a.status == Status::optimal && differ(value(a), value(b))) {
    disagree("the optimum", value(a), value(b));
  } else if (a.least_violation && b.least_violation && differ(violation(a), violation(b))) {
    disagree("the least violation", violation(a), violation(b));
  }
}

}  // namespace

std::vector<Contender> usual_contenders(const Options& options) {
  std::vector<Contender> contenders;
  for (const Method method : {Method::penalty, Method::two_phase_dense, Method::two_phase_sparse}) {
    contenders.push_back({std::string(to_string(method)), options});
    contenders.back().options.method = method;
    if (method != Method::penalty) continue;
    contenders.push_back({"penalty, cold", contenders.back().options});
    contenders.back().options.start = Start::cold;
  }
  return contenders;
}

Comparison compare(const Problem& problem, const std::vector<Contender>& contenders, bool records_history) {
  Comparison comparison{.problem = problem.name, .runs = {}, .remark = {}};
  for (const Contender& contender : contenders) {
    Run& run = comparison.runs.emplace_back(Run{contender.name, timed_solve(problem, contender.options), {}});
    if (records_history && run.result.status != Status::unsupported) {
      Options watched = admitting_crossed_limits(contender.options, problem);
      watched.on_progress = [&](const Progress& progress) { run.history.record(progress); };
      solve(problem, watched);
    }
    for (std::size_t k = 0; k + 1 < comparison.runs.size(); ++k) {
      if (pose_same_problem(contenders[k].options, contender.options)) judge_pair(comparison.runs[k], run, comparison);
    }
  }
  return comparison;
}

}  // namespace l1qp
