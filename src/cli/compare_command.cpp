#include "cli/job.hpp"

namespace l1qp::cli {
namespace {

/// One specfile applies to every method; several are the contenders themselves.
std::vector<Contender> contenders_from(const Arguments& arguments) {
  if (arguments.count("spec") < 2) {
    if (arguments.count("method") > 0)
      throw InputError("compare runs every method; --method needs two or more --spec to compare");
    return usual_contenders(read_options(arguments, arguments.texts("spec")));
  }
  std::vector<Contender> contenders;
  for (const std::string& spec : arguments.texts("spec")) contenders.push_back({spec, read_options(arguments, {spec})});
  return contenders;
}

}  // namespace

std::vector<Flag> compare_flags() {
  return with_problem_flags(with_option_flags(
      with_penalty_flags({{"json", "FILE", "write the table as JSON"},
                          {"csv", "FILE", "write the table as CSV"},
                          {"report", "FILE", "write one HTML page, with plots"},
                          {"all", nullptr, "print the table of each problem, not only their summary"}})));
}

ExitStatus compare_command(const Arguments& arguments) {
  std::vector<Contender> contenders = contenders_from(arguments);
  const std::vector<std::string> files = arguments.files();
  const Outputs outputs(arguments, files, {"json", "csv", "report"});
  const std::atomic<bool>* const interrupt = catch_interrupts();
  for (Contender& contender : contenders) contender.options.interrupt = interrupt;

  std::vector<Comparison> comparisons;
  ExitStatus status = success;
  for (const std::string& file : files) {
    Problem problem;
    try {
      problem = arguments.read_problem(file);
    } catch (const InputError& error) {
      if (files.size() == 1) throw;
      print_error(std::string("l1qp: ") + error.what() + '\n');  // one bad file should not lose the work on the others
      status = bad_input;
      continue;
    }
    Comparison& comparison =
        comparisons.emplace_back(compare(problem, contenders, files.size() == 1 && outputs.has("report")));
    comparison.problem = std::filesystem::path(file).filename().string();
    if (comparison.has_disagreement && status == success) status = failure;
    if (*interrupt) break;
  }
  if (arguments.count("quiet") == 0 && !outputs.take_standard_output()) {
    for (const Table& table : comparison_tables(comparisons, arguments.count("all") > 0)) print(plain_text(table));
  }
  outputs.write("json", [&] { return to_json(comparisons); });
  outputs.write("csv", [&] { return to_csv(comparisons); });
  outputs.write("report", [&] { return to_html(comparisons); });
  return *interrupt ? limit_reached : status;
}

}  // namespace l1qp::cli
