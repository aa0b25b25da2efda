#include "cli/job.hpp"

namespace l1qp::cli {

std::vector<Flag> explain_flags() {
  return with_solver_flags({{"max-conflicts", "N", "seek N conflicts, in place of as many as a bounded search gives"},
                            {"conflicts-only", nullptr, "find no best point and no repair"},
                            {"alternatives", "K", "find up to K repairs, each of which moves one family alone"},
                            {"write-conflict", "FILE", "write the first conflict alone, as a problem file"},
                            {"write-repaired", "FILE", "write the problem with the smallest repair made"}});
}

ExitStatus explain_command(const Arguments& arguments) {
  ExplainOptions settings;
  settings.max_conflicts = arguments.integer("max-conflicts").value_or(settings.max_conflicts);
  settings.conflicts_only = arguments.count("conflicts-only") > 0;
  settings.alternatives = arguments.integer("alternatives").value_or(0);
  if (settings.conflicts_only && arguments.count("write-repaired") > 0)
    throw InputError("--conflicts-only finds no repair for --write-repaired to write");
  Job job(arguments, {"write-conflict", "write-repaired"});
  // A small model's report follows at once anyway.
  constexpr int most_quick_rows = 1000;
  if (arguments.count("quiet") == 0 && job.problem().rows() > most_quick_rows) {
    settings.on_conflict = [&](const Conflict& conflict) {
      print_news(plain_text(news_of(conflict, job.problem())).substr(1));
    };
  }
  const Explanation explanation =
      job.run([&](const Options& options) { return explain(job.problem(), options, settings); });
  const Status status = explanation.result.status;

  if (const auto path = arguments.text("write-repaired")) {
    if (explanation.repair || (is_claim(status) && status != Status::infeasible)) {
      write(repaired(job.problem(), explanation.repair.value_or(std::vector<BoundChange>())), *path,
            arguments.warning_handler());
    } else {
      print_error("l1qp: " + *path + " was not written, since no repair was found in time\n");
    }
  }
  if (const auto path = arguments.text("write-conflict")) {
    if (explanation.conflicts.empty()) {
      print_error("l1qp: " + *path + " was not written, since no conflict was found\n");
    } else {
      write(isolated(job.problem(), explanation.conflicts.front()), *path, arguments.warning_handler());
    }
  }
  job.outputs().write("report", [&] { return to_html(explanation, job.problem(), job.history()); });
  job.present(explanation);
  return exit_status(status);
}

}  // namespace l1qp::cli
