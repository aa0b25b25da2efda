#include <fmt/core.h>

#include "report/phrases.hpp"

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
  return count + ", as asked; there are more";
}

/// The conflicts share the rows of a few tables, so that many of them stay readable.
void add_conflicts(const Explanation& explanation, const Inequalities& inequalities, int most_rows, Report& found) {
  constexpr int tables_worth = 5;
  std::int64_t rows_left = std::int64_t{tables_worth} * most_rows;
  int shown = 0;
  for (const Conflict& conflict : explanation.conflicts) {
    if (rows_left <= 0) break;
    const bool is_single = conflict.members.size() == 1;
    const std::string note = !conflict.is_irreducible
                                 ? "NOT YET IRREDUCIBLE: no point satisfies all of these, but fewer may conflict too."
                             : is_single ? "No point satisfies this."
                                         : "No point satisfies all of these. Without any one of them, some point does.";
    const auto rows = static_cast<int>(
        std::min<std::int64_t>(std::max<std::int64_t>(rows_left, most_rows), length(conflict.members)));
    found.tables.push_back(inequalities.table(fmt::format("Conflict {}", ++shown), note, conflict.members, rows));
    rows_left -= rows;
  }
  if (const int more = length(explanation.conflicts) - shown; more > 0) {
    found.tables.push_back(empty_table("More conflicts", fmt::format("The JSON result lists {} more.", more)));
  }
}

Table repair_table(const std::vector<BoundChange>& repair, const Problem& problem, int most_rows) {
  Real total = 0;
  for (const BoundChange& change : repair) total += std::abs(change.to - change.from);
  const Table table = empty_table("Smallest repair",
                                  fmt::format("Changing {} by {} in all makes the problem feasible.",
                                              counted(length(repair), "limit"), figure(total)),
                                  {{"Kind"}, {"Name"}, {"Limit"}, {"From", true}, {"To", true}, {"Change", true}});
  return filled(table, repair, most_rows, [&](const BoundChange& change) {
    const Constraint& one = change.constraint;
    return std::vector<std::string>{
        kind_text(one),          name_of(problem, one), one.side == Side::lower ? "lower" : "upper",
        figure(change.from, 10), figure(change.to, 10), fmt::format("{:+.6g}", change.to - change.from)};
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
  std::erase_if(found.tables, [](const Table& table) { return table.title == "Variables"; });
  const Inequalities inequalities(problem);
  if (explanation.result.status == Status::infeasible) {
    found.figures.emplace_back("Conflicts", conflicts_note(explanation));
    add_conflicts(explanation, inequalities, detail.rows, found);
  }
  if (explanation.repair) found.tables.push_back(repair_table(*explanation.repair, problem, detail.rows));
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
  Report found{
      .status = path.status, .message = path.message, .problem = problem_text(problem), .figures = {}, .tables = {}};
  if (path.threshold) found.figures.emplace_back("Threshold", figure(*path.threshold, 7));
  if (path.bounding_rho) found.figures.emplace_back("Unbounded", "below rho = " + figure(*path.bounding_rho, 7));
  found.figures.emplace_back("Time",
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
  return found;
}

}  // namespace l1qp
