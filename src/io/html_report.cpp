#include <fmt/core.h>

#include <l1qp/report.hpp>

#include "io/findings.hpp"
#include "io/plot.hpp"

namespace l1qp {
namespace {

constexpr Detail page_detail{.rows = 50, .has_work = true};

constexpr std::string_view style = R"(
:root { color-scheme: light dark; --faint: #8884; --accent: #2f7ed8 }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
header { border-left: 6px solid; padding: .1rem 1rem }
header.solved { border-color: #2e9e5b } header.proved { border-color: #e08a1e } header.open { border-color: #d6453d }
h1 { margin: 0; font-size: 1.7rem } h2 { margin: 1.8rem 0 .3rem; font-size: 1.15rem }
p { margin: .3rem 0 } p, dd, td { overflow-wrap: anywhere } .aside, dt { opacity: .7 }
dl { display: grid; grid-template-columns: max-content auto; gap: .15rem 1.2rem } dd { margin: 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .2rem 1.4rem .2rem 0; text-align: left; vertical-align: top; border-bottom: 1px solid var(--faint) }
td:not(:last-child) { overflow-wrap: break-word; max-width: 22rem } .number { text-align: right; white-space: nowrap }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)); gap: 1rem }
figure { margin: 0 } figcaption { font-weight: 600 }
svg text { font-size: 12px; fill: currentColor } svg circle { fill: var(--accent) }
.grid { stroke: var(--faint) } .shade { fill: #8882 } .line { fill: none; stroke: var(--accent); stroke-width: 2 }
)";

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char character : text) {
    const bool is_markup = std::string_view("<>&\"'").find(character) != std::string_view::npos;
    safe += is_markup ? fmt::format("&#{};", static_cast<int>(character)) : std::string{character};
  }
  return safe;
}

std::string table_html(const Table& table) {
  const auto cell = [&](std::string_view tag, std::size_t column, const std::string& text) {
    return fmt::format("<{0}{1}>{2}</{0}>", tag, table.columns[column].is_numeric ? " class=\"number\"" : "",
                       escaped(text));
  };
  std::string html = fmt::format("<h2>{}</h2>\n", escaped(table.title));
  if (!table.note.empty()) html += fmt::format("<p>{}</p>\n", escaped(table.note));
  if (table.rows.empty()) return html;
  html += "<table><tr>";
  for (std::size_t k = 0; k < table.columns.size(); ++k) html += cell("th", k, table.columns[k].title);
  for (const std::vector<std::string>& row : table.rows) {
    html += "</tr>\n<tr>";
    for (std::size_t k = 0; k < row.size(); ++k) html += cell("td", k, row[k]);
  }
  html += "</tr></table>\n";
  if (table.omitted > 0)
    html += fmt::format("<p class=\"aside\">And {} more, which the JSON result has.</p>\n", table.omitted);
  return html;
}

std::string plots_html(std::string_view title, std::string_view note, const std::vector<Plot>& plots) {
  std::string figures;
  for (const Plot& plot : plots) {
    const std::string svg = to_svg(plot);
    if (!svg.empty()) figures += fmt::format("<figure><figcaption>{}</figcaption>{}</figure>\n", plot.y_label, svg);
  }
  if (figures.empty()) return "";
  return fmt::format("<h2>{}</h2>\n<p class=\"aside\">{}</p>\n<div class=\"plots\">\n{}</div>\n", title, note, figures);
}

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

std::string page(const Findings& found, const std::string& plots) {
  std::string html = fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}: {1}</title><style>{2}</style></head><body>
<header class="{3}"><h1>{0}</h1><p>{4}</p><p class="aside">{1}</p></header>
<dl>)",
                                 to_string(found.status), escaped(found.problem), style,
                                 is_solved(found.status)  ? "solved"
                                 : is_claim(found.status) ? "proved"
                                                          : "open",
                                 escaped(found.message));
  for (const auto& [label, text] : found.figures) html += fmt::format("<dt>{}</dt><dd>{}</dd>\n", label, escaped(text));
  html += "</dl>\n";
  for (const Table& table : found.tables) html += table_html(table);
  return html + plots + "</body></html>\n";
}

}  // namespace

std::string to_html(const Result& result, const Problem& problem, const History& history) {
  return page(findings(result, problem, page_detail), history_html(history, result));
}

std::string to_html(const Explanation& explanation, const Problem& problem, const History& history) {
  return page(findings(explanation, problem, page_detail), history_html(history, explanation.result));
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
  return page(findings(path, problem, page_detail),
              plots_html("Trade-off", "Each point solves the ℓ1 problem for one ρ.", plots));
}

}  // namespace l1qp
