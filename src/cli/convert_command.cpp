#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/outputs.hpp"

namespace l1qp::cli {

std::vector<Flag> convert_flags() {
  return with_problem_flags({{"format", "FORMAT", "mps, lp, qplib or json; by default, the ending of OUT says"}});
}

ExitStatus convert_command(const Arguments& arguments) {
  const std::string& out = arguments.operand(1);
  const std::optional<std::string> named = arguments.text("format");
  const std::optional<Format> format = format_of_name(named ? "_." + *named : out);
  if (named && !format) throw InputError(fmt::format("--format is \"{}\", but must be mps, lp, qplib or json", *named));
  if (!format)
    throw InputError(out + ": the name gives no format; end it in .mps, .lp, .qplib or .json, or pass --format");
  for (const std::string& input : {arguments.operand(0), arguments.text("weights").value_or("-")}) {
    if (input != "-" && is_same_file(input, out)) throw InputError(out + ": convert would overwrite its own input");
  }
  write(arguments.read_problem(arguments.operand(0)), out, *format, arguments.warning_handler());
  return success;
}

}  // namespace l1qp::cli
