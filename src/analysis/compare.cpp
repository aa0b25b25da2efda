#include <fmt/core.h>

#include <l1qp/compare.hpp>

#include "analysis/timed_solve.hpp"
#include "relaxation/crossed_limits.hpp"
#include "support/numeric.hpp"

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

Run timed_run(const Problem& problem, const Contender& contender) {
  constexpr int most_timings = 5;
  constexpr double most_seconds = 2;
  Run run{contender.name, timed_solve(problem, contender.options), {}, contender.start};
  run.seconds.push_back(run.result.seconds);
  while (is_claim(run.result.status) && length(run.seconds) < most_timings &&
         length(run.seconds) * run.result.seconds < most_seconds) {
    const Summary again = timed_solve(problem, contender.options);
    if (!is_claim(again.status)) break;
    run.seconds.push_back(again.seconds);
  }
  run.result.seconds = std::ranges::min(run.seconds);
  return run;
}

/// For the last of the runs.
void take_quicker_start(std::vector<Run>& runs) {
  Run& last = runs.back();
  for (const Run& run : runs) {
    const bool is_quicker = !is_claim(last.result.status) || run.result.seconds < last.result.seconds;
    if (run.result.method == last.result.method && is_claim(run.result.status) && is_quicker)
      last = {last.contender, run.result, run.history, last.start, run.seconds};
  }
}

}  // namespace

std::vector<Contender> usual_contenders(const Options& options) {
  const auto contender = [&](Method method, const char* ending, Start start, const char* kind) {
    Contender one{std::string(to_string(method)) + ending, options, kind};
    one.options.method = method;
    one.options.start = start;
    return one;
  };
  const Start cold = options.start <= Start::interior ? Start::cold : options.start;
  const Start best = options.start <= Start::interior ? options.start : Start::automatic;
  return {contender(Method::penalty, "", best, "best"),
          contender(Method::penalty, ", cold", cold, "cold"),
          contender(Method::two_phase_dense, "", cold, "cold"),
          contender(Method::two_phase_sparse, "", cold, "cold"),
          contender(Method::two_phase_dense, ", best start", Start::interior, "best"),
          contender(Method::two_phase_sparse, ", best start", Start::interior, "best")};
}

Comparison compare(const Problem& problem, const std::vector<Contender>& contenders, bool records_history) {
  Comparison comparison{.problem = problem.name, .runs = {}, .remark = {}};
  for (const Contender& contender : contenders) {
    Run& run = comparison.runs.emplace_back(timed_run(problem, contender));
    if (records_history && run.result.status != Status::unsupported) {
      Options watched = admitting_crossed_limits(contender.options, problem);
      watched.on_progress = [&](const Progress& progress) { run.history.record(progress); };
      solve(problem, watched);
    }
    for (std::size_t k = 0; k + 1 < comparison.runs.size(); ++k) {
      if (pose_same_problem(contenders[k].options, contender.options)) judge_pair(comparison.runs[k], run, comparison);
    }
    if (contender.start == "best") take_quicker_start(comparison.runs);
  }
  return comparison;
}

}  // namespace l1qp
