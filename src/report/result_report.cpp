#include <numeric>

#include <fmt/core.h>

#include "report/phrases.hpp"

namespace l1qp {
namespace {

Table violation_table(const Problem& problem, const std::vector<Violation>& violated, int most_rows) {
  const Table table = empty_table("Violated constraints", "",
                                  {{"Kind"}, {"Name"}, {"Value", true}, {"Limit", true}, {"Violation", true}});
  return filled(table, violated, most_rows, [&](const Violation& one) {
    return std::vector{kind_text(one.constraint), name_of(problem, one.constraint), figure(one.value),
                       (one.constraint.side == Side::lower ? ">= " : "<= ") + figure(one.limit),
                       figure(std::abs(one.value - one.limit), 6)};
  });
}

Table variable_table(const Problem& problem, const Result& result) {
  std::vector<int> all(problem.columns());
  std::iota(all.begin(), all.end(), 0);
  const Table table = empty_table("Variables", "", {{"Name"}, {"Value", true}, {"State"}, {"Multiplier", true}});
  return filled(table, all, length(all), [&](int j) {
    return std::vector{problem.column_name(j), figure(result.x[j]), std::string(to_string(result.column_state[j])),
                       figure(result.z[j])};
  });
}

Table ray_table(const Problem& problem, const Result& result, int most_rows) {
  const Vector& ray = *result.ray;
  const Table table = empty_table("Variables along the ray",
                                  "From its value, each changes at this rate without limit. The others stay.",
                                  {{"Name"}, {"Value", true}, {"Rate", true}, {"Cost", true}});
  const Vector moving = (ray.array().abs() > 10 * noise::direction * max_abs(ray)).select(ray, 0);
  return filled(table, support(moving, problem.columns()), most_rows, [&](const Constraint& one) {
    return std::vector{problem.column_name(one.index), figure(result.x[one.index]), figure(ray[one.index]),
                       figure(problem.g[one.index])};
  });
}

std::string levels_text(const Relaxation& relaxation) {
  constexpr int most_listed = 8;
  const std::string_view measure =
      std::array{"a sum", "a sum of squares", "a count"}.at(static_cast<std::size_t>(relaxation.measure));
  std::vector<std::string> items;
  for (const auto& [priority, violation] : relaxation.levels) {
    if (length(items) == most_listed)
      return fmt::format("by {} of {}; the JSON result has the rest", measure, in_a_sentence(items));
    items.push_back(figure(violation, 6) +
                    (relaxation.levels.size() > 1 ? fmt::format(" at priority {}", priority) : ""));
  }
  return fmt::format("by {} of {}", measure, in_a_sentence(items));
}

void add_work(const Result& result, Report& found) {
  const Counts& counts = result.counts;
  const Times& times = result.times;
  if (result.strategy) found.counters.emplace_back("Strategy", to_string(*result.strategy));
  found.counters.emplace_back(
      "Work", fmt::format("{}, {}, {}, {}, {}, {}", counted(counts.factorizations, "factorization"),
                          counted(counts.schur_updates, "Schur update"), counted(counts.direct_solves, "direct solve"),
                          counted(counts.cg_iterations, "CG iteration"), counted(counts.dual_iterations, "dual step"),
                          counted(counts.penalty_increases, "penalty increase")));
  found.counters.emplace_back(
      "Phases", fmt::format("preprocess {}, interior {}, working set {}, check {}", duration(times.preprocess),
                            duration(times.interior), duration(times.working_set), duration(times.check)));
}

}  // namespace

std::string residuals_text(Status status, const Residuals& residuals) {
  if (status == Status::unbounded) return fmt::format("primal {:.1e}, ray {:.1e}", residuals.primal, residuals.proof);
  if (status == Status::infeasible) {
    return fmt::format("certificate {:.1e}, least violation {:.1e}, best objective {:.1e}", residuals.proof,
                       residuals.complementarity, residuals.dual);
  }
  return fmt::format("primal {:.1e}, dual {:.1e}, complementarity {:.1e}", residuals.primal, residuals.dual,
                     residuals.complementarity);
}

Report report_on(const Result& result, const Problem& problem, Detail detail) {
  constexpr int all_digits = 11;
  Report found{.status = result.status,
               .message = result.message,
               .problem = problem_text(problem),
               .figures = {},
               .tables = {},
               .source = source_text(problem)};
  found.figures.emplace_back("Objective", figure(result.objective, all_digits));
  if (result.mode != Mode::qp) {
    const std::string rho_b = result.mode == Mode::l1 ? ", rho_b " + figure(result.rho.b) : "";
    found.figures.emplace_back(
        "Merit", fmt::format("{} with rho_g {}{}", figure(result.merit, all_digits), figure(result.rho.g), rho_b));
  }
  found.figures.emplace_back(
      "Violation", fmt::format("rows {}, bounds {}", figure(result.violation.g, 6), figure(result.violation.b, 6)));
  if (result.relaxation) found.figures.emplace_back("Gives way", levels_text(*result.relaxation));
  const bool is_inside = result.method == Method::penalty || result.counts.interior_iterations > 0;
  found.counters.emplace_back("Residuals", residuals_text(result.status, result.residuals));
  found.counters.emplace_back(
      "Time", fmt::format("{} for {}{}", duration(result.seconds),
                          is_inside ? fmt::format("{} interior and ", result.counts.interior_iterations) : "",
                          counted(result.iterations, "working-set iteration")));
  if (result.counts.recoveries > 0) {
    found.counters.emplace_back("Recovery",
                                fmt::format("the working set was too ill-conditioned, so {} took regularised steps",
                                            counted(result.counts.recovery_iterations, "iteration")));
  }
  if (result.precision == Precision::single_precision) {
    found.counters.emplace_back("Precision",
                                fmt::format("single, so the residuals may be up to {:g}", result.tolerance));
  }
  if (detail.has_work) add_work(result, found);

  if (const std::vector<Violation> violated = violations(problem, result); !violated.empty()) {
    found.tables.push_back(violation_table(problem, violated, detail.rows));
  }
  if (result.ray) {
    found.tables.push_back(ray_table(problem, result, detail.rows));
  } else if (problem.columns() <= detail.rows) {
    found.tables.push_back(variable_table(problem, result));
  }
  return found;
}

}  // namespace l1qp
