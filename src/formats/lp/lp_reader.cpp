#include <unordered_map>

#include <fmt/core.h>

#include "formats/draft.hpp"
#include "formats/formats.hpp"
#include "formats/lp/lp_tokens.hpp"
#include "formats/name_table.hpp"
#include "formats/number.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

/// Where a name holds what a person would mean as an operator or as punctuation.
struct Slip {
  std::size_t place;
  std::string_view advice;
};

std::optional<Slip> find_slip(std::string_view name) {
  constexpr std::string_view power = "a square is written [ x ^ 2 ]";
  constexpr std::string_view product = "a product is written 2 x, or [ x * y ]";
  constexpr std::string_view quotient = "the LP format has no division, so write a coefficient";
  constexpr std::string_view dash = "a minus sign is written -";
  constexpr auto marks = std::to_array<std::pair<std::string_view, std::string_view>>({{"\u00B2", power},
                                                                                       {"\u00B3", power},
                                                                                       {"\u00D7", product},
                                                                                       {"\u00B7", product},
                                                                                       {"\u22C5", product},
                                                                                       {"\u2217", product},
                                                                                       {"\u00F7", quotient},
                                                                                       {"\u2013", dash},
                                                                                       {"\u2014", dash},
                                                                                       {"\u2010", dash}});
  for (const auto& [mark, advice] : marks) {
    if (const std::size_t place = name.find(mark); place != std::string_view::npos) return Slip{place, advice};
  }
  if (const std::size_t slash = name.rfind('/');
      slash != std::string_view::npos && parse_number(name.substr(slash + 1)))
    return Slip{slash, quotient};
  if (std::string_view(";,.!").find(name.back()) != std::string_view::npos)
    return Slip{name.size() - 1, "no punctuation follows a term"};
  return std::nullopt;
}

class LpReader {
 public:
  LpReader(std::string_view text, Warnings& warnings) : tokens_(text), warnings_(warnings) {}

  Problem read() && {
    const LpToken first = tokens_.take();
    if (first.kind == Kind::label && is_lp_keyword(first.text))
      throw ParseError(first.line, "this looks like lp_solve's LP format, but l1qp reads CPLEX's; write it as MPS");
    if (first.section == LpSection::refused) refuse_feature(first.line, first.text);
    if (first.section > LpSection::maximize) fail(first, "Minimize or Maximize");
    if (first.section == LpSection::maximize) draft_.sense = Sense::maximize;
    read_objective();
    for (LpToken header = take_header(); header.section != LpSection::end; header = take_header()) {
      while (!is_at_header()) read_statement(header);
    }
    if (tokens_.peek().kind != Kind::end_of_text) fail(tokens_.peek(), "nothing after End");
    if (draft_.columns.empty()) throw ParseError(first.line, "the problem has no variables");
    name_unnamed_rows();
    warn_of_slips();
    if (tokens_.commented_constant() != 0) draft_.constant += tokens_.commented_constant();
    draft_.take_back_constant();
    draft_.name = tokens_.title();
    return std::move(draft_).build(warnings_);
  }

 private:
  using Kind = LpToken::Kind;
  struct Term {
    std::string_view name;
    Real coefficient;
  };

  [[noreturn]] static void fail(const LpToken& found, std::string_view expected) {
    if (found.kind == Kind::end_of_text) throw ParseError(found.line, "the file ends without End; is it cut off?");
    if (found.kind == Kind::label)
      throw ParseError(
          found.line,
          fmt::format("the colon makes \"{:.40}\" the name of a row, but {} was expected; a name cannot hold a blank",
                      found.text, expected));
    throw ParseError(found.line, fmt::format("expected {}, but found \"{:.40}\"", expected, found.text));
  }
  LpToken expect(Kind kind, std::string_view expected) {
    if (tokens_.peek().kind != kind) fail(tokens_.peek(), expected);
    return tokens_.take();
  }
  bool accept(char symbol) { return tokens_.peek().is(symbol) && tokens_.take().is(symbol); }
  bool is_at_sign(std::size_t skipped = 0) { return tokens_.peek(skipped).is('+') || tokens_.peek(skipped).is('-'); }
  bool is_at_header() { return tokens_.peek().kind == Kind::section || tokens_.peek().kind == Kind::end_of_text; }
  LpToken take_header() {
    const LpToken header = expect(Kind::section, "+, -, or a section such as Subject To");
    const LpToken& next = tokens_.peek();
    if (header.section != LpSection::constraints && header.section != LpSection::refused && next.kind == Kind::label &&
        next.line == header.line) {
      throw ParseError(header.line,
                       fmt::format("\"{} {:.40}\" cannot name a row, since it holds a blank", header.text, next.text));
    }
    if (header.section <= LpSection::maximize) refuse_feature(header.line, "several objectives");
    return header;
  }

