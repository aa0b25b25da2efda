#include <fmt/core.h>

#include "formats/csv.hpp"
#include "report/html.hpp"
#include "report/phrases.hpp"

namespace l1qp {
namespace {

using Run = Comparison::Run;

std::string histories_html(const Comparison& comparison) {
  std::vector<Plot> plots;
  for (const Run& run : comparison.runs) {
    if (run.result.status == Status::unsupported) continue;
    Plot objective{"seconds", "Objective: " + escaped(label_of(run)), {}};
    Plot violation{"seconds", "Violation: " + escaped(label_of(run)), {}};
    Progress last;
    for (const auto& [step, now] : run.history.samples()) {
      const bool is_first_phase = now.phase == Progress::Phase::interior || now.phase == Progress::Phase::feasibility;
      const bool has_risen = now.penalty_increases > last.penalty_increases;
      objective.points.push_back({now.seconds, now.objective, is_first_phase, has_risen});
      violation.points.push_back({now.seconds, now.violation, is_first_phase, has_risen});
      last = now;
    }
    plots.insert(plots.end(), {objective, violation});
  }
  return plots_html(
      "Progress",
      "The interior start and the feasibility phase are shaded, and a dashed line marks each rise of ρ. These "
      "times include the recording.",
      plots);
}

/// Dolan and Moré's: the share of the problems that each contender solved within a multiple of the best time.
std::string profile_html(const std::vector<Comparison>& comparisons) {
  const std::size_t count = comparisons.front().runs.size();
  std::vector<std::vector<double>> ratios(count);
  double widest = 2;
  for (const Comparison& comparison : comparisons) {
    double best = infinity;
    for (const Run& run : comparison.runs)
      best = is_claim(run.result.status) ? std::min(best, run.result.seconds) : best;
    for (std::size_t k = 0; k < std::min(count, comparison.runs.size()); ++k) {
      if (!is_claim(comparison.runs[k].result.status)) continue;
      widest = std::max(widest, ratios[k].emplace_back(comparison.runs[k].result.seconds / best));
    }
  }
  Plot plot{"log₂ of the time over the best time", "Share of the problems solved", {}};
  for (std::size_t k = 0; k < count; ++k) {
    std::ranges::sort(ratios[k]);
    Plot::Series& series =
        plot.series.emplace_back(Plot::Series{escaped(label_of(comparisons.front().runs[k])), {{0, 0}}});
    for (const double ratio : ratios[k]) {
      const double share = series.points.back().y;
      series.points.insert(series.points.end(),
                           {{std::log2(ratio), share}, {std::log2(ratio), share + 1.0 / length(comparisons)}});
    }
    series.points.push_back({1.05 * std::log2(widest), series.points.back().y});
  }
  return plots_html("Performance profile", "A problem counts as solved if the contender made a checked claim about it.",
                    {plot});
}

}  // namespace

std::string to_csv(const std::vector<Comparison>& comparisons) {
  std::string text =
      "problem,contender,status,objective,violation,primal_residual,dual_residual,complementarity_residual,interior_"
      "iterations,"
      "iterations,iterations_until_feasible,factorizations,seconds,disagreement,message,start,strategy,penalty_"
      "increases,slowest_seconds\n";
  for (const Comparison& comparison : comparisons) {
    for (const Run& run : comparison.runs) {
      const Summary& result = run.result;
      text += fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}\n", csv_text(comparison.problem),
                          csv_text(run.contender), to_string(result.status), result.objective,
                          result.violation.g + result.violation.b, result.residuals.primal, result.residuals.dual,
                          result.residuals.complementarity, result.counts.interior_iterations, result.iterations,
                          result.iterations_until_feasible ? std::to_string(*result.iterations_until_feasible) : "",
                          result.counts.factorizations, result.seconds, comparison.has_disagreement,
                          csv_text(result.message), run.start, result.strategy ? to_string(*result.strategy) : "",
                          result.counts.penalty_increases,
                          run.seconds.empty() ? result.seconds : std::ranges::max(run.seconds));
    }
  }
  return text;
}

std::string to_html(const std::vector<Comparison>& comparisons) {
  std::vector<Table> tables = comparison_tables(comparisons, true);
  std::string body;
  if (!tables.empty()) {
    body = table_html(tables.back()) +
           (comparisons.size() == 1 ? histories_html(comparisons.front()) : profile_html(comparisons));
    tables.pop_back();
  }
  std::string each;
  for (const Table& table : tables) each += table_html(table);
  body += folded_html("Each problem", each);
  const auto disputed = std::ranges::count_if(comparisons, &Comparison::has_disagreement);
  return page_html(
      "comparison",
      disputed == 0 ? "no two claims contradict each other" : "the claims disagree on " + counted(disputed, "problem"),
      counted(length(comparisons), "problem"), disputed == 0 ? "solved" : "open", body);
}

}  // namespace l1qp
