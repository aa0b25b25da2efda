#include "report/phrases.hpp"

#include <fmt/core.h>

#include "model/validate.hpp"
#include "support/text.hpp"

namespace l1qp {

std::string figure(Real value, int significant_digits) { return fmt::format("{:.{}g}", value + 0, significant_digits); }

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string duration(double seconds) {
  return seconds < 0.9995 ? fmt::format("{:.3g} ms", 1000 * seconds) : fmt::format("{:.2f} s", seconds);
}

std::string problem_text(const Problem& problem) {
  return fmt::format("{}{}{} {} in {} with {}", problem.name, problem.name.empty() ? "" : ": ",
                     problem.sense == Sense::maximize ? "maximise" : "minimise",
                     problem.is_linear() ? "a linear function" : "a quadratic", counted(problem.columns(), "variable"),
                     counted(problem.rows(), "row"));
}

std::string source_text(const Problem& problem) {
  const auto& [file, weights_file, relaxed_integers] = problem.source;
  const auto are_set = [](const Weights& weights) {
    return (weights.lower.array() != 1).any() || (weights.upper.array() != 1).any();
  };
  const Weights& bounds = problem.bound_weights;
  const bool are_bounds_hard =
      bounds.lower.size() > 0 && bounds.upper.size() > 0 && bounds.lower.cwiseMin(bounds.upper).minCoeff() == infinity;
  const std::string what = has_priorities(problem) ? "weights and priorities" : "weights";
  std::vector<std::string> items;
  if (!weights_file.empty()) {
    items.push_back(what + " from " + weights_file);
  } else if (are_set(problem.row_weights) || (are_set(bounds) && !are_bounds_hard) || has_priorities(problem)) {
    items.push_back("its own " + what);
  }
  if (are_bounds_hard) items.emplace_back("hard bounds");
  if (relaxed_integers > 0) items.push_back(counted(relaxed_integers, "integer variable") + " taken as continuous");
  return items.empty() ? file : file + (file.empty() ? "with " : ", with ") + in_a_sentence(items);
}

std::string in_a_sentence(const std::vector<std::string>& items) {
  std::string text;
  for (std::size_t k = 0; k < items.size(); ++k)
    text += (k == 0 ? "" : k + 1 == items.size() ? " and " : ", ") + items[k];
  return text;
}

int width_of(std::string_view text) {
  return static_cast<int>(std::ranges::count_if(text, std::not_fn(is_continuation)));
}

std::string shortened(std::string_view text, int width) {
  constexpr std::string_view gap = "...";
  if (width_of(text) <= width) return std::string(text);
  const int kept = std::max(width - length(gap), 0);
  std::string_view start = text.substr(0, kept - kept / 3);
  std::string_view end = text.substr(text.size() - kept / 3);
  while (!start.empty() && is_continuation(text[start.size()])) start.remove_suffix(1);
  while (!end.empty() && is_continuation(end.front())) end.remove_prefix(1);
  return fmt::format("{}{}{}", start, gap, end);
}

Inequalities::Inequalities(const Problem& problem) : problem_(problem), rows_(problem.A.transpose()) {
  for (int i = 0; problem.row_names.empty() && i < problem.rows(); ++i) row_names_.push_back(problem.row_name(i));
  for (int j = 0; problem.column_names.empty() && j < problem.columns(); ++j)
    column_names_.push_back(problem.column_name(j));
}

std::string_view Inequalities::name(Constraint::Kind kind, int index) const {
  if (kind == Constraint::Kind::row) return (row_names_.empty() ? problem_.row_names : row_names_)[index];
  return (column_names_.empty() ? problem_.column_names : column_names_)[index];
}

std::string_view Inequalities::relation(const Constraint& constraint) const {
  const auto limit = [&](Side side) { return limit_of(problem_, {constraint.kind, constraint.index, side}); };
  return limit(Side::lower) == limit(Side::upper) ? "=" : constraint.side == Side::lower ? ">=" : "<=";
}

std::vector<int> Inequalities::variables(const Constraint& constraint) const {
  if (constraint.kind == Constraint::Kind::bound) return {constraint.index};
  std::vector<int> columns;
  for (Entry entry(rows_, constraint.index); entry; ++entry) columns.push_back(entry.index());
  return columns;
}

std::string Inequalities::text(const Constraint& constraint, int most_terms) const {
  constexpr int all_digits = 12;
  std::string left;
  int terms = 0;
  if (constraint.kind == Constraint::Kind::bound) {
    left = problem_.column_name(constraint.index);
  } else {
    for (Entry entry(rows_, constraint.index); entry; ++entry) {
      if (entry.value() == 0 || ++terms > most_terms) continue;
      const Real size = std::abs(entry.value());
      left += terms > 1 ? (entry.value() < 0 ? " - " : " + ") : (entry.value() < 0 ? "-" : "");
      left += (size == 1 ? "" : figure(size, all_digits) + ' ') + problem_.column_name(static_cast<int>(entry.row()));
    }
  }
  if (terms > most_terms) left += fmt::format(" + ({} more)", terms - most_terms);
  return fmt::format("{} {} {}", left.empty() ? "0" : left, relation(constraint),
                     figure(limit_of(problem_, constraint), all_digits));
}

Table Inequalities::table(std::string title, std::string note, const std::vector<Constraint>& constraints,
                          int most_rows) const {
  return filled(empty_table(std::move(title), std::move(note), {{"Kind"}, {"Name"}, {"Constraint"}}), constraints,
                most_rows, [&](const Constraint& one) {
                  return std::vector{kind_text(one), name_of(problem_, one),
                                     text(one, most_rows == Detail::everything ? most_rows : 6)};
                });
}

}  // namespace l1qp
