#pragma once

#include <l1qp/l1qp.hpp>

#include "cli/arguments.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/option_flags.hpp"
#include "cli/outputs.hpp"
#include "cli/progress.hpp"
#include "report/plain_text.hpp"

namespace l1qp::cli {

/// `own`, followed by the flags that every command which solves takes.
std::vector<Flag> with_solver_flags(std::vector<Flag> own);

ExitStatus exit_status(Status status);

/// What such commands share: the options, the problem, the progress display and the outputs.
class Job {
 public:
  /// Checks the options and that every output can be written, then reads the problem. `own_outputs` are the flags,
  /// other than --json and --report, that name a file to write.
  explicit Job(const Arguments& arguments, std::vector<std::string> own_outputs = {});

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] const History& history() const { return history_; }

  /// Calls `work` with the options, showing its progress and letting Ctrl-C stop it.
  template <class Work>
  auto run(Work work) {
    Options options = options_;
    const ProgressDisplay display(verbosity_ >= 0, outputs_.has("report") ? &history_ : nullptr, options);
    options.interrupt = catch_interrupts();
    return work(options);
  }

  [[nodiscard]] const Outputs& outputs() const { return outputs_; }

  /// Writes --json, and prints the report unless standard output is taken.
  template <class Answer>
  void present(const Answer& outcome) const {
    outputs_.write("json", [&] { return to_json(outcome, problem_); });
    if (verbosity_ >= 0 && !outputs_.take_standard_output()) print(plain_text(report_on(outcome, problem_, detail())));
  }

  [[nodiscard]] Detail detail() const;

 private:
  Options options_;
  int verbosity_;
  bool shows_all_;
  Outputs outputs_;
  Problem problem_;
  History history_;
};

}  // namespace l1qp::cli
