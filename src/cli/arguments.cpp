#include "cli/arguments.hpp"

#include <sstream>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <fmt/format.h>

#include "cli/output.hpp"
#include "io/number.hpp"

namespace l1qp::cli {
namespace {

namespace po = boost::program_options;

po::options_description describe(const std::vector<Flag>& flags) {
  constexpr unsigned help_width = 110;
  po::options_description description(help_width);
  for (const Flag& flag : flags) {
    if (flag.value == nullptr) {
      description.add_options()(flag.name, flag.help);
    } else {
      description.add_options()(flag.name, po::value<std::string>()->value_name(flag.value), flag.help);
    }
  }
  description.add_options()("help,h", "print this help");
  return description;
}

}  // namespace

Arguments::Arguments(std::string_view command, const std::vector<std::string_view>& operands,
                     const std::vector<Flag>& flags, const std::vector<std::string>& words) {
  const po::options_description description = describe(flags);
  // An abbreviation that works today would stop working when a flag is added.
  const int style = po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
  try {
    for (const po::option& option : po::command_line_parser(words).options(description).style(style).run().options) {
      const std::string value = option.value.empty() ? "" : option.value.front();
      if (option.string_key.empty()) {
        operands_.push_back(value);
      } else {
        given_.emplace_back(option.string_key, value);
      }
    }
  } catch (const po::error& error) {
    throw InputError(fmt::format("{}; `l1qp {} --help` lists the flags", error.what(), command));
  }

  const std::string usage = fmt::format("l1qp {} {} [flags]", command, fmt::join(operands, " "));
  if (count("help") > 0) {
    std::ostringstream listing;
    listing << description;
    help_ = fmt::format("Usage: {}\n\n{}", usage, listing.str());
  } else if (operands_.size() < operands.size()) {
    throw InputError(fmt::format("{} is missing; the usage is: {}", operands[operands_.size()], usage));
  } else if (operands_.size() > operands.size()) {
    throw InputError(fmt::format("\"{}\" is one word too many; the usage is: {}", operands_[operands.size()], usage));
  }
}

int Arguments::count(std::string_view flag) const {
  return static_cast<int>(std::ranges::count_if(given_, [&](const auto& entry) { return entry.first == flag; }));
}

std::optional<std::string> Arguments::text(std::string_view flag) const {
  std::optional<std::string> last;
  for (const auto& [name, value] : given_) {
    if (name == flag) last = value;
  }
  return last;
}

std::optional<Real> Arguments::number(std::string_view flag) const {
  const std::optional<std::string> word = text(flag);
  if (!word) return std::nullopt;
  if (const std::optional<Real> value = parse_number(*word)) return value;
  throw InputError(fmt::format("--{} is \"{}\", but must be a number", flag, *word));
}

std::optional<std::int64_t> Arguments::whole_number(std::string_view flag) const {
  constexpr Real largest = 1e18;
  const std::optional<Real> value = number(flag);
  if (!value) return std::nullopt;
  if (*value != std::floor(*value))
    throw InputError(fmt::format("--{} is {}, but must be a whole number", flag, *value));
  return static_cast<std::int64_t>(std::clamp(*value, -largest, largest));
}

Problem Arguments::read_problem() const {
  ReadOptions options;
  options.relax_integers = count("relax-integers") > 0;
  if (count("quiet") == 0) {
    options.on_warning = [](const std::string& warning) { print_error("l1qp: warning: " + warning + '\n'); };
  }
  return read(operand(0), options);
}

}  // namespace l1qp::cli
