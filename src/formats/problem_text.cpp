#include "formats/problem_text.hpp"

#include <unordered_set>

#include "model/validate.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

/// A name that needs no change keeps its spelling, whichever comes first.
std::vector<std::string> writable(std::vector<std::string> names, ProblemText::Mend mend, int shown,
                                  Warnings& warnings) {
  std::unordered_set<std::string> taken;
  std::vector<int> changing;
  for (int k = 0; k < length(names); ++k) {
    if (mend(names[k]) != names[k] || !taken.insert(names[k]).second) changing.push_back(k);
  }
  int suffix = 1;
  for (const int k : changing) {
    const std::string stem = mend(names[k]);
    std::string name = stem;
    while (!taken.insert(name).second) name = fmt::format("{}_{}", stem, ++suffix);
    if (k < shown) {
      warnings.warn(
          "names", 0,
          fmt::format("names must differ and suit the format, so \"{}\" is written as \"{}\"", names[k], name));
    }
    names[k] = name;
  }
  return names;
}

}  // namespace

std::string without_blanks(std::string name) {
  std::ranges::replace_if(
      name, [](unsigned char character) { return character <= ' ' || character == 0x7F; }, '_');
  return name.empty() || name == "*" ? "_" : name;
}

std::string cut_to(std::string name, std::size_t most) {
  for (std::size_t end = most; name.size() > most; --end) {
    if (end == 0 || !is_continuation(name[end])) name.resize(end);
  }
  return name;
}

ProblemText::ProblemText(const Problem& problem, Mend mend, Warnings& warnings) : problem_(problem) {
  for (int i = 0; i < problem.rows(); ++i) rows.push_back(problem.row_name(i));
  for (int j = 0; j < problem.columns(); ++j) columns.push_back(problem.column_name(j));
  rows.emplace_back("objective");
  rows = writable(std::move(rows), mend, problem.rows(), warnings);
  objective = std::move(rows.back());
  rows.pop_back();
  columns = writable(std::move(columns), mend, problem.columns(), warnings);
}

std::pair<Real, Real> ProblemText::limits(Constraint::Kind kind, int index) const {
  const Real lower = limit_of(problem_, {kind, index, Side::lower});
  const Real upper = limit_of(problem_, {kind, index, Side::upper});
  return {lower, are_crossed(lower, upper) ? upper : std::max(upper, lower)};
}

std::string ProblemText::title() const {
  return printable(problem_.name.substr(0, problem_.name.find_first_of("\r\n")), "\t");
}

}  // namespace l1qp
