#include "report/plain_text.hpp"

#include <numeric>

#include <fmt/core.h>

#include "report/phrases.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

constexpr int line_width = 120;

/// After `lead` on the first line, and under the text on the others.
std::string wrapped(const std::string& lead, std::string_view given) {
  const std::string text = printable(given);
  const int room = line_width - length(lead);
  std::string lines = lead;
  int used = 0;
  for (std::size_t first = 0, end = 0; first < text.size(); first = end + 1) {
    end = std::min(text.find(' ', first), text.size());
    const std::string word = shortened(std::string_view(text).substr(first, end - first), room);
    if (used > 0 && used + 1 + width_of(word) > room) {
      lines += '\n' + std::string(lead.size(), ' ');
      used = 0;
    }
    lines += (used > 0 ? " " : "") + word;
    used += (used > 0 ? 1 : 0) + width_of(word);
  }
  return lines + '\n';
}

std::string labelled(std::string_view label, std::string_view text) {
  return wrapped(fmt::format("{:<11} ", label), text);
}

/// The widest columns of text give way until a line fits.
std::vector<int> column_widths(const Table& table, const std::vector<std::vector<std::string>>& lines) {
  std::vector<int> widths(table.columns.size());
  for (const std::vector<std::string>& line : lines) {
    for (std::size_t k = 0; k < line.size(); ++k) widths[k] = std::max(widths[k], width_of(line[k]));
  }
  if (table.is_unabridged) return widths;
  for (int& width : widths) width = std::min(width, line_width);
  while (std::accumulate(widths.begin(), widths.end(), 2 * length(widths)) > line_width)
    --*std::ranges::max_element(widths);
  return widths;
}

}  // namespace

std::string plain_text(const Table& table) {
  std::string text = '\n' + wrapped("", table.title);
  for (const std::string& hint : table.hints) text += wrapped("  ? ", hint);
  if (!table.note.empty()) text += wrapped("  ", table.note);
  std::vector<std::vector<std::string>> lines(table.rows.empty() ? 0 : 1);
  for (std::size_t k = 0; !lines.empty() && k < table.columns.size(); ++k) lines[0].push_back(table.columns[k].title);
  lines.insert(lines.end(), table.rows.begin(), table.rows.end());
  const std::vector<int> widths = column_widths(table, lines);
  for (const std::vector<std::string>& line : lines) {
    for (std::size_t k = 0; k < line.size(); ++k) {
      const std::string cell = shortened(printable(line[k]), widths[k]);
      const std::string padding(widths[k] - width_of(cell), ' ');
      text += "  " + (table.columns[k].is_numeric ? padding + cell : cell + padding);
    }
    text.erase(text.find_last_not_of(' ') + 1) += '\n';
  }
  if (table.omitted > 0) text += fmt::format("  and {} more; --all lists them\n", table.omitted);
  return table.footnote.empty() ? text : text + wrapped("  ", table.footnote);
}

std::string plain_text(const Report& report) {
  std::string text = labelled("Problem", report.problem);
  if (!report.source.empty()) text += labelled("File", report.source);
  text += labelled("Status", fmt::format("{}: {}", to_string(report.status), report.message));
  for (const auto& [label, figure] : report.figures) text += labelled(label, figure);
  for (const Table& table : report.tables) text += plain_text(table);
  if (!report.tables.empty() && !report.counters.empty()) text += '\n';
  for (const auto& [label, figure] : report.counters) text += labelled(label, figure);
  return text;
}

}  // namespace l1qp
