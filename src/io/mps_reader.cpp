#include <map>

#include <fmt/core.h>

#include <l1qp/io.hpp>

#include "io/mps_draft.hpp"
#include "io/mps_records.hpp"
#include "io/name_table.hpp"
#include "io/number.hpp"
#include "io/text.hpp"
#include "io/text_file.hpp"
#include "model/numeric.hpp"

namespace l1qp {
namespace {

class MpsReader {
 public:
  MpsReader(std::string_view text, MpsLayout layout, bool relax_integers)
      : records_(text, layout), relax_integers_(relax_integers) {}

  Problem read() {
    bool has_ended = false;
    while (records_.next()) {
      // Some collections put the quadratic part after ENDATA, with a NAME and an ENDATA of its own.
      if (has_ended && !records_.is_header() && records_.section() == MpsSection::end) break;
      has_ended = records_.section() == MpsSection::end;
      if (!has_ended && !records_.is_header() && records_.is_last_line()) break;
      if (!fields().empty()) read_record();
    }
    if (records_.line() == 0) throw MpsError(1, "the file is empty");
    if (!has_ended) fail("the file ends without ENDATA; is it cut off?");
    if (draft_.columns.empty()) fail("the problem has no variables: COLUMNS is missing or empty");
    if (objective_name_ && draft_.objective < 0) {
      throw MpsError(objective_name_->second,
                     fmt::format("OBJNAME names \"{:.80}\", which is not an N row", objective_name_->first));
    }
    return draft_.build();
  }

  [[nodiscard]] const std::vector<MpsDraft::Warning>& warnings() const { return draft_.warnings; }

 private:
  [[nodiscard]] const std::vector<std::string_view>& fields() const { return records_.fields(); }
  [[noreturn]] void fail(const std::string& cause) const { throw MpsError(records_.line(), cause); }

  void expect_fields(std::initializer_list<int> counts, std::string_view form) const {
    if (std::ranges::find(counts, length(fields())) != counts.end()) return;
    fail(fmt::format("expected {}, but the line has {} field{}", form, fields().size(),
                     fields().size() == 1 ? "" : "s"));
  }

  [[nodiscard]] Real number(std::string_view text) const {
    if (const std::optional<Real> value = parse_number(text)) return *value;
    fail(fmt::format("\"{:.40}\" is not a number{}", text,
                     text.find(',') != std::string_view::npos ? "; use a decimal point, and no comma" : ""));
  }
  [[nodiscard]] Real finite_number(std::string_view text) const {
    const Real value = number(text);
    if (std::isinf(value)) fail(fmt::format("\"{:.40}\" is infinite, which only a bound may be", text));
    return value;
  }
  [[nodiscard]] int find_row(std::string_view name) const {
    if (const std::optional<int> index = draft_.row_names.find(name)) return *index;
    fail(fmt::format("row \"{:.80}\" is not in ROWS{}", name, draft_.row_names.suggestion(name)));
  }
  [[nodiscard]] int find_column(std::string_view name) const {
    if (const std::optional<int> index = draft_.column_names.find(name)) return *index;
    fail(fmt::format("variable \"{:.80}\" is not in COLUMNS{}", name, draft_.column_names.suggestion(name)));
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
        if (!draft_.rows.empty()) fail("OBJNAME must come before ROWS");
        objective_name_ = {fields()[0], records_.line()};
        return;
      case MpsSection::rows:
        return read_row();
      case MpsSection::columns:
        return read_column();
      case MpsSection::rhs:
        return read_limits("RHS", &MpsDraft::Row::rhs);
      case MpsSection::ranges:
        return read_limits("RANGES", &MpsDraft::Row::range);
      case MpsSection::bounds:
        return read_bound();
      default:
        return read_quadratic();
    }
  }

  void read_sense() {
    const std::string word = to_upper(fields()[0]);
    if (word == "MAX" || word == "MAXIMIZE" || word == "MAXIMISE") {
      draft_.sense = Sense::maximize;
    } else if (word != "MIN" && word != "MINIMIZE" && word != "MINIMISE") {
      fail(fmt::format("OBJSENSE must be MIN or MAX, not \"{:.40}\"", fields()[0]));
    }
  }

