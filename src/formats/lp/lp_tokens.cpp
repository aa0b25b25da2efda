#include "formats/lp/lp_tokens.hpp"

#include <algorithm>
#include <array>
#include <span>

#include <fmt/core.h>

#include "formats/number.hpp"
#include "formats/warnings.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

struct LpKeyword {
  std::string_view words;
  LpSection section;
  std::string_view feature{};
};

// One that starts with another comes before it.
constexpr auto lp_keywords = std::to_array<LpKeyword>({
    {"MINIMIZE MULTI-OBJECTIVES", LpSection::refused, "several objectives"},
    {"MAXIMIZE MULTI-OBJECTIVES", LpSection::refused, "several objectives"},
    {"GENERAL CONSTRAINTS", LpSection::refused, "general constraints"},
    {"LAZY CONSTRAINTS", LpSection::constraints},
    {"USER CUTS", LpSection::refused, "user cuts"},
    {"SEMI-CONTINUOUS", LpSection::refused, "semi-continuous variables"},
    {"SEMIS", LpSection::refused, "semi-continuous variables"},
    {"SEMI", LpSection::refused, "semi-continuous variables"},
    {"SOS", LpSection::refused, "special ordered sets (SOS)"},
    {"PWLOBJ", LpSection::refused, "piecewise linear objectives"},
    {"PWL", LpSection::refused, "piecewise linear constraints"},
    {"MINIMIZE", LpSection::minimize},
    {"MINIMISE", LpSection::minimize},
    {"MINIMUM", LpSection::minimize},
    {"MIN", LpSection::minimize},
    {"MAXIMIZE", LpSection::maximize},
    {"MAXIMISE", LpSection::maximize},
    {"MAXIMUM", LpSection::maximize},
    {"MAX", LpSection::maximize},
    {"SUBJECT TO", LpSection::constraints},
    {"SUCH THAT", LpSection::constraints},
    {"S.T.", LpSection::constraints},
    {"ST.", LpSection::constraints},
    {"ST", LpSection::constraints},
    {"BOUNDS", LpSection::bounds},
    {"BOUND", LpSection::bounds},
    {"GENERALS", LpSection::integers},
    {"GENERAL", LpSection::integers},
    {"GEN", LpSection::integers},
    {"INTEGERS", LpSection::integers},
    {"INTEGER", LpSection::integers},
    {"BINARIES", LpSection::binaries},
    {"BINARY", LpSection::binaries},
    {"BIN", LpSection::binaries},
    {"END", LpSection::end},
});

/// What follows these words, in any case and with any blanks between them, if the text starts with them.
std::optional<std::string_view> after_words(std::string_view text, std::string_view words) {
  for (const char letter : words) {
    if (text.empty()) return std::nullopt;
    if (letter == ' ' ? !is_blank(text[0]) : upper_case(text[0]) != letter) return std::nullopt;
    text = letter == ' ' ? trim(text) : text.substr(1);
  }
  return text;
}

std::size_t number_length(std::string_view text) {
  const auto digits_end = [&](std::size_t from) {
    return std::min(text.find_first_not_of("0123456789.", from), text.size());
  };
  const std::size_t end = digits_end(0);
  if (end + 1 >= text.size() || std::string_view("eEdD").find(text[end]) == std::string_view::npos) return end;
  const std::size_t exponent = end + (text[end + 1] == '+' || text[end + 1] == '-' ? 2 : 1);
  return exponent < text.size() && is_digit(text[exponent]) ? digits_end(exponent) : end;
}

/// Brackets that open within a name, as in x[1,2], are part of it. So may a colon be, as in shift_08:00.
std::size_t name_length(std::string_view text, bool takes_colons) {
  std::size_t end = 0;
  for (int depth = 0; end < text.size(); ++end) {
    const char character = text[end];
    const bool opens = character == '[' && text.find(']', end) < text.find_first_of(" \t^*", end);
    const bool is_inner_colon =
        takes_colons && character == ':' && end + 1 < text.size() && is_lp_name_character(text[end + 1]);
    if (!opens && !is_inner_colon && depth == 0 && !is_lp_name_character(character) && character != '/') break;
    depth += opens ? 1 : character == ']' ? -1 : 0;
  }
  return end;
}

/// Whether the last token is a number that no variable may follow: a limit, or the divisor of the quadratic terms.
bool ends_in_limit(std::span<const LpToken> tokens) {
  if (tokens.empty() || tokens.back().kind != LpToken::Kind::number) return false;
  std::size_t at = tokens.size() - 1;
  while (at > 0 && (tokens[at - 1].is('+') || tokens[at - 1].is('-'))) --at;
  return at > 0 && (tokens[at - 1].kind == LpToken::Kind::relation || tokens[at - 1].is('/'));
}

}  // namespace

bool is_lp_name_character(char character) {
  return static_cast<unsigned char>(character) > ' ' &&
         std::string_view("+-*/^<>=[]:\\").find(character) == std::string_view::npos;
}

bool is_lp_keyword(std::string_view name) {
  const std::string word = to_upper(name);
  const auto starts = [&](const LpKeyword& keyword) {
    return keyword.words.substr(0, keyword.words.find(' ')) == word;
  };
  // Some readers take anything that starts like these for a number.
  return word == "FREE" || word.starts_with("INF") || word.starts_with("NAN") ||
         std::ranges::any_of(lp_keywords, starts);
}

