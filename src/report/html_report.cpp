#include <fmt/core.h>

#include <l1qp/report.hpp>

#include "report/html.hpp"

namespace l1qp {
namespace {

constexpr Detail page_detail{.rows = 50, .has_work = true};

/// The last point is the result itself, which a solve of no iterations has too.
std::string history_html(const History& history, const Result& result) {
  std::vector<Plot> plots;
  for (const char* label : {"Merit", "Violation", "ρ"}) plots.push_back({"iteration", label, {}, true});
  const auto add = [&](double step, Real merit, Real violation, ByKind rho, bool is_interior) {
    plots[0].points.push_back({step, merit, is_interior});
    plots[1].points.push_back({step, violation, is_interior});
    plots[2].points.push_back({step, std::max(rho.g, rho.b), is_interior});
  };
  double last = 0;
  for (const auto& [step, progress] : history.samples()) {
    last = static_cast<double>(step);
    add(last, progress.merit, progress.violation, progress.rho, progress.phase == Progress::Phase::interior);
  }
  add(last, result.merit, result.violation.g + result.violation.b, result.rho, false);
  return plots_html(
      "Progress",
      "Interior-point steps are shaded. A gap is where the violation alone was minimised, as if ρ were infinite.",
      plots);
}

std::string page(const Report& found, const std::string& plots) {
  std::string body = "<dl>";
  for (const auto& [name, value] : found.figures) body += fmt::format("<dt>{}</dt><dd>{}</dd>", name, escaped(value));
  body += "</dl>\n";
  for (const Table& table : found.tables) body += table_html(table);
  const std::string_view kind = is_solved(found.status) ? "solved" : is_claim(found.status) ? "proved" : "open";
  return page_html(to_string(found.status), found.message, found.problem, kind, body + plots);
}

}  // namespace

std::string to_html(const Result& result, const Problem& problem, const History& history) {
  return page(report_on(result, problem, page_detail), history_html(history, result));
}

std::string to_html(const Explanation& explanation, const Problem& problem, const History& history) {
  return page(report_on(explanation, problem, page_detail), history_html(history, explanation.result));
}

std::string to_html(const Path& path, const Problem& problem) {
  std::vector<Plot> plots{{"violation", "Objective", {}}, {"ρ", "Violation", {}}, {"ρ", "Objective", {}}};
  const PathPoint* before = nullptr;
  for (const PathPoint& point : path.points) {
    plots[0].points.push_back({point.violation, point.objective});
    // The solution of an LP jumps at each point, where that of a QP slides to it.
    for (const PathPoint* at : {problem.is_linear() ? before : nullptr, &point}) {
      if (at == nullptr) continue;
      plots[1].points.push_back({point.rho, at->violation});
      plots[2].points.push_back({point.rho, at->objective});
    }
    before = &point;
  }
  return page(report_on(path, problem, page_detail),
              plots_html("Trade-off", "Each point solves the ℓ1 problem for one ρ.", plots));
}

}  // namespace l1qp
