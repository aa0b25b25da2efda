#pragma once

#include <span>

#include "model/constraints.hpp"
#include "model/names.hpp"
#include "report/report.hpp"

namespace l1qp {

std::string figure(Real value, int significant_digits = 8);
/// "1 row", "2 rows"
std::string counted(std::int64_t count, std::string_view noun);
std::string duration(double seconds);
std::string problem_text(const Problem& problem);
/// The files that it came from, its weights, and any integer variables that were relaxed.
std::string source_text(const Problem& problem);
/// "a, b and c"
std::string in_a_sentence(const std::vector<std::string>& items);
/// In characters. One that is longer loses its middle.
int width_of(std::string_view text);
std::string shortened(std::string_view text, int width);

/// Writes constraints out as inequalities, with the user's names and numbers.
class Inequalities {
 public:
  explicit Inequalities(const Problem& problem);

  /// Without a copy; it lasts as long as this does.
  [[nodiscard]] std::string_view name(Constraint::Kind kind, int index) const;
  /// A'
  [[nodiscard]] const SparseMatrix& rows() const { return rows_; }

  [[nodiscard]] std::string text(const Constraint& constraint, int most_terms = 1) const;
  /// ">=", "<=" or "="
  [[nodiscard]] std::string_view relation(const Constraint& constraint) const;
  [[nodiscard]] std::vector<int> variables(const Constraint& constraint) const;
  [[nodiscard]] Table table(std::string title, std::string note, const std::vector<Constraint>& constraints,
                            int most_rows) const;

 private:
  const Problem& problem_;
  SparseMatrix rows_;
  std::vector<std::string> row_names_;  // only if the problem has none
  std::vector<std::string> column_names_;
};

/// Adds `make_row` of each item, up to `most_rows`, and counts the rest.
template <class Items, class MakeRow>
Table filled(Table table, const Items& items, int most_rows, MakeRow make_row) {
  const int shown = std::min(length(items), most_rows);
  for (const auto& item : std::span(items).first(shown)) table.rows.push_back(make_row(item));
  table.omitted = length(items) - shown;
  table.is_unabridged = most_rows == Detail::everything;
  return table;
}

inline Table empty_table(std::string title, std::string note, std::vector<Table::Column> columns = {}) {
  return {.title = std::move(title), .note = std::move(note), .columns = std::move(columns), .rows = {}};
}

}  // namespace l1qp
