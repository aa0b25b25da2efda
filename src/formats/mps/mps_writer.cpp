#include "formats/formats.hpp"
#include "formats/mps/mps_row.hpp"
#include "formats/problem_text.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

std::string as_mps_name(std::string name) {
  constexpr std::size_t longest_name = 150;  // leaves room for a suffix within Clp's 159
  // Some reader takes each of these for a header, a marker, or the name of a set.
  constexpr auto headers =
      std::to_array<std::string_view>({"NAME", "ROWS", "COLUMNS", "OBJSENSE", "RHS", "BOUND", "ENDATA", "'MARKER'"});
  name = cut_to(without_blanks(std::move(name)), longest_name);
  const bool is_reserved =
      std::ranges::count(headers, name) > 0 || name == constant_name || name.starts_with(range_prefix);
  return is_reserved || name[0] == '$' || name == "+" || name == "-" ? '_' + name : name;
}

/// Some readers of linear programs know no ranges, no second N row, or no constant; and they differ on its sign. So a
/// linear program is written without those. All that read H know them.
class MpsWriter {
 public:
  MpsWriter(const Problem& problem, Warnings& warnings)
      : problem_(problem),
        out_(problem, as_mps_name, warnings),
        is_plain_(problem.is_linear()),
        is_split_(problem.rows()) {}

  std::string text() && {
    out_.line("NAME          {}", out_.title());
    if (problem_.sense == Sense::maximize) out_.line("OBJSENSE\n    MAX");
    write_rows();
    write_columns();
    write_limits();
    write_bounds();
    if (problem_.H.nonZeros() > 0) out_.line("QUADOBJ");
    for (const Triplet& entry : lower_triangle(problem_.H))
      record("", out_.columns[entry.col()], out_.columns[entry.row()], entry.value());
    out_.line("ENDATA");
    return std::move(out_.text);
  }

 private:
  /// Short names stand in the columns of the fixed layout, since Clp takes a short line for that.
  template <class Value>
  void record(std::string_view kind, std::string_view first, std::string_view second, const Value& value) {
    out_.line(" {:<2} {:<8}  {:<8}  {}", kind, first, second, value);
  }
  static std::string upper_name(int row) { return fmt::format("{}{}", range_prefix, row + 1); }
  [[nodiscard]] bool has_constant_column() const { return is_plain_ && differs_from_zero(problem_.f); }

  void write_rows() {
    out_.line("ROWS\n N  {}", out_.objective);
    for (int i = 0; i < problem_.rows(); ++i) {
      const auto [lower, upper] = out_.limits(Constraint::Kind::row, i);
      if (lower > upper)
        throw InputError(
            fmt::format("the limits of row \"{}\" cross, which MPS cannot express; write LP or JSON", out_.rows[i]));
      is_split_[i] = static_cast<char>(is_plain_ && lower < upper && lower > -infinity && upper < infinity);
      const bool is_free = is_plain_ && lower == -infinity && upper == infinity;
      rows_.push_back(is_free ? MpsRow::between(-1e30, upper)
                              : MpsRow::between(lower, is_split_[i] != 0 ? infinity : upper));
      out_.line(" {}  {}", rows_.back().kind, out_.rows[i]);
    }
    for (int i = 0; i < problem_.rows(); ++i) {
      if (is_split_[i] != 0) out_.line(" L  {}", upper_name(i));
    }
  }

  void write_columns() {
    out_.line("COLUMNS");
    for (int j = 0; j < problem_.columns(); ++j) {
      const bool is_in_rows = problem_.rows() > 0 && problem_.A.innerVector(j).nonZeros() > 0;
      if (differs_from_zero(problem_.g[j]) || !is_in_rows) record("", out_.columns[j], out_.objective, problem_.g[j]);
      if (!is_in_rows) continue;
      for (Entry entry(problem_.A, j); entry; ++entry) {
        record("", out_.columns[j], out_.rows[entry.row()], entry.value());
        if (is_split_[entry.row()] != 0) record("", out_.columns[j], upper_name(entry.index()), entry.value());
      }
    }
    if (has_constant_column()) record("", constant_name, out_.objective, problem_.f);
  }

  void write_limits() {
    out_.line("RHS");
    if (differs_from_zero(problem_.f) && !is_plain_) record("", "RHS", out_.objective, -problem_.f);
    for (int i = 0; i < problem_.rows(); ++i) {
      if (differs_from_zero(rows_[i].rhs.value_or(0))) record("", "RHS", out_.rows[i], *rows_[i].rhs);
      if (is_split_[i] != 0) record("", "RHS", upper_name(i), out_.limits(Constraint::Kind::row, i).second);
    }
    if (std::ranges::any_of(rows_, [](const MpsRow& row) { return row.range.has_value(); })) out_.line("RANGES");
    for (int i = 0; i < problem_.rows(); ++i) {
      if (rows_[i].range) record("", "RANGE", out_.rows[i], rows_[i].range->text());
    }
  }

  void write_bounds() {
    out_.line("BOUNDS");
    for (int j = 0; j < problem_.columns(); ++j) {
      const auto [lower, upper] = out_.limits(Constraint::Kind::bound, j);
      if (lower == upper) {
        record("FX", "BOUND", out_.columns[j], lower);
        continue;
      }
      if (lower == -infinity) out_.line(" {} BOUND     {}", upper == infinity ? "FR" : "MI", out_.columns[j]);
      if (lower > -infinity && (differs_from_zero(lower) || upper < 0)) record("LO", "BOUND", out_.columns[j], lower);
      if (upper < infinity) record("UP", "BOUND", out_.columns[j], upper);
    }
    if (has_constant_column()) record("FX", "BOUND", constant_name, 1);
  }

  const Problem& problem_;
  ProblemText out_;
  bool is_plain_;
  Flags is_split_;  // the upper limit has a row of its own
  std::vector<MpsRow> rows_;
};

}  // namespace

std::string mps_text(const Problem& problem, Warnings& warnings) { return MpsWriter(problem, warnings).text(); }

}  // namespace l1qp
