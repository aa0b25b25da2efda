#include <map>

#include <fmt/core.h>

#include <l1qp/io.hpp>

#include "io/mps_records.hpp"
#include "io/name_table.hpp"
#include "io/number.hpp"
#include "io/text_file.hpp"
#include "model/numeric.hpp"

namespace l1qp {
namespace {

struct Warning {
  int line;
  std::string text;
};

struct Row {
  char kind;
  std::optional<Real> rhs;
  std::optional<Real> range;
  int line;              // of the last record that set its limits
  int last_column = -1;  // with an entry in this row
};

struct Column {
  Real cost = 0;
  std::optional<Real> lower;
  std::optional<Real> upper;
  int line = 0;  // of the last record that set its bounds
};

Real rounded_to_infinity(Real limit) { return std::abs(limit) >= infinite_limit ? limit * infinity : limit; }

std::pair<Real, Real> limits_of(const Row& row) {
  const Real rhs = rounded_to_infinity(row.rhs.value_or(0));
  const Real range = rounded_to_infinity(row.range.value_or(row.kind == 'E' ? 0 : infinity));
  const Real width = std::abs(range);
  if (row.kind == 'N') return {-infinity, infinity};
  if (row.kind == 'G' || (row.kind == 'E' && range >= 0)) return {rhs, width < infinity ? rhs + width : infinity};
  return {width < infinity ? rhs - width : -infinity, rhs};
}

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
    if (columns_.empty()) fail("the problem has no variables: COLUMNS is missing or empty");
    return build();
  }

  [[nodiscard]] const std::vector<Warning>& warnings() const { return warnings_; }

 private:
  [[nodiscard]] const std::vector<std::string_view>& fields() const { return records_.fields(); }
  [[noreturn]] void fail(const std::string& cause) const { throw MpsError(records_.line(), cause); }

  /// Only the first warning on each subject is kept.
  void warn(std::string_view subject, int line, const std::string& text) {
    if (warned_.insert(subject).second) warnings_.push_back({line, text});
  }

  void expect_fields(std::initializer_list<int> counts, std::string_view form) const {
    if (std::ranges::find(counts, length(fields())) != counts.end()) return;
    fail(fmt::format("expected {}, but the line has {} field{}", form, fields().size(), fields().size() == 1 ? "" : "s"));
  }

  [[nodiscard]] Real number(std::string_view text) const {
    if (const std::optional<Real> value = parse_number(text)) return *value;
    fail(fmt::format("\"{:.40}\" is not a number{}", text, text.find(',') != std::string_view::npos ? "; use a decimal point, and no comma" : ""));
  }
  [[nodiscard]] Real finite_number(std::string_view text) const {
    const Real value = number(text);
    if (std::isinf(value)) fail(fmt::format("\"{:.40}\" is infinite, which only a bound may be", text));
    return value;
  }
  [[nodiscard]] int find_row(std::string_view name) const {
    if (const std::optional<int> index = row_names_.find(name)) return *index;
    fail(fmt::format("row \"{:.80}\" is not in ROWS{}", name, row_names_.suggestion(name)));
  }
  [[nodiscard]] int find_column(std::string_view name) const {
    if (const std::optional<int> index = column_names_.find(name)) return *index;
    fail(fmt::format("variable \"{:.80}\" is not in COLUMNS{}", name, column_names_.suggestion(name)));
  }

  void read_record() {
    switch (records_.section()) {
      case MpsSection::name:
        if (!records_.is_header()) fail("expected ROWS after NAME");
        if (problem_.name.empty()) problem_.name = fields()[0];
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
        return read_limits("RHS", &Row::rhs);
      case MpsSection::ranges:
        return read_limits("RANGES", &Row::range);
      case MpsSection::bounds:
        return read_bound();
      default:
        return read_quadratic();
    }
  }

