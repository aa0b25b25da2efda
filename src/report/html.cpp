#include "report/html.hpp"

#include <fmt/core.h>

#include "report/phrases.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

// Every rule is within the one class, so that a notebook can show the page's body among its own.
constexpr std::string_view style = R"(
.l1qp { --faint: #8884; --accent: #2f7ed8; font: 15px/1.45 system-ui, sans-serif; max-width: 62rem; margin: 1.2rem auto }
.l1qp header { border-left: 6px solid; padding: .1rem 1rem } .l1qp header.solved { border-color: #2e9e5b }
.l1qp header.proved { border-color: #e08a1e } .l1qp header.open { border-color: #d6453d }
.l1qp h1 { margin: 0; font-size: 1.7rem } .l1qp h2 { margin: 1.4rem 0 .3rem; font-size: 1.15rem }
.l1qp p { margin: .3rem 0 } .l1qp :is(p, dd, h2, summary) { overflow-wrap: anywhere } .l1qp :is(.aside, dt) { opacity: .7 }
.l1qp .finding { font-size: 1.1rem } .l1qp dd { margin: 0 }
.l1qp dl { display: grid; grid-template-columns: max-content auto; gap: .15rem 1.2rem }
.l1qp details { border-top: 1px solid var(--faint); padding: .5rem 0 } .l1qp details:first-of-type { margin-top: 1.6rem }
.l1qp summary { cursor: pointer; font-weight: 600 } .l1qp .scroll { overflow-x: auto }
.l1qp table { border-collapse: collapse; font-variant-numeric: tabular-nums }
.l1qp :is(th, td) { padding: .2rem 1.2rem .2rem 0; text-align: left; vertical-align: top; white-space: nowrap;
  border-bottom: 1px solid var(--faint) }
.l1qp td:last-child:not(.number) { white-space: normal; min-width: 14rem } .l1qp .number { text-align: right }
.l1qp .plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(19rem, 100%), 1fr)); gap: 1rem }
.l1qp figure { margin: 0 } .l1qp figcaption { font-weight: 600 } .l1qp .diagram { display: block; max-width: 34rem; margin: .6rem 0 }
.l1qp svg text { font-size: 13px; fill: currentColor } .l1qp svg circle { fill: var(--accent) }
.l1qp .diagram rect { fill: Canvas; stroke: var(--accent); stroke-width: 2 } .l1qp .diagram text { fill: CanvasText }
.l1qp .diagram path { fill: none; stroke: #888 } .l1qp .grid { stroke: var(--faint) } .l1qp .shade { fill: #8882 }
.l1qp .line { fill: none; stroke: var(--accent); stroke-width: 2 } .l1qp .mark { stroke: #d6453d; stroke-dasharray: 4 3 }
.l1qp .s1 { --accent: #e08a1e } .l1qp .s2 { --accent: #2e9e5b } .l1qp .s3 { --accent: #b0459b } .l1qp .s4 { --accent: #888 }
.l1qp .hints { margin: .3rem 0; padding-left: 1.2rem; overflow-wrap: anywhere } .l1qp figcaption { overflow-wrap: anywhere }
.l1qp .map { display: grid; grid-template-columns: fit-content(30%) minmax(0, 1fr); gap: .15rem .4rem; font-size: 13px }
.l1qp .map svg { width: 100%; background: #8882; fill: var(--accent) } .l1qp .map div { display: flex; justify-content: space-between; min-width: 0 }
.l1qp .map .down { flex-direction: column; text-align: right } .l1qp .map .across { gap: 1rem }
.l1qp .map span { overflow: hidden; text-overflow: ellipsis; white-space: nowrap }
.l1qp input { font: inherit; margin: .3rem 0; max-width: 100% } .l1qp input ~ .scroll { max-height: 26rem; overflow-y: auto }
.l1qp .s5 { --accent: #d6453d }
)";

// The page's policy admits this script alone, by its SHA-256 hash, so the two must change together.
constexpr std::string_view filter_script =
    R"(for (const box of document.querySelectorAll(".l1qp input")) {
  const rows = [...box.parentNode.querySelectorAll("tr")].slice(1), texts = rows.map(row => row.textContent.toLowerCase());
  box.hidden = false;
  box.oninput = () => {
    const words = box.value.toLowerCase().split(" ");
    rows.forEach((row, k) => { row.hidden = !words.every(word => texts[k].includes(word)); });
  };
})";
constexpr std::string_view filter_hash = "sha256-WejJ/luAkobmPoLIJb6JjitlkgOgaMheblYmO37wySA=";

}  // namespace

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char character : printable_lines(text)) {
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
  std::string html;
  for (const std::string& hint : table.hints) html += fmt::format("<li>{}</li>", escaped(hint));
  if (!html.empty()) html = "<ul class=\"hints\">" + html + "</ul>\n";
  if (!table.note.empty()) html += fmt::format("<p class=\"finding\">{}</p>\n", escaped(table.note));
  if (!table.rows.empty()) {
    if (table.is_filtered)
      html += R"(<div><input type="search" placeholder="Filter" aria-label="Filter the rows" hidden>)";
    html += "<div class=\"scroll\"><table><tr>";
    for (std::size_t k = 0; k < table.columns.size(); ++k) html += cell("th", k, table.columns[k].title);
    for (const std::vector<std::string>& row : table.rows) {
      html += "</tr>\n<tr>";
      for (std::size_t k = 0; k < row.size(); ++k) html += cell("td", k, row[k]);
    }
    html += table.is_filtered ? "</tr></table></div></div>\n" : "</tr></table></div>\n";
  }
  if (table.omitted > 0)
    html += fmt::format("<p class=\"aside\">And {} more, which the JSON result has.</p>\n", table.omitted);
  if (!table.footnote.empty()) html += fmt::format("<p>{}</p>\n", escaped(table.footnote));
  return table.is_folded ? folded_html(table.title, html) : fmt::format("<h2>{}</h2>\n{}", escaped(table.title), html);
}

