#pragma once

#include <array>
#include <string_view>
#include <vector>

#include <l1qp/types.hpp>

namespace l1qp {

enum class LpSection { minimize, maximize, constraints, bounds, integers, binaries, refused, end };

struct LpToken {
  enum class Kind {
    section,
    label,  ///< A name and its colon.
    name,
    number,
    relation,  ///< Its symbol is '<', '>' or '='.
    symbol,
    end_of_text,
  };

  [[nodiscard]] bool is(char wanted) const { return kind == Kind::symbol && symbol == wanted; }

  Kind kind = Kind::end_of_text;
  std::string_view text{};  ///< For a refused section, what it holds.
  int line = 0;
  Real value = 0;
  char symbol = 0;
  LpSection section = LpSection::end;
};

/// What text from a web page or a word processor has for blanks, signs and relations.
inline constexpr auto lp_lookalikes = std::to_array<std::pair<std::string_view, std::string_view>>({{"\u00A0", " "},
                                                                                                    {"\u2002", " "},
                                                                                                    {"\u2003", " "},
                                                                                                    {"\u2009", " "},
                                                                                                    {"\u202F", " "},
                                                                                                    {"\u3000", " "},
                                                                                                    {"\u200B", ""},
                                                                                                    {"\u2212", "-"},
                                                                                                    {"\u2264", "<="},
                                                                                                    {"\u2265", ">="}});

/// Whether a name would be read back as one.
bool is_lp_name_character(char character);
bool is_lp_keyword(std::string_view name);

/// Cuts the text of an LP file into tokens, passing over comments. Throws ParseError.
class LpTokens {
 public:
  explicit LpTokens(std::string_view text) : rest_(text) {}

  /// The token after `skipped` others.
  const LpToken& peek(std::size_t skipped = 0);
  LpToken take();
  /// From the comment "Problem name:".
  [[nodiscard]] std::string_view title() const { return title_; }
  /// From GLPK's comment "constant term =".
  [[nodiscard]] Real commented_constant() const { return commented_constant_; }

 private:
  void read_comment(std::string_view comment);
  void cut_line();
  void cut_section(std::string_view& text);
  LpToken cut_token(std::string_view& text, bool may_be_label) const;

  std::string_view rest_;
  std::string_view title_;
  Real commented_constant_ = 0;
  bool has_begun_ = false;
  bool only_blanks_end_names_ = false;  // as in Gurobi's files
  bool headers_have_colons_ = false;
  int line_ = 0;
  LpSection section_ = LpSection::minimize;  // of the last line that was cut
  std::vector<LpToken> ahead_;
  std::size_t next_ = 0;
};

}  // namespace l1qp
