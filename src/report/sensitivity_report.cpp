#include <numeric>

#include <fmt/core.h>

#include "report/phrases.hpp"

namespace l1qp {
namespace {

std::string range_end(Real value) { return std::isinf(value) ? (value < 0 ? "-inf" : "inf") : figure(value + 0, 7); }

Table limits_table(const Ranging& ranging, const Problem& problem, int rows) {
  const Result& result = ranging.result;
  const char* const note =
      result.status == Status::infeasible
          ? "The price is the change of the best point's objective for each unit by which the limit rises."
      : result.mode == Mode::qp ? "The price is the change of the objective for each unit by which the limit rises."
                                : "The price is the change of the merit for each unit by which the limit rises.";
  const Inequalities inequalities(problem);
  std::vector<Ranging::Limit> limits = ranging.limits;
  std::erase_if(limits, [&](const Ranging::Limit& one) {
    return !(std::abs(limit_of(problem, one.constraint)) < infinite_limit);
  });
  Table table =
      filled(empty_table(
                 "Limits", std::string(note) + " The same constraints bind from one end of the range to the other.",
                 {{"Kind"}, {"Name"}, {"Value", true}, {"Limit", true}, {"Price", true}, {"From", true}, {"To", true}}),
             limits, rows, [&](const Ranging::Limit& one) {
               const Constraint& side = one.constraint;
               return std::vector<std::string>{
                   kind_text(side),
                   name_of(problem, side),
                   figure((side.kind == Constraint::Kind::row ? result.c : result.x)[side.index], 7),
                   fmt::format("{} {}", inequalities.relation(side), figure(limit_of(problem, side), 7)),
                   figure(one.price + 0, 7),
                   range_end(one.range.least),
                   range_end(one.range.most)};
             });
  table.omitted += ranging.omitted_limits;
  return table;
}

Table costs_table(const Ranging& ranging, const Problem& problem, int rows) {
  Table table = filled(empty_table("Costs",
                                   problem.is_linear() ? "Within its range, a cost leaves x as it is."
                                                       : "Within its range, a cost moves x along a straight line.",
                                   {{"Name"}, {"Value", true}, {"Cost", true}, {"From", true}, {"To", true}}),
                       ranging.costs, rows, [&](const Ranging::Cost& one) {
                         return std::vector{problem.column_name(one.column), figure(ranging.result.x[one.column], 7),
                                            figure(problem.g[one.column], 7), range_end(one.range.least),
                                            range_end(one.range.most)};
                       });
  table.omitted += ranging.omitted_costs;
  return table;
}

std::string feasible_text(const LimitPath& path) {
  if (!path.feasible) return "nowhere on the path";
  const Real origin = path.first_value.value_or(0);
  const std::string subject = path.first_value ? "while the limit is" : "while the change is";
  const std::string least = figure(origin + path.feasible->least, 10);
  const std::string most = figure(origin + path.feasible->most, 10);
  if (std::isinf(path.feasible->least))
    return std::isinf(path.feasible->most) ? "all along the path" : subject + " at most " + most;
  return std::isinf(path.feasible->most) ? subject + " at least " + least
                                         : fmt::format("{} from {} to {}", subject, least, most);
}

}  // namespace

Report report_on(const Ranging& ranging, const Problem& problem, Detail detail) {
  Report found = report_on(ranging.result, problem, detail);
  if (ranging.limits.empty() && !ranging.cut_short_by) {
    found.figures.emplace_back("Ranges", "none; " + (ranging.kink.empty() ? "none were asked for" : ranging.kink));
    return found;
  }
  if (!ranging.kink.empty())
    found.figures.emplace_back("Caution",
                               ranging.kink + ", so a price may hold on one side only, and a range may be too narrow");
  if (ranging.cut_short_by)
    found.figures.emplace_back("Ranges", fmt::format("cut short: {}", to_string(*ranging.cut_short_by)));
  const int rows = detail.is_page ? Detail::everything : detail.rows;
  found.tables = {limits_table(ranging, problem, rows), costs_table(ranging, problem, rows)};
  std::erase_if(found.tables, [](const Table& table) { return table.rows.empty(); });
  for (Table& table : found.tables) table.is_filtered = length(table.rows) > detail.rows;
  return found;
}

Report report_on(const LimitPath& path, const Problem& problem, Detail detail) {
  Report found{.status = path.status,
               .message = path.message,
               .problem = problem_text(problem),
               .figures = {},
               .tables = {},
               .source = source_text(problem)};
  const int lower = static_cast<int>(std::ranges::count(path.limits, Side::lower, &Constraint::side));
  const int upper = length(path.limits) - lower;
  found.figures.emplace_back(
      "Varies", fmt::format("{}: {}", path.name,
                            lower == 0   ? counted(upper, "upper limit")
                            : upper == 0 ? counted(lower, "lower limit")
                                         : fmt::format("{} lower and {}", lower, counted(upper, "upper limit"))));
  found.counters.emplace_back("Time",
                              fmt::format("{} for {}", duration(path.seconds), counted(length(path.points), "point")));
  if (path.points.empty()) return found;
  found.figures.emplace_back("Feasible", feasible_text(path));

  // If some must be left out, those nearest to the model as it is stay, and those where the status changes.
  std::vector<int> shown(path.points.size());
  std::iota(shown.begin(), shown.end(), 0);
  std::ranges::stable_sort(shown, {}, [&](int k) {
    return k > 0 && path.points[k - 1].status != path.points[k].status ? -1 : std::abs(path.points[k].change);
  });
  shown.resize(detail.is_page ? shown.size() : std::min(length(shown), detail.rows));
  std::ranges::sort(shown);
  Table table = filled(empty_table("Path", "The price is the objective's slope just above the point.",
                                   {{path.first_value ? "Limit" : "Change", true},
                                    {"Objective", true},
                                    {"Violation", true},
                                    {"Price", true},
                                    {"From here on"}}),
                       shown, length(shown), [&](int k) {
                         const LimitPath::Point& point = path.points[k];
                         const auto cell = [&](Real value, int digits_shown) {
                           return std::isnan(point.objective) ? "" : figure(value + 0, digits_shown);
                         };
                         return std::vector<std::string>{
                             figure(path.first_value.value_or(0) + point.change, 8), cell(point.objective, 10),
                             cell(point.violation, 6), cell(point.slope, 6),
                             std::string(to_string(point.status)) + (point.is_exact ? "" : ", with a gap")};
                       });
  table.omitted = length(path.points) - length(shown);
  found.tables.push_back(std::move(table));
  return found;
}

}  // namespace l1qp
