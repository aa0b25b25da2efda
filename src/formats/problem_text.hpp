#pragma once

#include <iterator>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "formats/number.hpp"
#include "formats/warnings.hpp"
#include "model/constraints.hpp"

namespace l1qp {

/// Makes a name one word.
std::string without_blanks(std::string name);
/// At most so many bytes, and whole characters.
std::string cut_to(std::string name, std::size_t most);

/// What the writers of the text formats share: the lines so far, and names that the format allows and that differ.
class ProblemText {
 public:
  using Mend = std::string (*)(std::string);

  ProblemText(const Problem& problem, Mend mend, Warnings& warnings);

  template <class... Values>
  void line(fmt::format_string<Values...> format, Values&&... values) {
    text += fmt::format(format, std::forward<Values>(values)...);
    text += '\n';
  }

  /// Infinite from 1e19 on.
  [[nodiscard]] std::pair<Real, Real> limits(Constraint::Kind kind, int index) const;
  /// The first line of the problem's name.
  [[nodiscard]] std::string title() const;

  std::vector<std::string> rows;
  std::vector<std::string> columns;
  std::string objective;  ///< A name that no row has.
  std::string text;

 private:
  const Problem& problem_;
};

}  // namespace l1qp
