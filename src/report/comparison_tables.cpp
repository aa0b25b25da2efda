#include <map>
#include <numeric>

#include <fmt/core.h>

#include "report/phrases.hpp"

namespace l1qp {
namespace {

/// What did the work before the method's own steps, or in their place.
std::string_view start_text(const Summary& result) {
  constexpr auto texts = std::to_array<std::string_view>({"dense dual", "interior", "cold", "warm", "block pivoting"});
  return result.strategy ? texts.at(static_cast<std::size_t>(*result.strategy)) : "none";
}

std::string method_text(const Comparison::Run& run) {
  return run.start.empty() ? run.contender : std::string(to_string(run.result.method));
}

/// The cold starts first, then by method.
std::vector<int> table_order(const Comparison& comparison) {
  std::vector<int> order(comparison.runs.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int k) { return comparison.runs[k].start == "best"; });
  return order;
}

/// How far the slowest timing was above the quickest, as a share.
double spread_of(const Comparison::Run& run) {
  return run.seconds.size() < 2 ? 0 : std::ranges::max(run.seconds) / run.result.seconds - 1;
}

/// One contender over the problems.
struct Tally {
  std::string label;
  Method method = Method::penalty;
  std::string start;
  int solved = 0;
  int quickest = 0;
  // These are sums over the problems that all of the rivals solved.
  double log_seconds = 0;
  double iterations = 0;
  double until_feasible = 0;
  double rises = 0;
  double interior_steps = 0;
  double spread = 0;
  std::map<std::string_view, int> starts{};

  void add(const Comparison::Run& run) {
    const Summary& result = run.result;
    log_seconds += std::log(result.seconds);
    iterations += static_cast<double>(result.iterations);
    until_feasible += static_cast<double>(result.iterations_until_feasible.value_or(result.iterations));
    rises += static_cast<double>(result.counts.penalty_increases);
    interior_steps += static_cast<double>(result.counts.interior_iterations);
    spread += spread_of(run);
    ++starts[start_text(result)];
  }
  [[nodiscard]] std::string_view usual_start() const {
    return starts.empty() ? "none" : starts.size() == 1 ? starts.begin()->first : "mixed";
  }
};

struct Tallies {
  std::vector<Tally> contenders;
  int common = 0;  ///< The problems that every contender solved, of those that solved any.

