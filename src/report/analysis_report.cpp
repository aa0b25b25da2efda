#include <fmt/core.h>

#include "report/conflict_report.hpp"
#include "report/phrases.hpp"
#include "report/plain_text.hpp"

namespace l1qp {
namespace {

std::string_view why_cut_short(Status status) {
  switch (status) {
    case Status::time_limit:
      return "the time ran out";
    case Status::iteration_limit:
      return "the iteration limit was reached";
    case Status::interrupted:
      return "the search was interrupted";
    default:
      return "rounding errors got in the way";
  }
}

std::string conflicts_note(const Explanation& explanation) {
  const std::string count = counted(length(explanation.conflicts), "conflict");
  if (explanation.conflicts_are_complete)
    return count + "; the problem is feasible without the constraints in " +
           (explanation.conflicts.size() == 1 ? "it" : "them");
  if (explanation.cut_short_by)
    return fmt::format("{} before {}; there may be more", count, why_cut_short(*explanation.cut_short_by));
  return count + ", and there are more; --max-conflicts says how many to seek";
}

/// The smallest is told in full. As many of the others follow as fit in a screen, and some more get a line each.
void add_conflicts(const Explanation& explanation, const Problem& problem, const Inequalities& inequalities,
                   Detail detail, Report& found) {
  const int screenful = detail.rows == Detail::everything ? detail.rows : detail.rows * 3 / 5;
  const std::int64_t most_lines = std::int64_t{detail.rows} * 5 / 2;
  std::int64_t lines = 0;
  const auto add = [&](Table table, bool is_folded) {
    table.is_folded = is_folded;
    lines += std::ranges::count(plain_text(table), '\n');
    found.tables.push_back(std::move(table));
  };
  int shown = 0;
  for (; shown < length(explanation.conflicts) && lines + screenful < most_lines; ++shown) {
    const ConflictReport conflict(explanation.conflicts[shown], problem, inequalities);
    const int rows = shown == 0 || conflict.is_listed_within(screenful) ? screenful : screenful / 2;
    add(conflict.table(fmt::format("Conflict {}", shown + 1), rows), shown > 0);
    if (shown > 0) continue;
    found.diagram = conflict.diagram();
    if (!conflict.is_listed_within(rows)) add(conflict.heaviest("Its members that weigh most", rows / 2), true);
  }
  const std::span rest = std::span(explanation.conflicts).subspan(shown);
  if (rest.empty()) return;
  add(filled(empty_table("More conflicts", "", {{"Size", true}, {"Finding"}}), rest, detail.rows / 4,
             [&](const Conflict& one) {
               return std::vector{std::to_string(one.members.size()),
                                  ConflictReport(one, problem, inequalities).finding()};
             }),
      true);
}

Table repair_table(std::vector<BoundChange> repair, const Problem& problem, const Inequalities& inequalities,
                   int most_rows) {
  constexpr int most_families = 3;
  const auto size_of = [](const BoundChange& change) { return std::abs(change.to - change.from); };
  // The repaired problem has even the changes that are the size of the solve's own errors.
  const Real largest = repair.empty() ? 0 : size_of(*std::ranges::max_element(repair, {}, size_of));
  std::erase_if(repair, [&](const BoundChange& change) {
    return size_of(change) < std::min(noise::update * (1 + std::abs(change.from)), noise::estimate * largest);
  });
  Real total = 0;
  std::vector<Constraint> changed;
  for (const BoundChange& change : repair) {
    total += size_of(change);
    changed.push_back(change.constraint);
  }
  std::string note = fmt::format("Changing {} by {} in all makes the problem feasible",
                                 counted(length(repair), "limit"), figure(total));
  const std::vector<Family> families = families_of(problem, inequalities, changed);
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
  const Table table = empty_table("Smallest repair", note + '.',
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

std::string margin_note(const Margin& margin) {
  if (margin.size == infinity) return "unlimited; no tightening of the inequalities makes the problem infeasible";
  if (margin.size == 0)
    return "0; the problem is only just feasible, and any tightening of its tightest constraints makes it infeasible";
  return figure(margin.size) + "; every inequality can be tightened by this much at once";
}

std::string satisfied_text(const PathEvent& event) {
  if (event.last_violated == event.rho) return figure(event.rho, 6);
  return fmt::format("{} to {}", figure(event.last_violated, 6), figure(event.rho, 6));
}

/// Evenly, with the first and the last.
std::vector<PathPoint> thinned(const std::vector<PathPoint>& points, int most) {
  if (length(points) <= most) return points;
  std::vector<PathPoint> kept;
  for (std::size_t k = 0; length(kept) < most; ++k) kept.push_back(points[k * (points.size() - 1) / (most - 1)]);
  return kept;
}

}  // namespace

Report report_on(const Explanation& explanation, const Problem& problem, Detail detail) {
  Report found = report_on(explanation.result, problem, detail);
  std::erase_if(found.tables, [&](const Table& table) { return table.title == "Variables" || explanation.repair; });
  const Inequalities inequalities(problem);
  if (explanation.result.status == Status::infeasible) {
    found.figures.emplace_back("Conflicts", conflicts_note(explanation));
    add_conflicts(explanation, problem, inequalities, detail, found);
  }
  if (explanation.repair)
    found.tables.push_back(
        repair_table(*explanation.repair, problem, inequalities, detail.rows == Detail::everything ? detail.rows : 10));
  if (const std::optional<Margin>& margin = explanation.margin) {
    found.figures.emplace_back("Margin", margin_note(*margin));
    if (!margin->tightest.empty()) {
      found.tables.push_back(inequalities.table(
          "Tightest constraints", "Tightened by more than the margin, these conflict, given the equalities.",
          margin->tightest, detail.rows));
    }
  } else if (is_solved(explanation.result.status)) {
    found.figures.emplace_back(
        "Margin",
        fmt::format("unknown; {}", why_cut_short(explanation.cut_short_by.value_or(Status::numerical_failure))));
  }
  return found;
}

Report report_on(const Path& path, const Problem& problem, Detail detail) {
  Report found{.status = path.status,
               .message = path.message,
               .problem = problem_text(problem),
               .figures = {},
               .tables = {},
               .source = source_text(problem)};
  if (path.threshold) found.figures.emplace_back("Threshold", figure(*path.threshold, 7));
  if (path.bounding_rho) found.figures.emplace_back("Unbounded", "below rho = " + figure(*path.bounding_rho, 7));
  found.counters.emplace_back("Time",
                              fmt::format("{} for {}", duration(path.seconds), counted(length(path.points), "point")));
  if (path.points.empty()) return found;

  // The last to be satisfied matter most, so they come first and are never the ones left out.
  const std::vector<PathEvent> events(path.events.rbegin(), path.events.rend());
  if (!events.empty()) {
    const Table table =
        empty_table("Violated constraints", "The rho from which each is satisfied, the most stubborn first.",
                    {{"Kind"}, {"Name"}, {"Limit"}, {"rho", true}});
    found.tables.push_back(filled(table, events, detail.rows, [&](const PathEvent& event) {
      const std::string still = path.threshold ? "never" : "above " + figure(event.last_violated, 6);
      return std::vector<std::string>{kind_text(event.constraint), name_of(problem, event.constraint),
                                      event.constraint.side == Side::lower ? "lower" : "upper",
                                      event.rho < infinity ? satisfied_text(event) : still};
    }));
  }
  const std::vector<PathPoint> points = thinned(path.points, std::max(detail.rows, 2));
  const std::string note =
      points.size() < path.points.size() ? fmt::format("{} of the {} points.", points.size(), path.points.size()) : "";
  const Table table =
      empty_table("Path", note, {{"rho", true}, {"Objective", true}, {"Violation", true}, {"Violated", true}});
  found.tables.push_back(filled(table, points, length(points), [](const PathPoint& point) {
    return std::vector{figure(point.rho, 6), figure(point.objective, 10), figure(point.violation, 6),
                       std::to_string(point.violated)};
  }));
  for (Table& one : found.tables) one.is_folded = true;
  return found;
}

}  // namespace l1qp