  void read_row() {
    expect_fields({2}, "a row's type and name");
    const std::string kind = to_upper(fields()[0]);
    const std::string_view name = fields()[1];
    if (kind != "N" && kind != "E" && kind != "L" && kind != "G") {
      fail(fmt::format("the row type must be N, E, L or G, not \"{:.40}\"", fields()[0]));
    }
    if (!draft_.row_names.insert(name).second) fail(fmt::format("row \"{:.80}\" is already in ROWS", name));
    if (kind == "N" && draft_.objective < 0 && (!objective_name_ || objective_name_->first == name))
      draft_.objective = length(draft_.rows);
    draft_.rows.push_back({.kind = kind[0], .rhs = {}, .range = {}, .line = records_.line()});
  }

  void refuse_integers(std::string_view mark) {
    if (!relax_integers_) {
      fail(
          fmt::format("{} makes variables integer, and l1qp solves only continuous problems; pass --relax-integers to "
                      "take them as continuous",
                      mark));
    }
    draft_.warn("integers", records_.line(), "integer variables are taken as continuous");
  }

  void read_column() {
    if (fields().size() == 3 && fields()[1].starts_with('\'') && to_upper(fields()[1]) == "'MARKER'") {
      const std::string kind = to_upper(fields()[2]);
      if (kind != "'INTORG'" && kind != "'INTEND'")
        fail(fmt::format("l1qp does not know the marker {:.40}", fields()[2]));
      return refuse_integers("this marker");
    }
    expect_fields({3, 5}, "a variable, then one or two pairs of a row and a value");
    if (draft_.columns.empty() || fields()[0] != draft_.column_names[column_]) {
      column_ = draft_.column_names.insert(fields()[0]).first;
      if (column_ < length(draft_.columns)) draft_.scattered_line = records_.line();
      draft_.columns.resize(draft_.column_names.size());
    }
    for (std::size_t k = 1; k < fields().size(); k += 2) {
      const int row = find_row(fields()[k]);
      const Real value = finite_number(fields()[k + 1]);
      if (std::exchange(draft_.rows[row].last_column, column_) == column_) {
        draft_.warn(
            "duplicate", records_.line(),
            fmt::format("\"{}\" has two entries in row \"{}\"; such entries are summed", fields()[0], fields()[k]));
      }
      if (row == draft_.objective) {
        draft_.columns[column_].cost += value;
      } else {
        draft_.entries.emplace_back(draft_.constraint_number(row), column_, value);
      }
    }
  }

  bool is_in_first_set(std::string_view section, std::string_view set) {
    const std::string_view first = first_set_.try_emplace(section, set).first->second;
    if (first == set) return true;
    draft_.warn(section, records_.line(),
                fmt::format("{} has several sets; only the first, \"{}\", is used", section, first));
    return false;
  }

  void read_limits(std::string_view section, std::optional<Real> MpsDraft::Row::*limit) {
    expect_fields({2, 3, 4, 5}, "a set's name, then one or two pairs of a row and a value");
    const std::size_t first = fields().size() % 2;
    if (first == 1 && !is_in_first_set(section, fields()[0])) return;
    for (std::size_t k = first; k < fields().size(); k += 2) {
      const int index = find_row(fields()[k]);
      MpsDraft::Row& row = draft_.rows[index];
      if (row.*limit)
        draft_.warn("repeated", records_.line(),
                    fmt::format("row \"{}\" is in {} twice; the later value counts", fields()[k], section));
      row.*limit = index == draft_.objective ? finite_number(fields()[k + 1]) : number(fields()[k + 1]);
      row.line = records_.line();
    }
  }

  /// Three fields are ambiguous: the set's name may be missing, and a type that needs no value may still have one.
  [[nodiscard]] bool bound_names_set(bool needs_value) const {
    if (fields().size() != 3) return fields().size() == 4;
    const bool ends_in_variable = draft_.column_names.find(fields()[2]).has_value();
    const bool ends_in_number = parse_number(fields()[2]).has_value();
    return needs_value ? ends_in_variable && !ends_in_number : ends_in_variable || !ends_in_number;
  }

