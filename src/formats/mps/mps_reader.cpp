#include <map>

#include <fmt/core.h>

#include "formats/draft.hpp"
#include "formats/formats.hpp"
#include "formats/mps/mps_records.hpp"
#include "formats/mps/mps_row.hpp"
#include "formats/name_table.hpp"
#include "formats/number.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

/// Undoes the last rows that l1qp writes for the upper limits of ranges, unless somebody has changed them.
void join_split_rows(Draft& draft) {
  const int m = length(draft.rows);
  int first = m;
  while (first > 0 && draft.rows[first - 1].name.starts_with(range_prefix)) --first;
  if (first == m) return;
  SparseMatrix by_rows(length(draft.columns), m);
  std::vector<Triplet> transposed;
  for (const Triplet& entry : draft.entries) transposed.emplace_back(entry.col(), entry.row(), entry.value());
  by_rows.setFromTriplets(transposed.begin(), transposed.end());
  std::vector<int> owners;
  for (int i = first; i < m; ++i) {
    const Real number = parse_number(std::string_view(draft.rows[i].name).substr(range_prefix.size())).value_or(0);
    if (!(number >= 1 && number <= first)) return;
    const int owner = static_cast<int>(number) - 1;
    const bool is_new = owners.empty() || owner > owners.back();
    if (!is_new || draft.rows[i].lower > -infinity || draft.rows[owner].upper < infinity ||
        (by_rows.col(i) - by_rows.col(owner)).cwiseAbs().sum() != 0)
      return;
    owners.push_back(owner);
  }
  for (int i = first; i < m; ++i) draft.rows[owners[i - first]].upper = draft.rows[i].upper;
  draft.rows.resize(first);
  std::erase_if(draft.entries, [&](const Triplet& entry) { return entry.row() >= first; });
}

class MpsReader {
 public:
  MpsReader(std::string_view text, MpsLayout layout, Warnings& warnings)
      : records_(text, layout), warnings_(warnings) {}

  Problem read() && {
    bool has_ended = false;
    while (records_.next()) {
      // Some collections put the quadratic part after ENDATA, with a NAME and an ENDATA of its own.
      if (has_ended && !records_.is_header() && records_.section() == MpsSection::end) break;
      has_ended = records_.section() == MpsSection::end;
      if (!has_ended && !records_.is_header() && records_.is_last_line()) break;
      drop_comment();
      if (!fields().empty()) read_record();
    }
    if (records_.line() == 0) throw ParseError(1, "the file is empty");
    if (!has_ended) fail("the file ends without ENDATA; is it cut off?");
    check_confirmed();
    if (draft_.columns.empty()) fail("the problem has no variables: COLUMNS is missing or empty");
    if (objective_name_ && objective_ < 0) {
      throw ParseError(objective_name_->second,
                       fmt::format("OBJNAME names \"{:.80}\", which is not an N row", objective_name_->first));
    }
    settle_sense();
    for (Draft::Column& column : draft_.columns) {
      if (column.is_integer && column.line == 0) column.upper = 1;  // a marked variable with no bounds is binary
    }
    for (int row = 0; row < length(rows_); ++row) {
      const auto [lower, upper] = rows_[row].limits();
      if (row != objective_) draft_.rows.push_back({std::string(row_names_[row]), lower, upper, rows_[row].line});
    }
    if (objective_ >= 0 && rows_[objective_].rhs) draft_.constant = -*rows_[objective_].rhs;
    draft_.take_back_constant();
    join_split_rows(draft_);
    return std::move(draft_).build(warnings_);
  }

 private:
  struct Row : MpsRow {
    int line;              // of the last record that set its limits
    int last_column = -1;  // with an entry in this row
  };

  [[nodiscard]] const std::vector<std::string_view>& fields() const { return records_.fields(); }
  [[noreturn]] void fail(const std::string& cause) const { throw ParseError(records_.line(), cause); }