  [[nodiscard]] double seconds(const Tally& one) const { return std::exp(one.log_seconds / common); }
};

Tallies tally(const std::vector<Comparison>& comparisons) {
  Tallies all;
  for (const Comparison::Run& run : comparisons.front().runs)
    all.contenders.push_back({method_text(run), run.result.method, run.start});
  const int count = length(all.contenders);
  for (const Comparison& comparison : comparisons) {
    std::map<std::string, int> quickest;  // among those with the same kind of start
    for (int k = 0; k < count; ++k) {
      const Comparison::Run& run = comparison.runs.at(k);
      if (!is_claim(run.result.status)) continue;
      ++all.contenders[k].solved;
      int& best = quickest.try_emplace(run.start, k).first->second;
      if (run.result.seconds < comparison.runs[best].result.seconds) best = k;
    }
    for (const auto& [start, k] : quickest) ++all.contenders[k].quickest;
  }
  for (const Comparison& comparison : comparisons) {
    bool is_common = true;
    for (int k = 0; k < count; ++k)
      is_common = is_common && (all.contenders[k].solved == 0 || is_claim(comparison.runs[k].result.status));
    if (!is_common) continue;
    ++all.common;
    for (int k = 0; k < count; ++k) all.contenders[k].add(comparison.runs[k]);
  }
  return all;
}

/// How a contender reached a feasible point.
std::string way_to_feasibility(const Tally& one, int problems) {
  if (one.method == Method::penalty) return fmt::format("{:.3g} rises of rho", one.rises / problems);
  return fmt::format("{:.3g} iterations in phase one", one.until_feasible / problems);
}

/// Which of the contenders with this kind of start is quickest, and why.
std::string verdict(const Tallies& all, const std::string& start) {
  std::vector<const Tally*> rivals;
  for (const Tally& one : all.contenders) {
    if (one.start == start && one.solved > 0) rivals.push_back(&one);
  }
  if (all.common == 0 || rivals.size() < 2) return "";
  std::ranges::sort(rivals, {}, &Tally::log_seconds);
  const Tally& first = *rivals[0];
  const Tally& second = *rivals[1];
  const double ratio = all.seconds(second) / all.seconds(first);
  const std::string lead = start == "cold" ? "From a cold start, " : start == "best" ? "With the best starts, " : "";
  // One slow timing widens the spread, but leaves the least time as good as it was.
  constexpr double widest_tie = 0.1;
  const double spread = (first.spread + second.spread) / (2 * all.common * std::sqrt(all.common));
  const bool is_level = ratio < 1 + std::min(spread, widest_tie);
  std::string text =
      is_level
          ? fmt::format("{}{} is level with {}, within the spread of the timings", lead, second.label, first.label)
          : fmt::format("{}{} is quickest, and {} takes {:.2f} times as long", lead, first.label, second.label, ratio);
  if (first.usual_start() != "cold" || second.usual_start() != "cold") {
    return text + fmt::format(". With its {} start {} takes {:.3g} iterations, and with its {} start {} takes {:.3g}. ",
                              first.usual_start(), first.label, first.iterations / all.common, second.usual_start(),
                              second.label, second.iterations / all.common);
  }
  if (first.iterations == 0 || second.iterations == 0) return text + ". ";
  const double work = second.iterations / first.iterations;
  return text +
         fmt::format(": it has {:.2f} times the iterations, at {:.2f} times the cost of each, with {} against {}. ",
                     work, ratio / work, way_to_feasibility(second, all.common), way_to_feasibility(first, all.common));
}

std::string verdicts(const Tallies& all) {
  std::string text = verdict(all, "cold") + verdict(all, "best") + verdict(all, "");
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

std::vector<Table::Column> with_work_columns(std::vector<Table::Column> columns) {
  for (const char* title : {"Interior", "Iter.", "Phase 1", "Rises", "Time", "Spread"})
    columns.push_back({title, true});
  return columns;
}

/// The cells under those columns: means over so many problems.
std::vector<std::string> with_work(std::vector<std::string> row, const Tally& one, int problems) {
  const auto mean = [&](double sum) {
    return problems == 1 || sum >= 100 * problems ? fmt::format("{:.0f}", sum / problems)
                                                  : fmt::format("{:.1f}", sum / problems);
  };
  const bool is_penalty = one.method == Method::penalty;
  row.insert(row.end(), {mean(one.interior_steps), mean(one.iterations), is_penalty ? "-" : mean(one.until_feasible),
                         is_penalty ? mean(one.rises) : "-", duration(std::exp(one.log_seconds / problems)),
                         fmt::format("{:.0f}%", 100 * one.spread / problems)});
  return row;
}

std::string start_cell(const std::string& kind, std::string_view used) {
  return kind == "best" ? fmt::format("best: {}", used) : std::string(used);
}

Table problem_table(const Comparison& comparison, bool has_verdict) {
  std::string note = comparison.remark.empty()
                         ? ""
                         : (comparison.has_disagreement ? "DISAGREEMENT: " : "Note: ") + comparison.remark + ". ";
  const bool is_infeasible =
      std::ranges::any_of(comparison.runs, [](const auto& run) { return run.result.status == Status::infeasible; });
  Table table = empty_table(
      comparison.problem, "",
      with_work_columns({{"Method"}, {"Start"}, {"Status"}, {is_infeasible ? "Violation" : "Objective", true}}));
  for (const int k : table_order(comparison)) {
    const Comparison::Run& run = comparison.runs[k];
    const Summary& result = run.result;
    if (result.status == Status::unsupported) {
      if (run.start != "best") note += fmt::format("{} was skipped: {}. ", method_text(run), result.message);
      continue;
    }
    Tally one{method_text(run), result.method, run.start};
    one.add(run);
    table.rows.push_back(
        with_work({one.label, start_cell(run.start, start_text(result)), std::string(to_string(result.status)),
                   figure(is_infeasible ? result.violation.g + result.violation.b : result.objective)},
                  one, 1));
  }
  table.note = note.substr(0, note.find_last_not_of(' ') + 1);
  if (has_verdict) table.footnote = verdicts(tally({comparison}));
  return table;
}

Table summary_table(const std::vector<Comparison>& comparisons) {
  const Tallies all = tally(comparisons);
  Table table = empty_table("Summary of " + counted(length(comparisons), "problem"),
                            fmt::format("The figures from Interior on are means over the {} that all solved, and "
                                        "geometric for the time. Rises are those of "
                                        "rho. Spread is how far the slowest timing was above the quickest.",
                                        all.common),
                            with_work_columns({{"Method"}, {"Start"}, {"Solved", true}, {"Quickest", true}}));
  for (const int k : table_order(comparisons.front())) {
    const Tally& one = all.contenders[k];
    std::vector<std::string> row{one.label, start_cell(one.start, one.usual_start()), std::to_string(one.solved),
                                 std::to_string(one.quickest)};
    if (one.solved > 0 && all.common > 0) row = with_work(std::move(row), one, all.common);
    row.resize(table.columns.size(), "-");
    table.rows.push_back(std::move(row));
  }
  table.footnote = verdicts(all);
  return table;
}

}  // namespace

std::string label_of(const Comparison::Run& run) {
  return run.start.empty() ? run.contender : fmt::format("{}, {} start", method_text(run), run.start);
}

std::vector<Table> comparison_tables(const std::vector<Comparison>& comparisons, bool lists_each) {
  std::vector<Table> tables;
  const bool is_alone = comparisons.size() == 1;
  for (const Comparison& comparison : comparisons) {
    if (lists_each || is_alone || comparison.has_disagreement) tables.push_back(problem_table(comparison, is_alone));
  }
  const auto is_alike = [&](const Comparison& one) { return one.runs.size() == comparisons.front().runs.size(); };
  if (comparisons.size() > 1 && std::ranges::all_of(comparisons, is_alike))
    tables.push_back(summary_table(comparisons));
  return tables;
}

}  // namespace l1qp
