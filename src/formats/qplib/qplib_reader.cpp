#include <fmt/core.h>

#include "formats/draft.hpp"
#include "formats/formats.hpp"
#include "formats/number.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

/// The lines of a QPLIB file, of which only the first few words count: the rest is a comment.
class QplibLines {
 public:
  explicit QplibLines(std::string_view text) : rest_(text) {}

  bool next() {
    do {
      if (rest_.empty()) return false;
      words_ = trim(take_line(rest_));
      ++number_;
    } while (words_.empty() || words_[0] == '#' || words_[0] == '!' || words_[0] == '%');
    return true;
  }
  QplibLines& next(std::string_view expected) {
    expected_ = expected;
    if (!next()) throw ParseError(number_, fmt::format("the file ends before {}; is it cut off?", expected));
    return *this;
  }

  [[nodiscard]] int number() const { return number_; }
  [[nodiscard]] std::string_view rest_of_line() const { return words_; }
  std::string_view word() {
    const std::string_view first = words_.substr(0, words_.find_first_of(" \t"));
    words_ = trim(words_.substr(first.size()));
    return first;
  }
  Real value() {
    const std::string_view text = word();
    if (text.empty()) throw ParseError(number_, fmt::format("the line is too short for {}", expected_));
    return read_number(text.substr(0, text.find_first_of("#!%", 1)), number_);
  }
  Real finite_value() {
    const Real given = value();
    if (std::isinf(given)) throw ParseError(number_, fmt::format("{} must be finite", expected_));
    return given;
  }
  int whole(int least, int most) {
    const Real given = value();
    if (given >= least && given <= most && given == std::floor(given)) return static_cast<int>(given);
    throw ParseError(number_, fmt::format("expected a whole number from {} to {} in {}, but found {}", least, most,
                                          expected_, given));
  }
  int index(int count) { return whole(1, count) - 1; }

 private:
  std::string_view rest_;
  std::string_view words_;
  std::string_view expected_;
  int number_ = 0;
};

bool is_among(char letter, std::string_view letters) { return letters.find(letter) != std::string_view::npos; }

/// The letters say what the objective, the variables and the constraints are.
bool is_qplib_type(const std::string& type) {
  return type.size() == 3 && is_among(type[0], "LDCQ") && is_among(type[1], "CBMIG") && is_among(type[2], "NBLDCQ");
}

class QplibReader {
 public:
  QplibReader(std::string_view text, Warnings& warnings) : lines_(text), warnings_(warnings), bytes_(length(text)) {}

  Problem read() && {
    draft_.name = lines_.next("the name").word();
    const std::string type = to_upper(lines_.next("the type").word());
    if (is_among(type[2], "DCQ")) refuse_feature(lines_.number(), "quadratic constraints (the type " + type + ')');
    if (type[1] != 'C') warnings_.meet_integers(lines_.number(), "the type " + type);
    const bool has_rows = type[2] == 'L';
    read_sense();
    read_sizes(has_rows);
    if (type[0] != 'L') read_hessian();
    read_vector("the linear terms", n_, false, [&](int j, Real cost) { draft_.columns[j].cost = cost; });
    draft_.constant = lines_.next("the constant of the objective").finite_value();
    if (has_rows) read_rows();
    infinite_ = lines_.next("the value of infinity").value();
    if (!(infinite_ > 0)) throw ParseError(lines_.number(), "the value of infinity must be positive");
    if (has_rows) read_limits(draft_.rows, "the lower limits of the rows", "the upper limits of the rows");
    if (type[1] != 'B') read_limits(draft_.columns, "the lower bounds", "the upper bounds");
    read_kinds(type[1]);
    pass_over_start(has_rows);
    read_names(draft_.columns, "the names of the variables");
    if (QplibLines(lines_).next()) read_names(draft_.rows, "the names of the rows");
    if (lines_.next()) throw ParseError(lines_.number(), "the problem has ended before this line; is a count wrong?");
    return std::move(draft_).build(warnings_);
  }

 private:
  int count(std::string_view of) { return lines_.next(of).whole(0, std::numeric_limits<int>::max()); }

  void read_sense() {
    const std::optional<Sense> sense = parse_sense(lines_.next("the sense").word());
    if (!sense) throw ParseError(lines_.number(), "expected minimize or maximize");
    draft_.sense = *sense;
  }

  /// A default stands for any number of entries, so a tiny file could ask for any amount of memory. But a variable or
  /// a row that matters has an entry of its own, of several bytes.
  int size(std::string_view of, int least) {
    return lines_.next(of).whole(least, std::max(most_unlisted_qplib_terms, bytes_ / 4));
  }

  void read_sizes(bool has_rows) {
    n_ = size("the number of variables", 1);
    m_ = has_rows ? size("the number of rows", 0) : 0;
    for (int j = 0; j < n_; ++j) draft_.columns.push_back({.name = fmt::format("x{}", j + 1), .lower = 0, .upper = 1});
    for (int i = 0; i < m_; ++i) draft_.rows.push_back({.name = fmt::format("r{}", i + 1)});
  }

