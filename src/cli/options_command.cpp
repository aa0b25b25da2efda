#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/option_flags.hpp"

namespace l1qp::cli {

std::vector<Flag> options_flags() {
  return with_option_flags(with_penalty_flags(
      {{"reference", nullptr, "list every keyword instead, as Markdown"}, {"quiet,q", nullptr, "print no warnings"}}));
}

ExitStatus options_command(const Arguments& arguments) {
  const Options options = options_from(arguments);
  print(arguments.count("reference") > 0 ? keyword_reference() : to_specfile(options));
  return success;
}

}  // namespace l1qp::cli
