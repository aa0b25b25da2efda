#include "solver/iteration_log.hpp"

#include <cstdio>
#include <utility>

#include <fmt/core.h>

namespace l1qp {
namespace {

/// Such as +3cL: row 3, counted from 1, joined at its lower limit. A bound has b for c.
std::string change_text(char sign, const std::optional<Constraint>& change) {
  if (!change) return "";
  return fmt::format(" {}{}{}{}", sign, change->index + 1, change->kind == Constraint::Kind::row ? 'c' : 'b',
                     change->side == Side::lower ? 'L' : 'U');
}

}  // namespace

void IterationLog::print(std::string_view line) const {
  const std::string text = fmt::format("{}{}\n", options_.prefix, line);
  if (options_.write) return options_.write(text);
  std::fwrite(text.data(), 1, text.size(), stderr);
}

void IterationLog::print_vector(std::string_view name, const Vector& values) const {
  constexpr int per_line = 6;
  for (Eigen::Index first = 0; first < values.size(); first += per_line) {
    std::string line = fmt::format("    {:1}", first == 0 ? name : "");
    for (const Real value : values.segment(first, std::min<Eigen::Index>(per_line, values.size() - first))) {
      line += fmt::format(" {:>15.7e}", value);
    }
    print(line);
  }
}

void IterationLog::operator()(const Iteration& iteration) {
  const Progress last = std::exchange(last_, iteration);
  if (iteration.iteration < options_.first_iteration || iteration.iteration > options_.last_iteration) return;
  const bool is_interior = iteration.phase == Progress::Phase::interior;
  if (!std::exchange(has_header_, true)) {
    print(fmt::format("{:<11} {:>9} {:>16} {:>11} {:>10} {:>8} {:>9} {:>5} {:>5} {:>9}  {}", "phase", "iteration",
                      "objective", "merit", "violation", "violated", "step", "CG", "Schur", "seconds", "change"));
  }
  const bool is_detailed = options_.level > 1;
  if (is_detailed && !is_interior && iteration.factorizations > last.factorizations) {
    print(fmt::format("  factorization {}: {} entries", iteration.factorizations, iteration.factor_entries));
  }
  const std::string change = change_text('+', iteration.joined) + change_text('-', iteration.left);
  print(fmt::format("{:<11} {:>9} {:>16.8e} {:>11.3e} {:>10.3e} {:>8} {:>9.2e} {:>5} {:>5} {:>9.4f}{}{}",
                    is_interior ? "interior" : "working set", iteration.iteration, iteration.objective, iteration.merit,
                    iteration.violation, iteration.violated, iteration.step,
                    iteration.cg_iterations - last.cg_iterations, iteration.schur_size, iteration.seconds,
                    change.empty() ? "" : " ", change));
  if (is_detailed && !is_interior) {
    print(fmt::format("    rho_g {:.2e}, rho_b {:.2e}, members {}, breakpoints passed {}, residual of the solve {:.1e}",
                      iteration.rho.g, iteration.rho.b, iteration.working_terms, iteration.breakpoints,
                      iteration.solve_error));
  }
  if (options_.level > 2) {
    const Estimate estimate = iteration.estimate();
    print_vector("x", estimate.x);
    print_vector("y", estimate.y);
    print_vector("z", estimate.z);
  }
}

void IterationLog::conclude(const Summary& summary) const {
  print(fmt::format("{}: objective {:.10g}, violation {:.3g}", to_string(summary.status), summary.objective,
                    summary.violation.g + summary.violation.b));
}

}  // namespace l1qp
