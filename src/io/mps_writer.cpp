#include <iterator>
#include <unordered_set>

#include <fmt/core.h>

#include <l1qp/io.hpp>

#include "io/output_file.hpp"
#include "model/constraints.hpp"

namespace l1qp {
namespace {

/// Free MPS needs names that are single words, and differ.
class WritableNames {
 public:
  std::string add(const std::string& wanted) {
    std::string name = wanted.empty() || wanted == "*" ? "_" : wanted;
    std::ranges::replace_if(
        name, [](unsigned char character) { return character <= ' '; }, '_');
    const std::string stem = name;
    while (!taken_.insert(name).second) name = fmt::format("{}_{}", stem, ++suffix_);
    if (name != wanted && example_.empty()) example_ = fmt::format("\"{}\" is written as \"{}\"", wanted, name);
    return name;
  }
  /// Of a name that had to change; empty if none did.
  [[nodiscard]] const std::string& example() const { return example_; }

 private:
  std::unordered_set<std::string> taken_;
  int suffix_ = 1;
  std::string example_;
};

struct RowRecord {
  char kind;
  Real rhs = 0;
  Real range = 0;
};

/// A reader finds the second limit of a range by one addition. From the limit that is smaller in size, that addition
/// can nearly always be made exact; where it cannot, the range is widened by its last bit.
RowRecord as_record(Real lower, Real upper) {
  if (lower == upper) return {'E', lower};
  if (lower == -infinity) return upper == infinity ? RowRecord{'N'} : RowRecord{'L', upper};
  if (upper == infinity) return {'G', lower};
  const bool from_lower = std::abs(lower) <= std::abs(upper);
  Real range = std::nextafter(upper - lower, Real(0));
  const auto reaches = [&](Real width) { return from_lower ? lower + width >= upper : upper - width <= lower; };
  const auto hits = [&](Real width) { return from_lower ? lower + width == upper : upper - width == lower; };
  if (hits(upper - lower)) range = upper - lower;
  while (!reaches(range)) range = std::nextafter(range, infinity);
  return from_lower ? RowRecord{'G', lower, range} : RowRecord{'L', upper, range};
}

class MpsWriter {
 public:
  explicit MpsWriter(const Problem& problem) : problem_(problem) {
    for (int i = 0; i < problem.rows(); ++i) rows_.push_back(row_names_.add(problem.row_name(i)));
    for (int j = 0; j < problem.columns(); ++j) columns_.push_back(column_names_.add(problem.column_name(j)));
    renamed_ = row_names_.example().empty() ? column_names_.example() : row_names_.example();
    objective_ = row_names_.add("objective");
  }

  [[nodiscard]] const std::string& renamed() const { return renamed_; }

  std::string text() && {
    line("NAME {}", problem_.name.substr(0, problem_.name.find_first_of("\r\n")));
    if (problem_.sense == Sense::maximize) line("OBJSENSE\n    MAX");
    write_rows_and_columns();
    write_bounds();
    write_hessian();
    line("ENDATA");
    return std::move(text_);
  }

 private:
  template <class... Values>
  void line(fmt::format_string<Values...> format, Values&&... values) {
    fmt::format_to(std::back_inserter(text_), format, std::forward<Values>(values)...);
    text_ += '\n';
  }
  [[nodiscard]] Real limit(Constraint::Kind kind, int index, Side side) const {
    return limit_of(problem_, {kind, index, side});
  }

  void write_rows_and_columns() {
    std::vector<RowRecord> records;
    line("ROWS\n N {}", objective_);
    for (int i = 0; i < problem_.rows(); ++i) {
      records.push_back(
          as_record(limit(Constraint::Kind::row, i, Side::lower), limit(Constraint::Kind::row, i, Side::upper)));
      line(" {} {}", records.back().kind, rows_[i]);
    }
    line("COLUMNS");
    for (int j = 0; j < problem_.columns(); ++j) {
      const bool is_in_rows = problem_.rows() > 0 && problem_.A.innerVector(j).nonZeros() > 0;
      if (problem_.g[j] != 0 || !is_in_rows) line(" {} {} {}", columns_[j], objective_, problem_.g[j]);
      if (!is_in_rows) continue;
      for (Entry entry(problem_.A, j); entry; ++entry)
        line(" {} {} {}", columns_[j], rows_[entry.row()], entry.value());
    }
    line("RHS");
    if (problem_.f != 0) line(" RHS {} {}", objective_, -problem_.f);
    for (int i = 0; i < problem_.rows(); ++i) {
      if (records[i].rhs != 0) line(" RHS {} {}", rows_[i], records[i].rhs);
    }
    if (std::ranges::any_of(records, [](const RowRecord& record) { return record.range > 0; })) line("RANGES");
    for (int i = 0; i < problem_.rows(); ++i) {
      if (records[i].range > 0) line(" RANGE {} {}", rows_[i], records[i].range);
    }
  }

  void write_bounds() {
    line("BOUNDS");
    for (int j = 0; j < problem_.columns(); ++j) {
      const Real lower = limit(Constraint::Kind::bound, j, Side::lower);
      const Real upper = limit(Constraint::Kind::bound, j, Side::upper);
      if (lower == upper) {
        line(" FX BOUND {} {}", columns_[j], lower);
        continue;
      }
      if (lower == -infinity) line(" {} BOUND {}", upper == infinity ? "FR" : "MI", columns_[j]);
      if (lower > -infinity && lower != 0) line(" LO BOUND {} {}", columns_[j], lower);
      if (upper < infinity) line(" UP BOUND {} {}", columns_[j], upper);
    }
  }

  void write_hessian() {
    if (problem_.H.nonZeros() == 0) return;
    line("QUADOBJ");
    for (int j = 0; j < problem_.columns(); ++j) {
      for (Entry entry(problem_.H, j); entry; ++entry) {
        if (entry.row() >= j) line(" {} {} {}", columns_[j], columns_[entry.row()], entry.value());
      }
    }
  }

  const Problem& problem_;
  WritableNames row_names_;
  WritableNames column_names_;
  std::vector<std::string> rows_;
  std::vector<std::string> columns_;
  std::string objective_;
  std::string renamed_;
  std::string text_;
};

}  // namespace

void write(const Problem& problem, const std::filesystem::path& file, const WarningHandler& on_warning) {
  validate(problem);
  if (problem.H_product) throw InputError("a file needs the entries of H, but this problem has only its products");
  MpsWriter writer(problem);
  if (on_warning && !writer.renamed().empty()) {
    on_warning(fmt::format("{}: names must differ and have no blanks, so {}", file.string(), writer.renamed()));
  }
  OutputFile(file).write(std::move(writer).text());
}

}  // namespace l1qp