  void expect_fields(std::initializer_list<int> counts, std::string_view form) const {
    if (std::ranges::find(counts, length(fields())) != counts.end()) return;
    fail(fmt::format("expected {}, but the line has {} field{}", form, fields().size(),
                     fields().size() == 1 ? "" : "s"));
  }

  [[nodiscard]] Real number(std::string_view text) const { return read_number(text, records_.line()); }
  [[nodiscard]] Real finite_number(std::string_view text) const {
    const Real value = number(text);
    if (std::isinf(value)) fail(fmt::format("\"{:.40}\" is infinite, which only a bound may be", text));
    return value;
  }
  [[nodiscard]] int find_row(std::string_view name) const {
    if (const std::optional<int> index = row_names_.find(name)) return *index;
    fail(fmt::format("row \"{:.80}\" is not in ROWS{}", name, row_names_.suggestion(name)));
  }
  /// HiGHS leaves a variable that is only in H out of COLUMNS, and OR-Tools one that has only bounds. A misspelt name
  /// looks the same. So unless a diagonal entry of H confirms it, or both bounds and an entry, it gets a warning if it
  /// has bounds, and is a fault if not.
  int find_column(std::string_view name) {
    const auto [index, is_new] = column_names_.insert(name);
    if (is_new) {
      draft_.columns.push_back({.name = std::string(name)});
      unconfirmed_.emplace(index, records_.line());
    }
    return index;
  }
  void check_confirmed() const {
    for (const auto& [index, line] : unconfirmed_) {
      const bool has_bounds = draft_.columns[index].line > 0;
      if (has_bounds && index != unconfirmed_.begin()->first) continue;
      const std::string cause = fmt::format("variable \"{:.80}\" is not in COLUMNS{}", column_names_[index],
                                            has_bounds ? ", so it has nothing but bounds" : "") +
                                column_names_.suggestion(column_names_[index]);
      if (!has_bounds) throw ParseError(line, cause);
      warnings_.warn("unused", line, cause);
    }
  }

  /// A later field that starts with a dollar sign begins a comment, unless it is a name.
  void drop_comment() {
    for (std::size_t k = 2; k < fields().size(); ++k) {
      const std::string_view field = fields()[k];
      if (field[0] == '$' && !row_names_.find(field) && !column_names_.find(field)) return records_.drop_fields_from(k);
    }
  }

  void read_record() {
    switch (records_.section()) {
      case MpsSection::name:
        if (!records_.is_header()) fail("expected ROWS after NAME");
        if (draft_.name.empty()) draft_.name = fields()[0];
        return;
      case MpsSection::sense:
        return read_sense();
      case MpsSection::objective_name:
        if (!rows_.empty()) fail("OBJNAME must come before ROWS");
        objective_name_ = {fields()[0], records_.line()};
        return;
      case MpsSection::rows:
        return read_row();
      case MpsSection::columns:
        return read_column();
      case MpsSection::rhs:
        return read_limits("RHS");
      case MpsSection::ranges:
        return read_limits("RANGES");
      case MpsSection::bounds:
        return read_bound();
      default:
        return read_quadratic();
    }
  }

  void read_sense() {
    sense_ = parse_sense(fields()[0]);
    if (!sense_) fail(fmt::format("OBJSENSE must be MIN or MAX, not \"{:.40}\"", fields()[0]));
  }

  void settle_sense() {
    const std::optional<Sense> commented = parse_sense(records_.commented_sense());
    if (!sense_ && commented == Sense::maximize)
      warnings_.warn("sense", 1, "the objective is maximised, as the comment *SENSE says; some programs ignore it");
    draft_.sense = sense_.value_or(commented.value_or(Sense::minimize));
  }

  void read_row() {
    expect_fields({2}, "a row's type and name");
    const std::string kind = to_upper(fields()[0]);
    const std::string_view name = fields()[1];
    if (kind != "N" && kind != "E" && kind != "L" && kind != "G") {
      fail(fmt::format("the row type must be N, E, L or G, not \"{:.40}\"", fields()[0]));
    }
    if (!row_names_.insert(name).second) fail(fmt::format("row \"{:.80}\" is already in ROWS", name));
    if (kind == "N" && objective_ < 0 && (!objective_name_ || objective_name_->first == name))
      objective_ = length(rows_);
    rows_.push_back({{kind[0]}, records_.line()});
  }

