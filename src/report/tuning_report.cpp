#include "report/tuning_report.hpp"

#include <map>

#include <fmt/core.h>

#include "report/html.hpp"
#include "report/phrases.hpp"

namespace l1qp {
namespace {

std::string adopted_settings(const Tuning& tuning) {
  std::map<std::string, std::string> last;
  for (const Trial& trial : tuning.trials) {
    if (trial.fate != Trial::Fate::adopted) continue;
    for (const auto& [keyword, value] : trial.settings) last[keyword] = value;
  }
  std::vector<std::string> items;
  for (const auto& [keyword, value] : last) items.push_back(fmt::format("{}={}", keyword, value));
  return in_a_sentence(items);
}

std::string gain_sentence(const Tuning& tuning) {
  const Gain& gain = *tuning.gain;
  const std::string where = tuning.held_out.empty()
                                ? "the same problem, for want of another"
                                : counted(length(tuning.held_out), "problem") + " held out of the search";
  return fmt::format("On {}, that takes {:.2f} times as long (95% interval {:.2f} to {:.2f}, {}).", where, gain.ratio,
                     gain.least, gain.most, counted(gain.rounds, "round"));
}

}  // namespace

std::string settings_text(const Trial& trial) {
  std::string text;
  for (const auto& [keyword, value] : trial.settings)
    text += fmt::format("{}{}={}", text.empty() ? "" : " ", keyword, value);
  return text;
}

std::string_view fate_text(Trial::Fate fate) {
  constexpr auto fates = std::to_array<std::string_view>(
      {"adopted", "no gain", "dropped as slower", "rejected: it lost a problem", "rejected: it lost accuracy"});
  return fates.at(static_cast<std::size_t>(fate));
}

std::vector<std::string> conclusions(const Tuning& tuning, const Options& given,
                                     const std::vector<std::string>& names) {
  std::vector<std::string> lines{fmt::format("l1qp tune ran {} on {}, in {:.1f} s.",
                                             counted(length(tuning.trials), "candidate"),
                                             counted(length(names), "problem"), tuning.seconds)};
  for (const int k : tuning.unsolved)
    lines.push_back(names.at(k) + " was left out: the options given did not solve it in time.");
  if (tuning.cut_short_by == Status::interrupted) lines.emplace_back("The search was interrupted.");
  if (tuning.cut_short_by == Status::time_limit) lines.emplace_back("The budget ended before the search did.");
  if (to_specfile(tuning.winner) == to_specfile(given)) {
    lines.emplace_back("No candidate beat the options given, so they stand.");
    if (!tuning.cut_short_by)
      lines.emplace_back(
          "Every engine and every other setting was tried, so no single change leaves anything to gain.");
    return lines;
  }
  lines.push_back(fmt::format("The search chose {}.", adopted_settings(tuning)));
  if (tuning.gain) lines.push_back(gain_sentence(tuning));
  if (!tuning.refusal.empty()) {
    lines.push_back(fmt::format("The options given stand: {}.", tuning.refusal));
  } else if (!tuning.gain) {
    lines.emplace_back("This is the best so far. It was not measured again, so its gain is unconfirmed.");
  } else {
    lines.push_back(fmt::format("It is kept, for problems of {} to {} variables plus rows.",
                                tuning.best.least_tuned_size.value_or(0), tuning.best.most_tuned_size.value_or(0)));
  }
  return lines;
}

std::string to_html(const Tuning& tuning, const Options& given, const std::vector<std::string>& names) {
  std::string body;
  for (const std::string& line : conclusions(tuning, given, names)) body += "<p>" + escaped(line) + "</p>\n";
  body += table_html(
      filled(empty_table("Trials", "Each is timed against the best before it, on the problems of the search.",
                         {{"Settings"}, {"Time ratio", true}, {"Fate"}}),
             tuning.trials, Detail::everything, [](const Trial& trial) -> std::vector<std::string> {
               return {settings_text(trial), fmt::format("{:.2f}", trial.ratio), std::string(fate_text(trial.fate))};
             }));
  Table roles = empty_table("Problems", "", {{"Problem"}, {"Role"}});
  for (int k = 0; k < length(names); ++k) {
    const auto is_among = [&](const std::vector<int>& some) { return std::ranges::count(some, k) > 0; };
    roles.rows.push_back({names[k], is_among(tuning.unsolved)   ? "left out"
                                    : is_among(tuning.held_out) ? "validation"
                                                                : "search"});
  }
  body +=
      table_html(roles) + folded_html("The specfile", "<pre>" + escaped(to_specfile(tuning.best, given)) + "</pre>");
  const bool has_changed = to_specfile(tuning.best) != to_specfile(given);
  return page_html("tuning", has_changed ? "other options are quicker" : "the options given stand",
                   counted(length(names), "problem"), has_changed ? "solved" : "proved", body);
}

}  // namespace l1qp
