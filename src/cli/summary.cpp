#include "cli/summary.hpp"

#include <fmt/core.h>

#include "model/model.hpp"
#include "model/names.hpp"

namespace l1qp::cli {
namespace {

constexpr int most_listed_variables = 20;
constexpr int most_listed_violations = 10;

std::string line(std::string_view label, std::string_view text) { return fmt::format("{:<11} {}\n", label, text); }

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string duration(double seconds) {
  return seconds < 1 ? fmt::format("{:.3g} ms", 1000 * seconds) : fmt::format("{:.2f} s", seconds);
}

std::string problem_text(const Problem& problem) {
  return fmt::format("{}{}{} {} in {} with {}", problem.name, problem.name.empty() ? "" : ": ",
                     problem.sense == Sense::maximize ? "maximise" : "minimise",
                     problem.H.nonZeros() > 0 ? "a quadratic" : "a linear function",
                     counted(problem.columns(), "variable"), counted(problem.rows(), "row"));
}

std::string variable_table(const Problem& problem, const Result& result) {
  std::size_t width = std::string_view("Variable").size();
  for (int j = 0; j < problem.columns(); ++j) width = std::max(width, problem.column_name(j).size());
  std::string table = fmt::format("\n{:<{}} {:>15}  {:<7} {:>15}\n", "Variable", width, "Value", "State",
                                  result.ray ? "Ray" : "Multiplier");
  for (int j = 0; j < problem.columns(); ++j) {
    table += fmt::format("{:<{}} {:>15.8g}  {:<7} {:>15.8g}\n", problem.column_name(j), width, result.x[j] + 0,
                         to_string(result.column_state[j]), (result.ray ? *result.ray : result.z)[j] + 0);
  }
  return table;
}

/// The violated terms, worst first.
std::string violation_list(const Problem& problem, const Result& result) {
  const Model model = make_model(problem, Mode::qp, {});
  const Vector values = model.values(result.x);
  const Vector excess = model.excess(values);
  std::vector<int> violated;
  for (int term = 0; term < model.terms(); ++term) {
    if (is_violated(term < model.n() ? result.column_state[term] : result.row_state[term - model.n()]))
      violated.push_back(term);
  }
  if (violated.empty()) return "";
  std::ranges::stable_sort(violated, std::greater(), [&](int term) { return std::abs(excess[term]); });

  std::string list = "\nViolated\n";
  for (int k = 0; k < std::min(length(violated), most_listed_violations); ++k) {
    const int term = violated[k];
    const bool is_below = excess[term] < 0;
    list += fmt::format("  {} is {:.8g}, which is {:.6g} {} bound {:.8g}\n", describe_term(problem, term),
                        values[term] + 0, std::abs(excess[term]), is_below ? "below its lower" : "above its upper",
                        (is_below ? model.limit.lower : model.limit.upper)[term]);
  }
  if (length(violated) > most_listed_violations)
    list += fmt::format("  and {} more\n", length(violated) - most_listed_violations);
  return list;
}

std::string details(const Result& result) {
  const Counts& counts = result.counts;
  const Times& times = result.times;
  return line("Work",
              fmt::format("{}, {}, {}, {}, {}", counted(counts.factorizations, "factorization"),
                          counted(counts.schur_updates, "Schur update"), counted(counts.cg_iterations, "CG iteration"),
                          counted(counts.dual_iterations, "dual step"),
                          counted(counts.penalty_increases, "penalty increase"))) +
         line("Phases", fmt::format("preprocess {}, interior {}, working set {}, check {}", duration(times.preprocess),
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

std::string summary(const Problem& problem, const Result& result, bool is_detailed) {
  std::string text = line("Problem", problem_text(problem));
  text += line("Status", fmt::format("{}: {}", to_string(result.status), result.message));
  text += line("Objective", fmt::format("{:.11g}", result.objective + 0));
  if (result.mode != Mode::qp) {
    const std::string rho_b = result.mode == Mode::l1 ? fmt::format(", rho_b {:g}", result.rho.b) : "";
    text += line("Merit", fmt::format("{:.11g} with rho_g {:g}{}", result.merit + 0, result.rho.g, rho_b));
  }
  text += line("Violation", fmt::format("rows {:.6g}, bounds {:.6g}", result.violation.g, result.violation.b));
  text += line("Residuals", residuals_text(result.status, result.residuals));
  text +=
      line("Time", fmt::format("{} for {} interior and {}", duration(result.seconds), result.counts.interior_iterations,
                               counted(result.iterations, "working-set iteration")));
  if (is_detailed) text += details(result);
  text += violation_list(problem, result);
  if (problem.columns() <= most_listed_variables) text += variable_table(problem, result);
  return text;
}

}  // namespace l1qp::cli
