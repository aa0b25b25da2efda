#include "report/html.hpp"

#include <fmt/core.h>

namespace l1qp {
namespace {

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
.mark { stroke: #d6453d; stroke-dasharray: 4 3 }
.s1 { --accent: #e08a1e } .s2 { --accent: #2e9e5b } .s3 { --accent: #b0459b } .s4 { --accent: #888 }
)";

}  // namespace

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

std::string page_html(std::string_view title, std::string_view message, std::string_view subject, std::string_view kind,
                      std::string_view body) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}: {1}</title><style>{2}</style></head><body>
<header class="{3}"><h1>{0}</h1><p>{4}</p><p class="aside">{1}</p></header>
{5}</body></html>
)",
                     escaped(title), escaped(subject), style, kind, escaped(message), body);
}

}  // namespace l1qp