  void read_column() {
    if (fields().size() == 3 && fields()[1].starts_with('\'') && to_upper(fields()[1]) == "'MARKER'") {
      const std::string kind = to_upper(fields()[2]);
      if (kind != "'INTORG'" && kind != "'INTEND'")
        fail(fmt::format("l1qp does not know the marker {:.40}", fields()[2]));
      is_marked_ = kind == "'INTORG'";
      return warnings_.meet_integers(records_.line(), "this marker");
    }
    expect_fields({3, 5}, "a variable, then one or two pairs of a row and a value");
    if (draft_.columns.empty() || fields()[0] != column_names_[column_]) {
      column_ = column_names_.insert(fields()[0]).first;
      if (column_ < length(draft_.columns)) {
        draft_.entries_line = records_.line();
      } else {
        draft_.columns.push_back({.name = std::string(fields()[0]), .is_integer = is_marked_});
      }
    }
    for (std::size_t k = 1; k < fields().size(); k += 2) {
      const int row = find_row(fields()[k]);
      const Real value = finite_number(fields()[k + 1]);
      if (std::exchange(rows_[row].last_column, column_) == column_) {
        warnings_.warn(
            "duplicate", records_.line(),
            fmt::format("\"{}\" has two entries in row \"{}\"; such entries are summed", fields()[0], fields()[k]));
      }
      if (row == objective_) {
        draft_.columns[column_].add_cost(value);
      } else {
        draft_.entries.emplace_back(objective_ >= 0 && row > objective_ ? row - 1 : row, column_, value);
      }
    }
  }

  bool is_in_first_set(std::string_view section, std::string_view set) {
    const std::string_view first = first_set_.try_emplace(section, set).first->second;
    if (first == set) return true;
    warnings_.warn(section, records_.line(),
                   fmt::format("{} has several sets; only the first, \"{}\", is used", section, first));
    return false;
  }

  void read_limits(std::string_view section) {
    expect_fields({2, 3, 4, 5}, "a set's name, then one or two pairs of a row and a value");
    const std::size_t first = fields().size() % 2;
    if (first == 1 && !is_in_first_set(section, fields()[0])) return;
    for (std::size_t k = first; k < fields().size(); k += 2) {
      const int index = find_row(fields()[k]);
      Row& row = rows_[index];
      const bool is_range = records_.section() == MpsSection::ranges;
      if (is_range ? row.range.has_value() : row.rhs.has_value())
        warnings_.warn("repeated", records_.line(),
                       fmt::format("row \"{}\" is in {} twice; the later value counts", fields()[k], section));
      const Real value = index == objective_ ? finite_number(fields()[k + 1]) : number(fields()[k + 1]);
      if (is_range) {
        row.range = MpsRow::Range::read(fields()[k + 1], value);
      } else {
        row.rhs = value;
      }
      if (is_range && row.kind == 'E' && value != 0)
        warnings_.warn("range", records_.line(),
                       fmt::format("the equality \"{}\" has a range, so it runs from its RHS to its RHS {} {}",
                                   fields()[k], value < 0 ? '-' : '+', std::abs(value)));
      row.line = records_.line();
    }
  }

  /// Three fields are ambiguous: the set's name may be missing, and a type that needs no value may still have one.
  [[nodiscard]] bool bound_names_set(bool needs_value) const {
    if (fields().size() != 3) return fields().size() == 4;
    const bool ends_in_variable = column_names_.find(fields()[2]).has_value();
    const bool ends_in_number = parse_number(fields()[2]).has_value();
    return needs_value ? ends_in_variable && !ends_in_number : ends_in_variable || !ends_in_number;
  }