std::string folded_html(std::string_view title, const std::string& body) {
  return body.empty() ? "" : fmt::format("<details><summary>{}</summary>\n{}</details>\n", escaped(title), body);
}

/// A row of boxes for each role.
std::string diagram_html(const Diagram& diagram) {
  constexpr double full_width = 480;
  constexpr double box_height = 42;
  constexpr double row_height = 68;
  constexpr double letter_width = 7.2;
  struct Place {
    double x;
    double y;
    double width;
  };
  if (diagram.boxes.size() < 2) return "";
  std::vector<Place> places;
  double y = 2 - row_height;
  for (std::size_t first = 0, end = 0; first < diagram.boxes.size(); first = end) {
    while (end < diagram.boxes.size() && diagram.boxes[end].role == diagram.boxes[first].role) ++end;
    y += row_height;
    const double slot = full_width / static_cast<double>(end - first);
    for (std::size_t k = first; k < end; ++k)
      places.push_back({slot * (static_cast<double>(k - first) + 0.5), y, std::min(slot - 16, 220.0)});
  }
  std::string svg;
  for (const auto& [from, to] : diagram.links) {
    const Place& a = places[from];
    const Place& b = places[to];
    // A line that passes a row bends round its boxes.
    const double bend = b.y - a.y > 1.5 * row_height ? (a.x + b.x > full_width ? 1 : -1) * full_width / 2 : 0;
    svg += fmt::format(R"(<path d="M{:.0f} {}Q{:.0f} {} {:.0f} {}"/>)", a.x, a.y + box_height / 2,
                       std::clamp((a.x + b.x) / 2 + 1.4 * bend, -100.0, full_width + 100), (a.y + b.y + box_height) / 2,
                       b.x, b.y + box_height / 2);
  }
  for (std::size_t k = 0; k < places.size(); ++k) {
    const auto& [name, remark, role] = diagram.boxes[k];
    const Place& at = places[k];
    svg += fmt::format(
        R"(<g class="s{}" text-anchor="middle"><title>{}</title><rect x="{:.0f}" y="{}" width="{:.0f}" height="{}" rx="6"/><text x="{:.0f}" y="{}" font-weight="600">{}</text><text x="{:.0f}" y="{}">{}</text></g>)",
        std::array{1, 4, 0}.at(static_cast<std::size_t>(role)), escaped(name), at.x - at.width / 2, at.y, at.width,
        box_height, at.x, at.y + (remark.empty() ? 26 : 18),
        escaped(shortened(name, static_cast<int>(at.width / letter_width))), at.x, at.y + 34, escaped(remark));
  }
  return fmt::format(
             R"(<svg class="diagram" viewBox="0 0 {} {}" role="img" aria-label="The families in the conflict">{}</svg>)",
             full_width, y + box_height + 2, svg) +
         '\n';
}

std::string plots_html(std::string_view title, std::string_view note, const std::vector<Plot>& plots) {
  std::string figures;
  for (const Plot& plot : plots) {
    const std::string svg = to_svg(plot);
    if (!svg.empty()) figures += fmt::format("<figure><figcaption>{}</figcaption>{}</figure>\n", plot.y_label, svg);
  }
  if (figures.empty()) return "";
  return fmt::format("{}<p class=\"aside\">{}</p>\n<div class=\"plots\">\n{}</div>\n",
                     title.empty() ? "" : fmt::format("<h2>{}</h2>\n", title), note, figures);
}

std::string page_html(std::string_view title, std::string_view message, std::string_view subject, std::string_view kind,
                      std::string_view body, std::string_view source) {
  const bool has_filter = body.find("<input") != std::string_view::npos;
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta name="color-scheme" content="light dark">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'{7}">
<title>{0}: {1}</title><style>{2}</style></head><body><div class="l1qp">
<header class="{3}"><h1>{0}</h1><p>{4}</p><p class="aside">{1}</p><p class="aside">{6}</p></header>
{5}</div>{8}</body></html>
)",
                     escaped(title), escaped(subject), style, kind, escaped(message), body, escaped(source),
                     has_filter ? fmt::format("; script-src '{}'", filter_hash) : "",
                     has_filter ? fmt::format("<script>{}</script>", filter_script) : "");
}

}  // namespace l1qp