  Real take_sign() {
    Real sign = 1;
    while (is_at_sign()) sign *= tokens_.take().is('-') ? -1 : 1;
    return sign;
  }
  static bool is_infinity(const LpToken& token) {
    return token.kind == Kind::name && (to_upper(token.text) == "INF" || to_upper(token.text) == "INFINITY");
  }
  bool is_at_limit() {
    std::size_t at = 0;
    while (is_at_sign(at)) ++at;
    const bool is_value = tokens_.peek(at).kind == Kind::number || is_infinity(tokens_.peek(at));
    return is_value && tokens_.peek(at + 1).kind == Kind::relation;
  }
  Real take_limit() {
    const Real sign = take_sign();
    line_ = tokens_.peek().line;
    if (!is_infinity(tokens_.peek())) return sign * expect(Kind::number, "a number; variables go on the left").value;
    tokens_.take();
    return sign * infinity;
  }
  Real take_coefficient() {
    if (tokens_.peek().kind != Kind::number) return 1;
    const LpToken number = tokens_.take();
    if (std::isinf(number.value)) fail(number, "a finite coefficient");
    accept('*');
    return number.value;
  }

  int column(std::string_view name) {
    if (ranges_.contains(name))
      throw ParseError(tokens_.peek().line, fmt::format("\"{}\" is a range's variable", name));
    const auto [index, is_new] = column_names_.insert(name);
    if (is_new) draft_.columns.push_back({.name = std::string(name)});
    if (is_new) first_lines_.push_back(name_line_);
    return index;
  }

  /// Parentheses may be part of a name, so "3 (a + b)" would quietly bring the variables "(a" and "b)".
  void check_parentheses(const LpToken& name, bool& has_opened) {
    const auto excess = std::ranges::count(name.text, '(') - std::ranges::count(name.text, ')');
    if (excess < 0 && has_opened)
      throw ParseError(name.line, "the LP format cannot group terms in parentheses; multiply them out");
    has_opened = has_opened || excess > 0;
    if (name.text.starts_with('(') && name.text.ends_with(')'))
      warnings_.warn("parentheses", name.line,
                     fmt::format("the parentheses in \"{:.80}\" are part of its name", name.text));
  }

  /// Gives the linear terms to `add`, and returns the sum of the constants. Only an objective may be quadratic.
  template <class Add>
  Real read_expression(bool is_objective, Add add) {
    std::optional<Real> constant;
    bool has_opened = false;
    for (bool is_first = true; is_first || is_at_sign(); is_first = false) {
      const Real sign = take_sign();
      const LpToken start = tokens_.peek();
      if (start.kind != Kind::number && start.kind != Kind::name && !start.is('[')) {
        if (is_first) break;
        fail(start, "a term");
      }
      const Real coefficient = sign * take_coefficient();
      if (accept('[')) {
        if (!is_objective) refuse_feature(start.line, "quadratic constraints");
        read_quadratic(coefficient);
        continue;
      }
      if (tokens_.peek().kind == Kind::name) {
        check_parentheses(tokens_.peek(), has_opened);
        name_line_ = start.line;
        add(Term{tokens_.take().text, coefficient});
        if (tokens_.peek().is('^') || tokens_.peek().is('*')) {
          if (!is_objective) refuse_feature(start.line, "quadratic constraints");
          throw ParseError(start.line, "quadratic terms belong in brackets, as in [ x^2 + 2 x * y ] / 2");
        }
      } else if (start.text.find_first_of("dD") != std::string_view::npos) {
        fail(start, "a blank between a coefficient and its variable, or E for an exponent");
      } else {
        constant = constant ? *constant + coefficient : coefficient;
      }
    }
    return constant.value_or(0);
  }

