#include "report/phrases.hpp"

#include <fmt/core.h>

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

std::string Inequalities::text(const Constraint& constraint) const {
  constexpr int most_terms = 12;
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
  return fmt::format("{} {} {}", left.empty() ? "0" : left,
                     constraint.side == Side::lower ? ">=" : "<=", figure(limit_of(problem_, constraint), all_digits));
}

Table Inequalities::table(std::string title, std::string note, const std::vector<Constraint>& constraints,
                          int most_rows) const {
  return filled(empty_table(std::move(title), std::move(note), {{"Kind"}, {"Name"}, {"Constraint"}}), constraints,
                most_rows, [&](const Constraint& one) {
                  return std::vector{kind_text(one), name_of(problem_, one), text(one)};
                });
}

}  // namespace l1qp
