#include "report/plain_text.hpp"

#include <fmt/core.h>

namespace l1qp {
namespace {

std::string labelled(std::string_view label, std::string_view text) { return fmt::format("{:<11} {}\n", label, text); }

}  // namespace

std::string plain_text(const Table& table) {
  std::string text = '\n' + table.title + '\n';
  if (!table.note.empty()) text += "  " + table.note + '\n';
  if (table.rows.empty()) return text;

  std::vector<std::vector<std::string>> lines(1);
  for (const Table::Column& column : table.columns) lines[0].push_back(column.title);
  lines.insert(lines.end(), table.rows.begin(), table.rows.end());
  std::vector<std::size_t> widths(table.columns.size());
  for (const std::vector<std::string>& line : lines) {
    for (std::size_t k = 0; k < line.size(); ++k) widths[k] = std::max(widths[k], line[k].size());
  }
  for (const std::vector<std::string>& line : lines) {
    for (std::size_t k = 0; k < line.size(); ++k) {
      text += table.columns[k].is_numeric ? fmt::format("  {:>{}}", line[k], widths[k])
                                          : fmt::format("  {:<{}}", line[k], k + 1 < line.size() ? widths[k] : 1);
    }
    text += '\n';
  }
  return table.omitted > 0 ? text + fmt::format("  and {} more; -vv lists them all\n", table.omitted) : text;
}

std::string plain_text(const Report& report_on) {
  std::string text = labelled("Problem", report_on.problem);
  text += labelled("Status", fmt::format("{}: {}", to_string(report_on.status), report_on.message));
  for (const auto& [label, figure] : report_on.figures) text += labelled(label, figure);
  for (const Table& table : report_on.tables) text += plain_text(table);
  return text;
}

}  // namespace l1qp
