#include <deque>

#include <fmt/core.h>

#include <l1qp/io.hpp>

#include "formats/name_table.hpp"
#include "formats/number.hpp"
#include "formats/text_file.hpp"
#include "model/constraints.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

class BasisReader {
 public:
  BasisReader(const std::filesystem::path& file, const Problem& problem)
      : file_(shown(file)),
        text_(read_text(file)),
        rest_(text_),
        problem_(problem),
        n_(problem.columns()),
        limits_(limits_of(problem)),
        values_(limits_.lower.cwiseMax(0).cwiseMin(limits_.upper)),
        states_(values_.size(), State::between),
        is_named_(values_.size(), 0) {}

  void read_map() {
    next_line();
    std::string_view sizes = next_line();
    const std::optional<Real> m = number_after("M=", sizes);
    const std::optional<Real> n = number_after("N=", sizes);
    if (!m || !n) fail("this line should give M= and N=; is the file a basis map?");
    if (*m != problem_.rows() || *n != n_) {
      fail(fmt::format("this basis is for a problem with {} rows and {} variables, but the problem has {} and {}", *m,
                       *n, problem_.rows(), n_));
    }
    for (int term = 0; term < length(states_);) {
      for (const char code : trim(next_line())) {
        if (code < '0' || code > '3' || term == length(states_))
          fail("the states must be a digit from 0 to 3 for each variable and row");
        if (code <= '1') make_nonbasic(term, code == '0' ? Side::lower : Side::upper);
        ++term;
      }
    }
    while (true) {
      std::string_view line = trim(next_line());
      const std::optional<Real> index = parse_number(take_word(line));
      if (index == 0) return;
      if (!index || *index < 1 || *index > length(states_))
        fail("this line should start with the number of a variable or row, or be 0");
      place(static_cast<int>(*index) - 1, line);
    }
  }

  /// Unless a line says otherwise, a variable is on its lower bound and a row is basic.
  void read_records() {
    for (int j = 0; j < n_; ++j) columns_.insert(names_.emplace_back(problem_.column_name(j)));
    for (int i = 0; i < problem_.rows(); ++i) rows_.insert(names_.emplace_back(problem_.row_name(i)));
    for (int j = 0; j < n_; ++j) make_nonbasic(j, Side::lower);
    std::string_view first = trim(next_line());
    if (to_upper(take_word(first)) != "NAME") fail("the file should start with NAME");
    while (true) {
      std::string_view line = trim(next_line());
      const std::string key = to_upper(take_blank_word(line));
      if (key == "ENDATA") return;
      read_record(key, line);
    }
  }

  [[nodiscard]] Result result() const {
    Result result;
    result.x = values_.head(n_);
    static_cast<States&>(result) = states_of({.x = result.x, .u = {}, .states = states_});
    return result;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(fmt::format("{}:{}: {}", file_, std::max(line_, 1), cause));
  }

  std::string_view next_line() {
    while (!rest_.empty()) {
      ++line_;
      if (const std::string_view line = take_line(rest_); !trim(line).empty() && !line.starts_with('*')) return line;
    }
    fail("the file ends too soon");
  }

  /// A name may hold an equals sign.
  static std::string_view take_blank_word(std::string_view& text) {
    const std::string_view word = text.substr(0, text.find_first_of(" \t"));
    text = trim(text.substr(word.size()));
    return word;
  }

  static std::optional<Real> number_after(std::string_view label, std::string_view line) {
    const std::size_t at = to_upper(line).rfind(label);
    if (at == std::string::npos) return std::nullopt;
    line = trim(line.substr(at + label.size()));
    return parse_number(take_word(line));
  }

  void make_nonbasic(int term, Side side) {
    const Side other = side == Side::lower ? Side::upper : Side::lower;
    if (std::isinf(limits_[side][term])) side = other;
    const bool is_free = std::isinf(limits_[side][term]);
    states_[term] = is_free ? State::held : side == Side::lower ? State::lower : State::upper;
    if (!is_free) values_[term] = limits_[side][term];
  }

  /// A nonbasic term whose value is well within its limits is held there.
  void place(int term, std::string_view text) {
    if (text.empty()) return;
    const std::optional<Real> value = parse_number(text);
    if (!value || std::isinf(*value)) fail(fmt::format("\"{:.100}\" is not a finite number", text));
    constexpr Real printed = digits(5);  // the manual's files keep six digits
    const Real room = std::min(*value - limits_.lower[term], limits_.upper[term] - *value);
    if (is_on_limit(states_[term]) && room > printed * (1 + std::abs(*value))) states_[term] = State::held;
    values_[term] = *value;
  }

  /// The longest run of words that is a name, since one in a fixed-format file may hold blanks.
  static std::optional<int> take_name(const NameTable& names, std::string_view& text) {
    for (std::string_view name = text; !name.empty(); name = trim(name.substr(0, name.find_last_of(" \t") + 1))) {
      if (const std::optional<int> index = names.find(name)) {
        text = trim(text.substr(name.size()));
        return index;
      }
    }
    return std::nullopt;
  }

  [[noreturn]] void fail_on_name(std::string_view text, std::string_view kind) const {
    fail(fmt::format("\"{:.100}\" is not {} of this problem; is the basis for another?", take_blank_word(text), kind));
  }

  void read_record(const std::string& key, std::string_view line) {
    const bool is_pair = key == "XL" || key == "XU";
    if (!is_pair && key != "LL" && key != "UL" && key != "BS" && key != "SB") {
      fail(fmt::format("\"{:.100}\" should be one of XL, XU, LL, UL, BS, SB and ENDATA", key));
    }
    // A name that is both a variable's and a row's means the variable the first time.
    std::string_view as_row = line;
    std::optional<int> term = take_name(columns_, line);
    if (const std::optional<int> row = take_name(rows_, as_row); row && !is_pair && (!term || is_named_[*term] != 0)) {
      term = n_ + *row;
      line = as_row;
    }
    if (!term) fail_on_name(line, is_pair ? "a variable" : "a variable or a row");
    is_named_[*term] = 1;
    states_[*term] = State::between;
    if (key == "LL" || key == "UL") make_nonbasic(*term, key == "LL" ? Side::lower : Side::upper);
    if (is_pair) {
      const std::optional<int> row = take_name(rows_, line);
      if (!row) fail_on_name(line, "a row");
      make_nonbasic(n_ + *row, key == "XL" ? Side::lower : Side::upper);
    }
    if (line.starts_with("_dummy_")) take_blank_word(line);  // Clp fills the place of the row
    place(*term, line);
  }

  std::string file_;
  std::string text_;
  std::string_view rest_;
  int line_ = 0;
  const Problem& problem_;
  int n_;
  Sides limits_;
  Vector values_;
  std::vector<State> states_;
  Flags is_named_;
  std::deque<std::string> names_;
  NameTable columns_;
  NameTable rows_;
};

}  // namespace

Result read_basis(const std::filesystem::path& file, const Problem& problem, BasisFormat format) {
  validate(problem, CrossedBounds::conflict);
  BasisReader reader(file, problem);
  if (format == BasisFormat::map) {
    reader.read_map();
  } else {
    reader.read_records();
  }
  return reader.result();
}

}  // namespace l1qp
