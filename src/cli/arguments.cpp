#include "cli/arguments.hpp"

#include <cstring>
#include <span>

#include <fmt/core.h>

#include "cli/console.hpp"
#include "formats/csv.hpp"
#include "formats/number.hpp"
#include "model/names.hpp"

namespace l1qp::cli {
namespace {

std::string long_name(const Flag& flag) { return std::string(flag.name, std::strcspn(flag.name, ",")); }

/// Zero if it has none.
char letter_of(const Flag& flag) {
  return std::strchr(flag.name, ',') != nullptr ? std::strchr(flag.name, ',')[1] : '\0';
}

std::string listing(const std::vector<Flag>& flags) {
  std::string text;
  for (const Flag& flag : flags) {
    const std::string names =
        letter_of(flag) != 0 ? fmt::format("-{}, --{}", letter_of(flag), long_name(flag)) : "--" + long_name(flag);
    text +=
        fmt::format("  {:<27} {}\n", fmt::format("{} {}", names, flag.value != nullptr ? flag.value : ""), flag.help);
  }
  return text;
}

std::vector<std::string> problem_files_in(const std::string& folder) {
  std::vector<std::string> files;
  for (const std::filesystem::path& file : std::filesystem::directory_iterator(folder)) {
    // JSON files are more often results than problems.
    if (format_of_name(file).value_or(Format::json) != Format::json) files.push_back(file.string());
  }
  if (files.empty()) throw InputError(folder + ": this folder holds no .mps, .qps, .lp or .qplib file");
  std::ranges::sort(files);
  return files;
}

}  // namespace

std::vector<Flag> with_problem_flags(std::vector<Flag> own) {
  own.insert(
      own.end(),
      {{"weights", "FILE", "weights by name or pattern, as CSV with the columns kind,name,weight[,side,priority]"},
       {"hard-bounds", nullptr, "never violate a bound, unless --weights says otherwise"},
       {"hard-structure", nullptr, "the same for limits of zero on variables, and equations whose right side is zero"},
       {"relax-integers", nullptr, "take integer variables as continuous"},
       {"qplib-triangle", "KIND", "once (default): QPLIB's own convention; symmetric: the file lists a triangle of H"},
       {"quiet,q", nullptr, "print nothing but errors"}});
  return own;
}

Arguments::Arguments(std::string_view command, std::string_view operands, const std::vector<Flag>& flags,
                     const std::vector<std::string>& words) {
  std::vector<Flag> all = flags;
  all.push_back({"help,h", nullptr, "print this help"});
  std::vector<Word> parsed;
  try {
    parsed = parse_words(all, words);
  } catch (const std::invalid_argument& fault) {
    throw InputError(fmt::format("{}; `l1qp {} --help` lists the flags", fault.what(), command));
  }
  for (auto& [flag, value] : parsed) {
    if (flag.empty()) {
      operands_.push_back(std::move(value));
    } else {
      given_.emplace_back(std::move(flag), std::move(value));
    }
  }
  const auto is_input = [](const auto& flag) {
    return flag.second == "-" && (flag.first == "weights" || flag.first == "spec" || flag.first == "warm-start");
  };
  const auto inputs = std::span(operands_).first(std::min(operands_.size(), operands.ends_with("OUT") ? 1 : SIZE_MAX));
  if (std::ranges::count(inputs, "-") + std::ranges::count_if(given_, is_input) > 1)
    throw InputError("only one file can come from standard input");

  const std::string usage = fmt::format("l1qp {} {}{}[flags]", command, operands, operands.empty() ? "" : " ");
  const std::vector<std::string> expected = operands.empty() ? std::vector<std::string>() : *split_csv(operands, ' ');
  if (count("help") > 0) {
    help_ = fmt::format("Usage: {}\n\n{}", usage, listing(all));
  } else if (operands_.size() < expected.size()) {
    throw InputError(fmt::format("{} is missing; the usage is: {}", expected[operands_.size()], usage));
  } else if (operands_.size() > expected.size() && !operands.ends_with("...")) {
    throw InputError(fmt::format("\"{}\" is one word too many; the usage is: {}", operands_[expected.size()], usage));
  }
}

std::vector<std::string> Arguments::texts(std::string_view flag) const {
  std::vector<std::string> values;
  for (const auto& [name, value] : given_) {
    if (name == flag) values.push_back(value);
  }
  return values;
}

int Arguments::count(std::string_view flag) const { return static_cast<int>(texts(flag).size()); }

std::optional<std::string> Arguments::text(std::string_view flag) const {
  const std::vector<std::string> values = texts(flag);
  return values.empty() ? std::nullopt : std::optional(values.back());
}

std::optional<Real> Arguments::number(std::string_view flag) const {
  const std::optional<std::string> word = text(flag);
  if (!word) return std::nullopt;
  if (const std::optional<Real> value = parse_number(*word)) return value;
  throw InputError(fmt::format("--{} is \"{}\", but must be a number", flag, *word));
}

std::optional<int> Arguments::integer(std::string_view flag) const {
  constexpr Real largest = std::numeric_limits<int>::max();
  const std::optional<Real> value = number(flag);
  if (!value) return std::nullopt;
  if (*value != std::floor(*value))
    throw InputError(fmt::format("--{} is {}, but must be a whole number", flag, *value));
  return static_cast<int>(std::clamp(*value, -largest, largest));
}

std::vector<std::string> Arguments::files() const {
  std::vector<std::string> files;
  for (const std::string& operand : operands_) {
    std::error_code ignored;
    const std::vector<std::string> found =
        std::filesystem::is_directory(operand, ignored) ? problem_files_in(operand) : std::vector{operand};
    files.insert(files.end(), found.begin(), found.end());
  }
  return files;
}

WarningHandler Arguments::warning_handler() const {
  if (count("quiet") > 0) return nullptr;
  return [](const std::string& warning) { print_error("l1qp: warning: " + warning + '\n'); };
}

Problem Arguments::read_problem(const std::string& file) const {
  Problem problem = read(
      file, {.relax_integers = count("relax-integers") > 0,
             .on_warning = warning_handler(),
             .qplib_triangle = parse_name<QplibTriangle>(text("qplib-triangle").value_or("auto"), "--qplib-triangle")});
  if (count("hard-bounds") > 0) problem.harden_bounds();
  if (count("hard-structure") > 0) problem.harden_structure();
  if (const auto weights = text("weights")) read_weights(*weights, problem);
  return problem;
}

}  // namespace l1qp::cli