  void read_hessian() {
    int left = count("the quadratic terms");
    const QplibTriangle asked = warnings_.qplib_triangle();
    // Release 0.1.0 wrote this very comment, and a triangle of H unless the name was like the library's.
    const bool is_from_first_release = lines_.rest_of_line() == "# number of quadratic terms";
    const bool is_symmetric = asked == QplibTriangle::automatic
                                  ? is_from_first_release && !draft_.name.starts_with("QPLIB_")
                                  : asked == QplibTriangle::symmetric;
    const bool is_in_doubt =
        asked == QplibTriangle::automatic && !is_from_first_release && lines_.rest_of_line() != qplib_convention;
    const Real factor = is_symmetric ? 1 : 2;
    draft_.quadratic_line = lines_.number();
    for (; left > 0; --left) {
      const int i = lines_.next("a quadratic term").index(n_);
      const int j = lines_.index(n_);
      draft_.triangle.emplace_back(std::max(i, j), std::min(i, j), lines_.finite_value() / (i == j ? 1 : factor));
      if (i != j && is_in_doubt) {
        warnings_.warn("triangle", lines_.number(),
                       "an entry off the diagonal counts once in x'Hx, as in the QPLIB library; if the file lists a "
                       "triangle of H, as GALAHAD's do, pass --qplib-triangle symmetric");
      }
    }
  }

  void read_rows() {
    int left = count("the entries of the rows");
    draft_.entries_line = lines_.number();
    for (; left > 0; --left) {
      const int i = lines_.next("an entry of a row").index(m_);
      const int j = lines_.index(n_);
      draft_.entries.emplace_back(i, j, lines_.finite_value());
    }
  }

  /// A default, and the entries that differ from it.
  template <class Set>
  void read_vector(std::string_view what, int size, bool is_limit, Set set) {
    const auto value = [&] {
      const Real given = is_limit ? lines_.value() : lines_.finite_value();
      return is_limit && std::abs(given) >= infinite_ ? given * infinity : given;
    };
    lines_.next(what);
    const Real usual = value();
    for (int k = 0; k < size; ++k) set(k, usual);
    for (int left = count(what); left > 0; --left) {
      const int k = lines_.next(what).index(size);
      set(k, value());
    }
  }

  template <class Term>
  void read_limits(std::vector<Term>& terms, std::string_view lower, std::string_view upper) {
    for (const auto& [what, limit] : {std::pair(lower, &Term::lower), std::pair(upper, &Term::upper)}) {
      read_vector(what, length(terms), true, [&, side = limit](int k, Real value) {
        terms[k].*side = value;
        terms[k].line = lines_.number();
      });
    }
  }

  void read_kinds(char letter) {
    for (Draft::Column& column : draft_.columns) column.is_integer = is_among(letter, "BI");
    if (!is_among(letter, "MG")) return;
    constexpr Real binary = 2;
    Vector kinds(n_);
    read_vector("the kinds of the variables", n_, false, [&](int j, Real kind) { kinds[j] = kind; });
    for (int j = 0; j < n_; ++j) {
      Draft::Column& column = draft_.columns[j];
      column.is_integer = kinds[j] != 0;
      if (kinds[j] != binary) continue;
      column.lower = std::max(*column.lower, Real(0));
      column.upper = std::min(*column.upper, Real(1));
    }
  }

  void pass_over_start(bool has_rows) {
    const auto ignore = [&](int, Real value) {
      if (value != 0) warnings_.warn("start", lines_.number(), "the file's starting point is not used");
    };
    read_vector("the starting point", n_, false, ignore);
    if (has_rows) read_vector("the rows' starting multipliers", m_, false, ignore);
    read_vector("the bounds' starting multipliers", n_, false, ignore);
  }

  template <class Term>
  void read_names(std::vector<Term>& terms, std::string_view what) {
    for (int left = count(what); left > 0; --left) {
      std::string& name = terms[lines_.next(what).index(length(terms))].name;
      name = lines_.word();
      if (name.empty()) throw ParseError(lines_.number(), "the name is missing");
    }
  }

  QplibLines lines_;
  Warnings& warnings_;
  int bytes_;
  Draft draft_;
  int n_ = 0;
  int m_ = 0;
  Real infinite_ = infinity;
};

}  // namespace

bool looks_like_qplib(std::string_view text) {
  QplibLines lines(text);
  if (!lines.next()) return false;
  // An LP file's objective could be named like a type.
  const std::string_view name = lines.word();
  if (!lines.next() || !is_qplib_type(to_upper(lines.word()))) return false;
  return (!parse_sense(name) && !name.starts_with('\\')) || (lines.next() && parse_sense(lines.word()));
}

Problem read_qplib(std::string_view text, Warnings& warnings) { return QplibReader(text, warnings).read(); }

}  // namespace l1qp
