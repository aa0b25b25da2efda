#include <fmt/core.h>

#include <l1qp/report.hpp>

#include "report/html.hpp"
#include "report/index_map.hpp"

namespace l1qp {
namespace {

constexpr Detail page_detail{.rows = 30, .has_work = true, .is_page = true};

/// A result's rho is the least that suffices, and not the last that was used, so it is no point of these lines.
std::string history_html(const History& history) {
  std::vector<Plot> plots;
  for (const char* label : {"Merit", "Violation", "ρ"}) plots.push_back({"iteration", label, {}, true});
  for (const auto& [count, now] : history.samples()) {
    const auto step = static_cast<double>(count);
    const bool is_interior = now.phase == Progress::Phase::interior;
    plots[0].points.push_back({step, now.merit, is_interior});
    plots[1].points.push_back({step, now.violation, is_interior});
    plots[2].points.push_back({step, std::max(now.rho.g, now.rho.b), is_interior});
  }
  return plots_html(
      "", "Interior-point steps are shaded. A gap is where the violation alone was minimised, as if ρ were infinite.",
      plots);
}

std::string figures_html(const std::vector<std::pair<std::string, std::string>>& figures) {
  std::string list;
  for (const auto& [name, value] : figures) list += fmt::format("<dt>{}</dt><dd>{}</dd>", name, escaped(value));
  return list.empty() ? "" : "<dl>" + list + "</dl>\n";
}

/// The finding comes first, then the details, folded, and last the solver's own work.
std::string page(const Report& found, const std::string& lead, const std::string& progress) {
  const bool has_finding = !found.diagram.boxes.empty();
  std::string body = lead + (has_finding ? "" : figures_html(found.figures));
  std::string details;
  for (const Table& table : found.tables) {
    std::string html = table_html(table);
    if (has_finding && &table == found.tables.data())
      html.insert(std::min(html.find("<div"), html.size()), diagram_html(found.diagram));
    if (&table == found.tables.data()) html += maps_html(found.maps);
    (table.is_folded ? details : body) += html;
  }
  if (has_finding) body += figures_html(found.figures);
  body += details + folded_html("The solver's work", figures_html(found.counters) + progress);
  const std::string_view kind = is_solved(found.status) ? "solved" : is_claim(found.status) ? "proved" : "open";
  return page_html(to_string(found.status), found.message, found.problem, kind, body, found.source);
}

}  // namespace

std::string to_html(const Result& result, const Problem& problem, const History& history) {
  return page(report_on(result, problem, page_detail), "", history_html(history));
}

std::string to_html(const Explanation& explanation, const Problem& problem, const History& history) {
  return page(report_on(explanation, problem, page_detail), "", history_html(history));
}

std::string to_html(const Ranging& ranging, const Problem& problem) {
  return page(report_on(ranging, problem, page_detail), "", "");
}

std::string to_html(const LimitPath& path, const Problem& problem) {
  constexpr int chords = 8;  // of a curved piece
  const std::string label = path.first_value ? "limit" : "change of each limit";
  std::vector<Plot> plots{{label, "Objective", {}}, {label, "Violation", {}}};
  const Real origin = path.first_value.value_or(0);
  const LimitPath::Point* before = nullptr;
  for (const LimitPath::Point& point : path.points) {
    const bool is_shaded = before != nullptr && before->status == Status::infeasible;
    for (int k = 1; before != nullptr && before->is_exact && before->curvature != 0 && k < chords; ++k) {
      const Real step = (point.change - before->change) * k / chords;
      plots[0].points.push_back({origin + before->change + step,
                                 before->objective + step * (before->slope + step * before->curvature / 2), is_shaded});
    }
    const bool is_edge = before != nullptr && before->status != point.status;
    plots[0].points.push_back({origin + point.change, point.objective, is_shaded, is_edge});
    plots[1].points.push_back({origin + point.change, point.violation, is_shaded, is_edge});
    before = &point;
  }
  return page(
      report_on(path, problem, page_detail),
      plots_html("Path",
                 "Where the background is shaded, no point is feasible, and the objective is that of the best point.",
                 plots),
      "");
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
    if (point.same_until && !problem.is_linear()) {
      plots[1].points.push_back({*point.same_until, point.violation});
      plots[2].points.push_back({*point.same_until, point.objective});
    }
    before = &point;
  }
  return page(report_on(path, problem, page_detail),
              plots_html("Trade-off", "Each point solves the ℓ1 problem for one ρ.", plots), "");
}

}  // namespace l1qp
