#include <fmt/core.h>

#include "cli/job.hpp"
#include "report/tuning_report.hpp"

namespace l1qp::cli {
namespace {

std::string trial_line(const Trial& trial, double seconds) {
  return fmt::format("{:6.1f} s  {:<50} time x {:<6.2f} {}\n", seconds, settings_text(trial), trial.ratio,
                     fate_text(trial.fate));
}

/// The limit on time and the threads are about the machine and the run, not about the problems.
Options for_specfile(Options options) {
  options.time_limit = infinity;
  options.threads.reset();
  return options;
}

}  // namespace

std::vector<Flag> tune_flags() {
  return with_problem_flags(with_option_flags(
      with_penalty_flags({{"output,o", "SPEC", "the specfile to write"},
                          {"report", "FILE", "write one HTML page, with every trial"},
                          {"sequence", nullptr, "the files, in order, are the steps of a loop; tune its re-solves"},
                          {"budget", "S", "wall-clock seconds for the whole (default 60)"}})));
}

ExitStatus tune_command(const Arguments& arguments) {
  if (arguments.count("output") == 0) throw InputError("-o SPEC is missing: it names the specfile to write");
  Options options = options_from(arguments);
  TuneOptions settings;
  settings.budget = arguments.number("budget").value_or(settings.budget);
  settings.is_sequence = arguments.count("sequence") > 0;
  const std::vector<std::string> files = arguments.files();
  const Outputs outputs(arguments, files, {"output", "report"});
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
  outputs.write("output", [&] { return comments + '\n' + to_specfile(for_specfile(tuning.best), Options()); });
  outputs.write("report", [&] { return to_html(tuning, options, files); });
  if (!is_quiet && !outputs.take_standard_output()) print(summary);
  return tuning.cut_short_by == Status::interrupted ? limit_reached : success;
}

}  // namespace l1qp::cli