  void read_sense() {
    const std::string word = to_upper(fields()[0]);
    if (word == "MAX" || word == "MAXIMIZE" || word == "MAXIMISE") {
      problem_.sense = Sense::maximize;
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
    if (!row_names_.insert(name).second) fail(fmt::format("row \"{:.80}\" is already in ROWS", name));
    if (kind == "N" && objective_ < 0 && (!objective_name_ || objective_name_->first == name)) objective_ = length(rows_);
    rows_.push_back({.kind = kind[0], .rhs = {}, .range = {}, .line = records_.line()});
  }

  void refuse_integers(std::string_view mark) {
    if (!relax_integers_) {
      fail(fmt::format("{} makes variables integer, and l1qp solves only continuous problems; pass --relax-integers to take them as continuous", mark));
    }
    warn("integers", records_.line(), "integer variables are taken as continuous");
  }

  void read_column() {
    if (fields().size() == 3 && fields()[1].starts_with('\'') && to_upper(fields()[1]) == "'MARKER'") {
      const std::string kind = to_upper(fields()[2]);
      if (kind != "'INTORG'" && kind != "'INTEND'") fail(fmt::format("l1qp does not know the marker {:.40}", fields()[2]));
      return refuse_integers("this marker");
    }
    expect_fields({3, 5}, "a variable, then one or two pairs of a row and a value");
    if (columns_.empty() || fields()[0] != column_names_[column_]) {
      column_ = column_names_.insert(fields()[0]).first;
      columns_.resize(column_names_.size());
    }
    for (std::size_t k = 1; k < fields().size(); k += 2) {
      const int row = find_row(fields()[k]);
      const Real value = finite_number(fields()[k + 1]);
      if (std::exchange(rows_[row].last_column, column_) == column_) {
        warn("duplicate", records_.line(), fmt::format("\"{}\" has two entries in row \"{}\"; such entries are summed", fields()[0], fields()[k]));
      }
      if (row == objective_) {
        columns_[column_].cost += value;
      } else {
        entries_.emplace_back(constraint_number(row), column_, value);
      }
    }
  }

  [[nodiscard]] int constraint_number(int row) const { return objective_ >= 0 && row > objective_ ? row - 1 : row; }

  bool is_in_first_set(std::string_view section, std::string_view set) {
    const std::string_view first = first_set_.try_emplace(section, set).first->second;
    if (first == set) return true;
    warn(section, records_.line(), fmt::format("{} has several sets; only the first, \"{}\", is used", section, first));
    return false;
  }

  void read_limits(std::string_view section, std::optional<Real> Row::*limit) {
    expect_fields({2, 3, 4, 5}, "a set's name, then one or two pairs of a row and a value");
    const std::size_t first = fields().size() % 2;
    if (first == 1 && !is_in_first_set(section, fields()[0])) return;
    for (std::size_t k = first; k < fields().size(); k += 2) {
      const int index = find_row(fields()[k]);
      Row& row = rows_[index];
      if (row.*limit) warn("repeated", records_.line(), fmt::format("row \"{}\" is in {} twice; the later value counts", fields()[k], section));
      row.*limit = index == objective_ ? finite_number(fields()[k + 1]) : number(fields()[k + 1]);
      row.line = records_.line();
    }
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

    // The set's name may be missing, and a type that needs no value may still have one.
    const bool names_set = fields().size() == 4 || (fields().size() == 3 && (has_value ? !parse_number(fields()[2]) && column_names_.find(fields()[2]) : column_names_.find(fields()[2]) || !parse_number(fields()[2])));
    if (names_set && has_value && fields().size() == 3) fail(fmt::format("the bound on \"{}\" has no value", fields()[2]));
    if (names_set && !is_in_first_set("BOUNDS", fields()[1])) return;
    Column& column = columns_[find_column(fields()[names_set ? 2 : 1])];
    column.line = records_.line();
    if (kind == "LO" || kind == "LI" || kind == "FX") column.lower = rounded_to_infinity(number(fields().back()));
    if (kind == "UP" || kind == "UI" || kind == "FX") column.upper = rounded_to_infinity(number(fields().back()));
    if (kind == "FR" || kind == "MI") column.lower = -infinity;
    if (kind == "FR" || kind == "PL") column.upper = infinity;
    if (kind == "BV") std::tie(column.lower, column.upper) = std::pair(Real(0), Real(1));
  }

  /// QUADOBJ and QSECTION list one triangle of H. QMATRIX lists both, so each entry is half of its pair.
  void read_quadratic() {
    if (records_.is_header()) {
      if (find_row(fields()[0]) != objective_) fail("l1qp does not solve problems with quadratic constraints (QSECTION of a row)");
      return;
    }
    expect_fields({3, 5}, "two variables and a value");
    const int j = find_column(fields()[0]);
    for (std::size_t k = 1; k < fields().size(); k += 2) {
      const int i = find_column(fields()[k]);
      const Real value = finite_number(fields()[k + 1]);
      const bool is_whole = records_.section() == MpsSection::matrix;
      (is_whole ? whole_ : triangle_).emplace_back(is_whole ? i : std::max(i, j), is_whole ? j : std::min(i, j), value);
    }
    quadratic_line_ = std::min(quadratic_line_, records_.line());
  }

  SparseMatrix assemble_quadratic(const std::vector<Triplet>& entries) {
    SparseMatrix matrix(length(columns_), length(columns_));
    matrix.setFromTriplets(entries.begin(), entries.end());
    if (matrix.nonZeros() < length(entries)) {
      warn("quadratic", quadratic_line_, "some entries of H are given twice, and are summed; QUADOBJ takes one triangle, and QMATRIX both");
    }
    return matrix;
  }

  SparseMatrix build_hessian() {
    SparseMatrix H(SparseMatrix(assemble_quadratic(triangle_).selfadjointView<Eigen::Lower>()).transpose());
    if (whole_.empty()) return H;
    const SparseMatrix whole = assemble_quadratic(whole_);
    const SparseMatrix transposed = whole.transpose();
    if (max_abs(SparseMatrix(whole - transposed)) > 0) {
      warn("asymmetric", quadratic_line_, "QMATRIX is not symmetric, so its symmetric part is used; for one triangle, use QUADOBJ");
    }
    return H + (whole + transposed) / 2;
  }

  static void check_limits(std::string_view kind, std::string_view name, Real lower, Real upper, int line) {
    if (lower <= upper && lower < infinity && upper > -infinity) return;
    const std::string cause = lower > upper ? fmt::format("the lower bound {} is above the upper bound {}", lower, upper)
                                            : fmt::format("no number lies between the bounds {} and {}", lower, upper);
    throw MpsError(line, fmt::format("{} \"{}\": {}", kind, name, cause));
  }

  void build_columns() {
    const int n = length(columns_);
    problem_.g.resize(n);
    problem_.xl.resize(n);
    problem_.xu.resize(n);
    for (int j = 0; j < n; ++j) {
      const Column& column = columns_[j];
      const std::string& name = problem_.column_names.emplace_back(column_names_[j]);
      problem_.g[j] = column.cost;
      problem_.xu[j] = column.upper.value_or(infinity);
      problem_.xl[j] = column.lower.value_or(problem_.xu[j] < 0 ? -infinity : 0);
      if (!column.lower && problem_.xu[j] < 0) {
        warn("negative", column.line, fmt::format("\"{}\" has a negative upper bound and no lower one, so it is taken to have none rather than 0", name));
      }
      check_limits("variable", name, problem_.xl[j], problem_.xu[j], column.line);
    }
  }

  void build_rows() {
    const int m = length(rows_) - (objective_ >= 0 ? 1 : 0);
    problem_.cl.resize(m);
    problem_.cu.resize(m);
    for (int row = 0; row < length(rows_); ++row) {
      if (row == objective_) continue;
      const int i = constraint_number(row);
      std::tie(problem_.cl[i], problem_.cu[i]) = limits_of(rows_[row]);
      check_limits("row", problem_.row_names.emplace_back(row_names_[row]), problem_.cl[i], problem_.cu[i], rows_[row].line);
    }
    problem_.A.resize(m, length(columns_));
    problem_.A.setFromTriplets(entries_.begin(), entries_.end());
  }

  Problem build() {
    if (objective_name_ && objective_ < 0) {
      throw MpsError(objective_name_->second, fmt::format("OBJNAME names \"{:.80}\", which is not an N row", objective_name_->first));
    }
    if (objective_ >= 0) problem_.f = 0 - rows_[objective_].rhs.value_or(0);
    build_columns();
    build_rows();
    problem_.H = build_hessian();
    return std::move(problem_);
  }

  MpsRecords records_;
  bool relax_integers_;
  Problem problem_;
  NameTable row_names_;
  NameTable column_names_;
  std::vector<Row> rows_;
  std::vector<Column> columns_;
  std::optional<std::pair<std::string_view, int>> objective_name_;  // and its line
  int objective_ = -1;
  int column_ = 0;
  std::vector<Triplet> entries_;
  std::vector<Triplet> triangle_;
  std::vector<Triplet> whole_;
  int quadratic_line_ = std::numeric_limits<int>::max();
  std::map<std::string_view, std::string_view> first_set_;
  NameTable warned_;
  std::vector<Warning> warnings_;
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