  void read_quadratic(Real outer_factor) {
    std::vector<Triplet> terms;
    for (bool is_first = true; !accept(']'); is_first = false) {
      if (!is_first && !is_at_sign()) fail(tokens_.peek(), "+, - or ]");
      const Real sign = take_sign();
      const Real coefficient = outer_factor * sign * take_coefficient();
      const int i = column(expect(Kind::name, "a variable").text);
      int j = i;
      if (accept('^')) {
        if (const LpToken power = tokens_.take(); power.value != 2) fail(power, "the power 2");
      } else {
        if (!accept('*')) fail(tokens_.peek(), "^ 2, or * and a variable");
        j = column(expect(Kind::name, "a variable").text);
      }
      terms.emplace_back(std::max(i, j), std::min(i, j), coefficient);
    }
    const bool is_halved = accept('/');
    if (is_halved) {
      if (const LpToken divisor = tokens_.take(); divisor.value != 2) fail(divisor, "the divisor 2");
    } else if (!terms.empty()) {
      warnings_.warn("halved", tokens_.peek().line,
                     "the quadratic terms are not followed by / 2, so they count in full");
    }
    for (const Triplet& term : terms) {
      const Real factor = (is_halved ? 1 : 2) * (term.row() == term.col() ? 1 : 0.5);
      draft_.triangle.emplace_back(term.row(), term.col(), factor * term.value());
    }
  }

  void read_objective() {
    if (tokens_.peek().kind == Kind::label) tokens_.take();
    draft_.constant =
        read_expression(true, [&](const Term& term) { draft_.columns[column(term.name)].add_cost(term.coefficient); });
  }

  void read_statement(const LpToken& header) {
    if (header.section == LpSection::constraints) return read_row();
    if (header.section == LpSection::bounds) return read_bound();
    if (header.section == LpSection::refused) refuse_feature(header.line, header.text);
    warnings_.meet_integers(header.line, fmt::format("the section {}", header.text));
    Draft::Column& variable = draft_.columns[column(expect(Kind::name, "a variable").text)];
    variable.is_integer = true;
    if (header.section != LpSection::binaries) return;
    variable.lower = std::max(variable.lower.value_or(0), Real(0));
    variable.upper = std::min(variable.upper.value_or(1), Real(1));
  }

  /// Reads `limit relation`, the subject, and `relation limit`. One of the two sides may be missing.
  template <class ReadSubject>
  std::pair<std::optional<Real>, std::optional<Real>> read_limits(ReadSubject read_subject) {
    std::optional<Real> lower;
    std::optional<Real> upper;
    const auto apply = [&](const LpToken& relation, char of_lower, Real limit) {
      const bool sets_lower = relation.symbol == of_lower || relation.symbol == '=';
      const bool sets_upper = relation.symbol != of_lower;
      if ((sets_lower && lower) || (sets_upper && upper)) fail(relation, "two relations that point the same way");
      if (sets_lower) lower = limit;
      if (sets_upper) upper = limit;
    };
    if (is_at_limit()) {
      const Real limit = take_limit();
      apply(tokens_.take(), '<', limit);
    }
    read_subject();
    if (tokens_.peek().kind == Kind::relation || (!lower && !upper)) {
      const LpToken relation = expect(Kind::relation, "+, -, <=, >= or =");
      apply(relation, '>', take_limit());
    }
    return {lower, upper};
  }

  void read_row() {
    const int index = length(draft_.rows);
    Draft::Row row;
    if (tokens_.peek().kind == Kind::label) {
      const LpToken label = tokens_.take();
      if (tokens_.peek().is(':')) refuse_feature(label.line, "special ordered sets (SOS)");
      if (!row_names_.insert(label.text).second)
        warnings_.warn("repeated", label.line,
                       fmt::format("there is already a row \"{:.80}\"; both are kept", label.text));
      row.name = label.text;
    }
    terms_.clear();
    Real constant = 0;
    const auto [lower, upper] =
        read_limits([&] { constant = read_expression(false, [&](const Term& term) { terms_.push_back(term); }); });
    if (tokens_.peek().line == line_ && tokens_.peek().kind != Kind::label && !is_at_header())
      fail(tokens_.peek(), "a new line after the limit; variables go on the left");
    row.lower = lower.value_or(-infinity) - constant;
    row.upper = upper.value_or(infinity) - constant;
    row.line = line_;
    if (row.lower == 0 && row.upper == 0 && !terms_.empty() && is_range(terms_.back())) {
      ranges_[terms_.back().name] = index;
      row.upper = infinity;
      terms_.pop_back();
    }
    for (const Term& term : terms_) {
      const int j = column(term.name);
      if (differs_from_zero(term.coefficient)) draft_.entries.emplace_back(index, j, term.coefficient);
    }
    draft_.rows.push_back(std::move(row));
  }