  void read_bound() {
    const std::string kind = to_upper(fields()[0]);
    const bool has_value = kind == "LO" || kind == "UP" || kind == "FX" || kind == "LI" || kind == "UI";
    if (kind == "SC" || kind == "SI") fail("l1qp does not solve problems with semi-continuous variables");
    if (!has_value && kind != "FR" && kind != "MI" && kind != "PL" && kind != "BV") {
      fail(fmt::format("the bound type must be LO, UP, FX, FR, MI or PL, not \"{:.40}\"", fields()[0]));
    }
    if (has_value) expect_fields({3, 4}, "a bound's type, set, variable and value");
    expect_fields({2, 3, 4}, "a bound's type, set and variable");
    if (kind == "LI" || kind == "UI" || kind == "BV") refuse_integers("the bound type " + kind);

    const bool names_set = bound_names_set(has_value);
    if (names_set && has_value && fields().size() == 3)
      fail(fmt::format("the bound on \"{}\" has no value", fields()[2]));
    if (names_set && !is_in_first_set("BOUNDS", fields()[1])) return;
    MpsDraft::Column& column = draft_.columns[find_column(fields()[names_set ? 2 : 1])];
    column.line = records_.line();
    if (kind == "LO" || kind == "LI" || kind == "FX") column.lower = number(fields().back());
    if (kind == "UP" || kind == "UI" || kind == "FX") column.upper = number(fields().back());
    if (kind == "FR" || kind == "MI") column.lower = -infinity;
    if (kind == "FR" || kind == "PL") column.upper = infinity;
    if (kind == "BV") std::tie(column.lower, column.upper) = std::pair(Real(0), Real(1));
  }

  /// QUADOBJ and QSECTION list one triangle of H. QMATRIX lists both, so each entry is half of its pair.
  void read_quadratic() {
    if (records_.is_header()) {
      if (find_row(fields()[0]) != draft_.objective)
        fail("l1qp does not solve problems with quadratic constraints (QSECTION of a row)");
      return;
    }
    expect_fields({3, 5}, "two variables and a value");
    const int j = find_column(fields()[0]);
    for (std::size_t k = 1; k < fields().size(); k += 2) {
      const int i = find_column(fields()[k]);
      const Real value = finite_number(fields()[k + 1]);
      const bool is_whole = records_.section() == MpsSection::matrix;
      (is_whole ? draft_.whole : draft_.triangle)
          .emplace_back(is_whole ? i : std::max(i, j), is_whole ? j : std::min(i, j), value);
    }
    draft_.quadratic_line = std::min(draft_.quadratic_line, records_.line());
  }

  MpsRecords records_;
  bool relax_integers_;
  MpsDraft draft_;
  std::optional<std::pair<std::string_view, int>> objective_name_;  // and its line
  int column_ = 0;
  std::map<std::string_view, std::string_view> first_set_;
};

}  // namespace

/// A file in fixed columns also reads as a free one, unless its names have blanks. If neither layout works, the one
/// that got further has found the real fault.
Problem read(const std::filesystem::path& file, const ReadOptions& options) {
  const std::string text = read_text(file);
  std::optional<MpsError> furthest;
  for (const MpsLayout layout : {MpsLayout::free, MpsLayout::fixed}) {
    MpsReader reader(text, layout, options.relax_integers);
    try {
      Problem problem = reader.read();
      for (const auto& [line, warning] : reader.warnings()) {
        if (options.on_warning) options.on_warning(fmt::format("{}:{}: {}", file.string(), line, warning));
      }
      return problem;
    } catch (const MpsError& error) {
      if (!furthest || error.line > furthest->line) furthest = error;
    }
  }
  throw InputError(fmt::format("{}:{}: {}", file.string(), furthest->line, furthest->what()));
}

}  // namespace l1qp
