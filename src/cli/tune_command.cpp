#include <fmt/core.h>

#include "cli/job.hpp"
#include "report/phrases.hpp"

namespace l1qp::cli {
namespace {

std::string trial_line(const Trial& trial, double seconds) {
  constexpr auto fates = std::to_array<std::string_view>(
      {"adopted", "no gain", "dropped as slower", "rejected: it lost a problem", "rejected: it lost accuracy"});
  std::string settings;
  for (const Setting& setting : trial.settings) settings += fmt::format("{}={} ", setting.keyword, setting.value);
  return fmt::format("{:6.1f} s  {:<50} time x {:<6.2f} {}\n", seconds, settings, trial.ratio,
                     fates.at(static_cast<std::size_t>(trial.fate)));
}

std::string gain_sentence(const Tuning& tuning, bool has_changed) {
  if (!has_changed) return "No candidate beat the options given.";
  if (!tuning.gain) return "This is the best so far. It was not measured again, so its gain is unconfirmed.";
  const Gain& gain = *tuning.gain;
  const std::string figures =
      fmt::format("Measured again over {} rounds, it takes {:.2f} times as long (95% interval {:.2f} to {:.2f}).",
                  gain.rounds, gain.ratio, gain.least, gain.most);
  return figures + (gain.is_beyond_noise() ? "" : " That is within the noise: no gain has been shown.");
}

std::vector<std::string> conclusions(const Tuning& tuning, const Options& given,
                                     const std::vector<std::string>& files) {
  std::vector<std::string> lines{fmt::format("l1qp tune ran {} on {}, in {:.1f} s.",
                                             counted(length(tuning.trials), "candidate"),
                                             counted(length(files), "problem"), tuning.seconds)};
  for (const int k : tuning.unsolved)
    lines.push_back(files[k] + " was left out: the options given did not solve it in time.");
  if (tuning.cut_short_by == Status::interrupted) lines.emplace_back("The search was interrupted.");
  if (tuning.cut_short_by == Status::time_limit) lines.emplace_back("The budget ended before the search did.");
  lines.push_back(gain_sentence(tuning, to_specfile(tuning.best) != to_specfile(given)));
  return lines;
}

}  // namespace

std::vector<Flag> tune_flags() {
  return with_problem_flags(
      with_option_flags(with_penalty_flags({{"output,o", "SPEC", "the specfile to write"},
                                            {"budget", "S", "wall-clock seconds for the whole (default 60)"}})));
}

ExitStatus tune_command(const Arguments& arguments) {
  if (arguments.count("output") == 0) throw InputError("-o SPEC is missing: it names the specfile to write");
  Options options = options_from(arguments);
  TuneOptions settings;
  settings.budget = arguments.number("budget").value_or(settings.budget);
  const std::vector<std::string> files = arguments.files();
  const Outputs outputs(arguments, files, {"output"});
  std::vector<Problem> problems;
  for (const std::string& file : files) problems.push_back(arguments.read_problem(file));

  const bool is_quiet = arguments.count("quiet") > 0;
  if (!is_quiet)
    settings.on_trial = [](const Trial& trial, double seconds) { print_error(trial_line(trial, seconds)); };
  options.interrupt = catch_interrupts();
  const Tuning tuning = tune(problems, options, settings);
  if (tuning.unsolved.size() == files.size()) {
    print_error(
        "l1qp: the options given solved no problem in time, so there is nothing to tune; try a larger --budget\n");
    return limit_reached;
  }

  std::string summary;
  std::string comments;
  for (const std::string& line : conclusions(tuning, options, files)) {
    summary += line + '\n';
    comments += "! " + line + '\n';
  }
  outputs.write("output", [&] { return comments + '\n' + to_specfile(tuning.best, Options()); });
  if (!is_quiet && !outputs.take_standard_output()) print(summary);
  return tuning.cut_short_by == Status::interrupted ? limit_reached : success;
}

}  // namespace l1qp::cli
