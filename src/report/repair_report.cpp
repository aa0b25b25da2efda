#include "report/repair_report.hpp"

#include <fmt/core.h>

#include "report/families.hpp"

namespace l1qp {
namespace {

Real size_of(const BoundChange& change) { return std::abs(change.to - change.from); }

/// Such as "the sign of discharge and 3 balance_*"; empty if there is none.
std::string broken_structure(const std::vector<BoundChange>& changes, const Problem& problem,
                             const Inequalities& inequalities) {
  constexpr int most_named = 3;
  std::vector<Constraint> broken;
  for (const BoundChange& change : changes) {
    // A variable that is fixed at zero has a capacity, as well as a sign.
    const bool is_capacity = change.constraint.kind == Constraint::Kind::bound &&
                             change.constraint.side == Side::upper && inequalities.relation(change.constraint) == "=";
    if (is_structure(problem, change.constraint) && !is_capacity) broken.push_back(change.constraint);
  }
  std::vector<std::string> items;
  for (const Family& family : families_of(inequalities, broken)) {
    if (length(items) == most_named) return in_a_sentence(items) + ", among others";
    const bool is_sign = broken[family.members.front()].kind == Constraint::Kind::bound;
    const std::size_t count = family.members.size();
    items.push_back(count == 1 ? fmt::format("the {} {}", is_sign ? "sign of" : "balance", family.label)
                               : fmt::format("{} {} {}", count, is_sign ? "signs of" : "balances", family.label));
  }
  return in_a_sentence(items);
}

}  // namespace

Table changes_table(std::string title, std::string note, const std::vector<BoundChange>& repair, const Problem& problem,
                    const Inequalities& inequalities, int most_rows) {
  const Table table = empty_table(std::move(title), std::move(note),
                                  {{"Kind"}, {"Name"}, {"Limit"}, {"From", true}, {"To", true}, {"Change", true}});
  return filled(table, repair, most_rows, [&](const BoundChange& change) {
    const Constraint& one = change.constraint;
    const std::string_view limit = inequalities.relation(one) == "=" ? "equal"
                                   : one.side == Side::lower         ? "lower"
                                                                     : "upper";
    return std::vector<std::string>{
        kind_text(one),
        name_of(problem, one),
        std::string(limit),
        figure(change.from, 10),
        figure(std::abs(change.to) < noise::sum * std::abs(change.from) ? 0 : change.to, 10),
        fmt::format("{:+.6g}", change.to - change.from)};
  });
}

Table repair_table(const std::vector<BoundChange>& repair, const Problem& problem, const Inequalities& inequalities,
                   int most_rows) {
  constexpr int most_families = 3;
  Real total = 0;
  std::vector<Constraint> changed;
  for (const BoundChange& change : repair) {
    total += size_of(change);
    changed.push_back(change.constraint);
  }
  std::string note = fmt::format("Changing {} by {} in all makes the problem feasible",
                                 counted(length(repair), "limit"), figure(total));
  const std::vector<Family> families = families_of(inequalities, changed);
  const bool has_several_names =
      std::ranges::any_of(families, [&](const Family& one) { return one.label != families[0].label; });
  if (length(repair) > most_rows && has_several_names) {
    std::vector<std::pair<Real, std::string>> parts;
    for (const Family& family : families) {
      Real sum = 0;
      for (const int k : family.members) sum += size_of(repair[k]);
      parts.emplace_back(sum, fmt::format("{} by {}", family_text(family, changed), figure(sum, 6)));
    }
    std::ranges::sort(parts, std::greater());
    std::vector<std::string> items;
    for (int k = 0; k < std::min(length(parts), most_families); ++k) items.push_back(parts[k].second);
    if (length(parts) > most_families) items.emplace_back("others");
    note += ": " + in_a_sentence(items);
  }
  Table table = changes_table("Smallest repair", note + '.', repair, problem, inequalities, most_rows);
  if (const std::string broken = broken_structure(repair, problem, inequalities); !broken.empty()) {
    table.footnote = fmt::format(
        "This repair breaks {}, which may make no sense in your model; --hard-structure forbids that.", broken);
  }
  return table;
}

Table alternatives_table(const std::vector<Alternative>& alternatives, const Problem& problem,
                         const Inequalities& inequalities) {
  const Table table =
      empty_table("Alternatives", "Each mends the problem alone, by the least change to one family.",
                  {{"Family"}, {"Limits", true}, {"Total", true}, {"Objective", true}, {"Largest change"}});
  return filled(table, alternatives, length(alternatives), [&](const Alternative& one) {
    std::string largest;
    if (!one.changes.empty()) {
      const BoundChange& change = *std::ranges::max_element(one.changes, {}, size_of);
      largest = fmt::format("{:+.6g} on {}", change.to - change.from, name_of(problem, change.constraint));
      if (!broken_structure(one.changes, problem, inequalities).empty())
        largest += change.constraint.kind == Constraint::Kind::bound ? "; breaks a sign" : "; breaks a balance";
    }
    return std::vector{one.family, std::to_string(one.changes.size()), figure(one.total, 6),
                       one.objective ? figure(*one.objective) : "none", largest};
  });
}

}  // namespace l1qp