  void read_bound() {
    const std::string kind = to_upper(fields()[0]);
    const bool has_value = kind == "LO" || kind == "UP" || kind == "FX" || kind == "LI" || kind == "UI";
    if (kind == "SC" || kind == "SI") refuse_feature(records_.line(), "semi-continuous variables");
    if (!has_value && kind != "FR" && kind != "MI" && kind != "PL" && kind != "BV") {
      fail(fmt::format("the bound type must be LO, UP, FX, FR, MI or PL, not \"{:.40}\"", fields()[0]));
    }
    if (has_value) expect_fields({3, 4}, "a bound's type, set, variable and value");
    expect_fields({2, 3, 4}, "a bound's type, set and variable");
    if (kind == "LI" || kind == "UI" || kind == "BV")
      warnings_.meet_integers(records_.line(), "the bound type " + kind);

    const bool names_set = bound_names_set(has_value);
    if (names_set && has_value && fields().size() == 3)
      fail(fmt::format("the bound on \"{}\" has no value", fields()[2]));
    if (names_set && !is_in_first_set("BOUNDS", fields()[1])) return;
    Draft::Column& column = draft_.columns[find_column(fields()[names_set ? 2 : 1])];
    column.line = records_.line();
    column.is_integer = column.is_integer || kind == "LI" || kind == "UI" || kind == "BV";
    if (kind == "LO" || kind == "LI" || kind == "FX") column.lower = number(fields().back());
    if (kind == "UP" || kind == "UI" || kind == "FX") column.upper = number(fields().back());
    if (kind == "FR" || kind == "MI") column.lower = -infinity;
    if (kind == "FR" || kind == "PL") column.upper = infinity;
    if (kind == "BV") std::tie(column.lower, column.upper) = std::pair(Real(0), Real(1));
  }

  /// QUADOBJ and QSECTION list one triangle of H. QMATRIX lists both, so each entry is half of its pair.
  void read_quadratic() {
    if (records_.is_header()) {
      if (find_row(fields()[0]) != objective_)
        refuse_feature(records_.line(), "quadratic constraints (QSECTION of a row)");
      return;
    }
    expect_fields({3, 5}, "two variables and a value");
    const int j = find_column(fields()[0]);
    for (std::size_t k = 1; k < fields().size(); k += 2) {
      const int i = find_column(fields()[k]);
      const Real value = finite_number(fields()[k + 1]);
      for (const int named : {i, j}) {
        if (i == j || draft_.columns[named].line > 0) unconfirmed_.erase(named);
      }
      const bool is_whole = records_.section() == MpsSection::matrix;
      (is_whole ? draft_.whole : draft_.triangle)
          .emplace_back(is_whole ? i : std::max(i, j), is_whole ? j : std::min(i, j), value);
    }
    if (draft_.quadratic_line == 0) draft_.quadratic_line = records_.line();
  }

  MpsRecords records_;
  Warnings& warnings_;
  Draft draft_;
  NameTable row_names_;
  NameTable column_names_;
  std::vector<Row> rows_;
  int objective_ = -1;
  std::optional<Sense> sense_;
  std::optional<std::pair<std::string_view, int>> objective_name_;  // and its line
  int column_ = 0;
  bool is_marked_ = false;          // as integer
  std::map<int, int> unconfirmed_;  // variables, and the lines that first named them
  std::map<std::string_view, std::string_view> first_set_;
};

}  // namespace

/// A file in fixed columns also reads as a free one, unless its names have blanks. If neither layout works, the one
/// that got further has found the real fault.
Problem read_mps(std::string_view text, Warnings& warnings) {
  const Warnings none_yet = warnings;
  std::optional<ParseError> furthest;
  for (const MpsLayout layout : {MpsLayout::free, MpsLayout::fixed}) {
    try {
      warnings = none_yet;
      return MpsReader(text, layout, warnings).read();
    } catch (const ParseError& error) {
      if (!furthest || error.line > furthest->line) furthest = error;
    }
  }
  throw ParseError(*furthest);
}

}  // namespace l1qp