const LpToken& LpTokens::peek(std::size_t skipped) {
  while (next_ + skipped >= ahead_.size()) {
    ahead_.erase(ahead_.begin(), ahead_.begin() + static_cast<std::ptrdiff_t>(next_));
    next_ = 0;
    if (rest_.empty()) {
      ahead_.push_back({.text = "the end of the file", .line = std::max(line_, 1)});
    } else {
      cut_line();
    }
  }
  return ahead_[next_ + skipped];
}

LpToken LpTokens::take() {
  const LpToken token = peek();
  ++next_;
  return token;
}

void LpTokens::read_comment(std::string_view comment) {
  if (const auto title = after_words(comment, "PROBLEM NAME:"); title && title_.empty()) title_ = trim(*title);
  if (!has_begun_ && after_words(comment, "LP FORMAT - FOR MODEL BROWSING")) only_blanks_end_names_ = true;
  const auto constant = after_words(comment, "* CONSTANT TERM =");
  if (constant && constant->ends_with("*\\") && has_begun_ && section_ <= LpSection::maximize)
    commented_constant_ = parse_number(trim(constant->substr(0, constant->size() - 2))).value_or(0);
  if (!std::isfinite(commented_constant_)) throw ParseError(line_, "the constant term must be finite");
}

void LpTokens::cut_line() {
  std::string_view text = take_line(rest_);
  ++line_;
  if (const std::size_t comment = text.find('\\'); comment != std::string_view::npos) {
    read_comment(trim(text.substr(comment + 1)));
    text = text.substr(0, comment);
  }
  text = trim(text);
  const std::size_t first = ahead_.size();
  cut_section(text);
  const bool began_with_section = ahead_.size() > first;
  while (!(text = trim(text)).empty()) {
    const std::span<const LpToken> before(ahead_.data() + first, ahead_.size() - first);
    const bool is_between_statements =
        before.empty() || before.back().kind == LpToken::Kind::section || ends_in_limit(before);
    // A model that was typed on one line has its keywords wherever no term could follow.
    if (began_with_section &&
        (ends_in_limit(before) || before.back().kind == LpToken::Kind::name || before.back().is(']'))) {
      cut_section(text);
      if (ahead_.size() > first + before.size()) continue;
    }
    ahead_.push_back(cut_token(text, is_between_statements && section_ <= LpSection::constraints));
  }
}

/// A keyword does not count where it must be a name.
void LpTokens::cut_section(std::string_view& text) {
  for (const LpKeyword& keyword : lp_keywords) {
    const std::optional<std::string_view> after = after_words(text, keyword.words);
    if (!after || (!after->empty() && !is_blank(after->front()) && *after != ":")) continue;
    const std::string_view next = trim(*after);
    const bool is_name = (!next.empty() && std::string_view(":<>=").find(next[0]) != std::string_view::npos) ||
                         after_words(next, "FREE") == "";
    // "Subject To:" is common, and no name has a blank.
    // A lone "Minimize:" shows that the other headers have colons too.
    if (!has_begun_ && next == ":") headers_have_colons_ = true;
    if (is_name && (next != ":" || (keyword.words.find(' ') == std::string_view::npos && !headers_have_colons_)))
      return;
    has_begun_ = true;
    ahead_.push_back({.kind = LpToken::Kind::section,
                      .text = keyword.feature.empty() ? text.substr(0, text.size() - after->size()) : keyword.feature,
                      .line = line_,
                      .section = keyword.section});
    section_ = keyword.section;
    text = is_name ? "" : next;
    return;
  }
}

LpToken LpTokens::cut_token(std::string_view& text, bool may_be_label) const {
  // In "c1:x >= 2" the colon ends a label, and in "at_08:00: x >= 2" only the second does.
  const std::string_view word = text.substr(0, text.find_first_of(" \t"));
  const bool takes_colons = !may_be_label || word.ends_with(':');
  const auto cut = [&](LpToken::Kind kind, std::size_t size) {
    const LpToken token{.kind = kind, .text = text.substr(0, size), .line = line_, .symbol = text[0]};
    text.remove_prefix(size);
    return token;
  };
  if (text.starts_with("->") || text.starts_with("<->")) refuse_feature(line_, "indicator constraints");
  const bool is_whole_name = only_blanks_end_names_ && is_lp_name_character(text[0]) && !parse_number(word);
  if (is_whole_name && !word.ends_with(':')) return cut(LpToken::Kind::name, word.size());
  if (is_whole_name) {
    const LpToken label = cut(LpToken::Kind::label, word.size() - 1);
    text.remove_prefix(1);
    return label;
  }
  if (is_digit(text[0]) || text[0] == '.') {
    const std::size_t whole = name_length(text, takes_colons);
    if (trim(text.substr(whole)).starts_with(':')) {
      const LpToken label = cut(LpToken::Kind::label, whole);
      text = trim(text).substr(1);
      return label;
    }
    LpToken token = cut(LpToken::Kind::number, number_length(text));
    token.value = read_number(text.starts_with(',') ? word : token.text, line_);
    return token;
  }
  if (const std::size_t size = std::min(text.find_first_not_of("<>="), text.size()); size > 0) {
    LpToken token = cut(LpToken::Kind::relation, size);
    if (size > 2 || (size == 2 && token.text.find('=') == std::string_view::npos))
      throw ParseError(line_, fmt::format("\"{:.40}\" is not a relation", token.text));
    if (token.symbol == '=') token.symbol = token.text.back();
    return token;
  }
  if (!is_lp_name_character(text[0])) return cut(LpToken::Kind::symbol, 1);
  LpToken token = cut(LpToken::Kind::name, name_length(text, takes_colons));
  if (trim(text).starts_with(':')) {
    token.kind = LpToken::Kind::label;
    text = trim(text).substr(1);
  }
  return token;
}

}  // namespace l1qp
