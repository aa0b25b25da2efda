#pragma once

#include <fmt/core.h>

#include <l1qp/problem.hpp>

#include "formats/name_patterns.hpp"
#include "support/numeric.hpp"

namespace l1qp {

/// The terms, as Model numbers them, that have one of these names or match it as a pattern. Throws InputError on one
/// that matches nothing.
inline std::vector<int> select_terms(const Problem& problem, const std::vector<std::string>& patterns) {
  std::vector<std::string> names;
  for (int j = 0; j < problem.columns(); ++j) names.push_back(problem.column_name(j));
  for (int i = 0; i < problem.rows(); ++i) names.push_back(problem.row_name(i));
  NamePatterns finder(names);
  std::vector<int> terms;
  for (const std::string& pattern : patterns) {
    const std::vector<int> found = finder.matches(pattern);
    if (found.empty()) throw InputError(fmt::format("no row and no variable is named \"{:.80}\"", pattern));
    terms.insert(terms.end(), found.begin(), found.end());
  }
  std::ranges::sort(terms);
  terms.erase(std::unique(terms.begin(), terms.end()), terms.end());
  return terms;
}

}  // namespace l1qp