  [[nodiscard]] bool is_range(const Term& term) const {
    return term.name.starts_with(range_prefix) && term.coefficient == -1 && !column_names_.find(term.name) &&
           !ranges_.contains(term.name);
  }

  /// CBC writes a variable that has no lower bound as its upper bound, and then as free.
  bool keeps_upper_bound(std::string_view name) {
    const std::optional<int> known = column_names_.find(name);
    if (!known) return false;
    const Draft::Column& column = draft_.columns[*known];
    if (column.upper.value_or(infinity) < infinity) {
      warnings_.warn("free", line_,
                     fmt::format("\"{:.80}\" is free after it was given an upper bound; that is kept, as CBC means it, "
                                 "though some programs drop it",
                                 name));
      return true;
    }
    if (column.lower.value_or(-infinity) > -infinity)
      warnings_.warn("cancelled", line_, fmt::format("Free cancels the lower bound of \"{:.80}\"", name));
    return false;
  }

  void read_bound() {
    std::string_view name;
    std::pair<std::optional<Real>, std::optional<Real>> limits{-infinity, infinity};
    if (tokens_.peek(1).kind == Kind::name && to_upper(tokens_.peek(1).text) == "FREE") {
      name = expect(Kind::name, "a variable").text;
      line_ = tokens_.take().line;
      if (keeps_upper_bound(name)) limits.second.reset();
    } else {
      limits = read_limits([&] { name = expect(Kind::name, "a variable").text; });
    }
    const auto set = [&](auto& target) {
      if (limits.first) target.lower = *limits.first;
      if (limits.second) target.upper = *limits.second;
      target.line = line_;
    };
    if (const auto range = ranges_.find(name); range != ranges_.end()) return set(draft_.rows[range->second]);
    if (!column_names_.find(name) && !std::exchange(has_met_unused_, true)) {
      warnings_.warn("unused", line_,
                     fmt::format("\"{:.80}\" has bounds, but is neither in the objective nor in a row{}", name,
                                 column_names_.suggestion(name)));
    }
    set(draft_.columns[column(name)]);
  }

  /// Such a word makes a new variable. It is likelier a slip if that is in no row, or if the word without its mark is
  /// one.
  void warn_of_slips() {
    Flags is_in_row(draft_.columns.size());
    for (const Triplet& entry : draft_.entries) is_in_row[entry.col()] = 1;
    for (int j = 0; j < length(draft_.columns); ++j) {
      const std::string_view name = column_names_[j];
      const std::optional<Slip> slip = find_slip(name);
      if (!slip || (is_in_row[j] != 0 && !column_names_.find(name.substr(0, slip->place)))) continue;
      warnings_.warn(slip->advice, first_lines_[j],
                     fmt::format("\"{:.80}\" is read as the name of one variable; {}", name, slip->advice));
    }
  }

  void name_unnamed_rows() {
    for (int i = 0; i < length(draft_.rows); ++i) {
      std::string& name = draft_.rows[i].name;
      if (!name.empty()) continue;
      for (name = fmt::format("r{}", i + 1); row_names_.find(name);) name += '_';
    }
  }

  LpTokens tokens_;
  Warnings& warnings_;
  Draft draft_;
  NameTable row_names_;
  NameTable column_names_;
  std::unordered_map<std::string_view, int> ranges_;  // the row of each range's variable
  std::vector<Term> terms_;
  std::vector<int> first_lines_;  // of each variable
  int name_line_ = 0;             // of the last term
  int line_ = 0;                  // of the last limit
  bool has_met_unused_ = false;
};

}  // namespace

bool looks_like_lp(std::string_view text) {
  std::string_view line;
  while (line.empty() && !text.empty()) line = trim(take_line(text));
  const std::string word = to_upper(line.substr(0, line.find_first_of(" \t:\\")));
  return line.starts_with('\\') || line.starts_with("/*") ||
         ((word.starts_with("MIN") || word.starts_with("MAX")) && is_lp_keyword(word));
}

Problem read_lp(std::string_view text, Warnings& warnings) {
  if (std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; })) return LpReader(text, warnings).read();
  std::string plain(text);
  for (const auto& [from, to] : lp_lookalikes) replace_all(plain, from, to);
  return LpReader(plain, warnings).read();
}

}  // namespace l1qp
