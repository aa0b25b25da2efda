#include <fmt/core.h>

#include "report/conflict_report.hpp"
#include "report/index_map.hpp"
#include "report/plain_text.hpp"
#include "report/repair_report.hpp"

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
  return count + ", and there may be more; --max-conflicts says how many to seek";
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
    if (detail.is_page) {
      found.diagram = conflict.diagram();
      found.maps = index_maps(explanation.conflicts[shown], problem, inequalities);
    }
    if (!conflict.is_listed_within(rows)) add(conflict.heaviest("Its members that weigh most", rows / 2), true);
  }
  const std::span rest = std::span(explanation.conflicts).subspan(shown);
  if (rest.empty()) return;
  add(filled(empty_table("More conflicts", "", {{"Size", true}, {"Check"}, {"Finding"}}), rest, detail.rows / 4,
             [&](const Conflict& one) {
               return std::vector{std::to_string(one.members.size()),
                                  one.suspects.empty() ? "" : one.suspects.front().name,
                                  ConflictReport(one, problem, inequalities).finding()};
             }),
      true);
}

void add_repairs(const Explanation& explanation, const Problem& problem, const Inequalities& inequalities,
                 Detail detail, Report& found) {
  constexpr int few_rows = 10;
  const int rows = detail.rows == Detail::everything || detail.is_page ? Detail::everything : few_rows;
  const auto add = [&](Table table) {
    table.is_filtered = length(table.rows) > few_rows;
    found.tables.push_back(std::move(table));
  };
  add(repair_table(*explanation.repair, problem, inequalities, rows));
  if (!explanation.alternatives.empty()) add(alternatives_table(explanation.alternatives, problem, inequalities));
  if (rows != Detail::everything) return;
  for (const Alternative& one : explanation.alternatives) {
    add(changes_table("The alternative " + one.family, "", one.changes, problem, inequalities, rows));
    found.tables.back().is_folded = true;
  }
}

std::string margin_note(const Margin& margin) {
  if (margin.size == infinity) return "unlimited; no tightening of the inequalities makes the problem infeasible";
  if (margin.size == 0)
    return "0; the problem is only just feasible, and any tightening of its tightest constraints makes it infeasible";
  return figure(margin.size) +
         "; every inequality can be tightened by this much at once, but for signs and the limits that face them";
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
  const bool is_infeasible = explanation.result.status == Status::infeasible;
  std::erase_if(found.tables, [&](const Table& table) { return table.title == "Variables" || is_infeasible; });
  if (is_infeasible && !explanation.repair) {
    found.figures.clear();
    found.message = "no point is feasible";
    if (explanation.cut_short_by)
      found.message += fmt::format("; {} before the best point was found", why_cut_short(*explanation.cut_short_by));
  }
  std::ranges::find(found.counters, "Time", &decltype(found.counters)::value_type::first)->second =
      duration(explanation.seconds) + " for the whole explanation";
  const Inequalities inequalities(problem);
  if (is_infeasible) {
    found.figures.emplace_back("Conflicts", conflicts_note(explanation));
    add_conflicts(explanation, problem, inequalities, detail, found);
  }
  if (explanation.repair) add_repairs(explanation, problem, inequalities, detail, found);
  if (const std::optional<Margin>& margin = explanation.margin) {
    found.figures.emplace_back("Margin", margin_note(*margin));
    if (!margin->tightest.empty()) {
      found.tables.push_back(inequalities.table(
          "Tightest constraints", "Tightened by more than the margin, these conflict, given the equalities.",
          margin->tightest, detail.rows));
    }
  } else if (is_solved(explanation.result.status) && explanation.cut_short_by) {
    found.figures.emplace_back("Margin", fmt::format("unknown; {}", why_cut_short(*explanation.cut_short_by)));
  }
  return found;
}

Table news_of(const Conflict& conflict, const Problem& problem) {
  return ConflictReport(conflict, problem, Inequalities(problem)).opening("Found a conflict");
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
