#include "cli/arguments.hpp"

#include <cstring>
#include <span>

#include <fmt/core.h>
#include <getopt.h>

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

/// Each flag's long name with its value, and each operand with an empty name.
std::vector<std::pair<std::string, std::string>> parse_words(const std::vector<Flag>& flags,
                                                             std::vector<std::string> words, std::string_view command) {
  constexpr int first_long_code = 256;
  std::vector<std::string> names(flags.size());
  std::vector<option> options;
  std::string letters = "-:";  // operands come in their order, and faults are ours to report
  for (std::size_t k = 0; k < flags.size(); ++k) {
    names[k] = long_name(flags[k]);
    options.push_back({names[k].c_str(), flags[k].value != nullptr ? required_argument : no_argument, nullptr,
                       first_long_code + static_cast<int>(k)});
    if (letter_of(flags[k]) != 0) letters += letter_of(flags[k]) + std::string(flags[k].value != nullptr ? ":" : "");
  }
  options.push_back({});
  words.insert(words.begin(), "l1qp");
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());

  std::vector<std::pair<std::string, std::string>> parsed;
  for (int at = optind, code = 0; (code = getopt_long(static_cast<int>(words.size()), pointers.data(), letters.c_str(),
                                                      options.data(), nullptr)) != -1;
       at = optind) {
    const std::string word = words[at].substr(0, words[at].find('='));
    const auto fail = [&](std::string_view cause) {
      throw InputError(fmt::format("{} {}; `l1qp {} --help` lists the flags", word, cause, command));
    };
    if (code == 1) {
      parsed.emplace_back("", optarg);
      continue;
    }
    if (code == ':') fail("needs a value");
    const auto index = static_cast<std::size_t>(
        code >= first_long_code ? code - first_long_code : std::ranges::find(flags, code, letter_of) - flags.begin());
    // An abbreviation that works today would stop working when a flag is added.
    if (index == flags.size() || (code >= first_long_code && word != "--" + names[index]))
      fail("is not a flag as it stands");
    const std::string value = flags[index].value != nullptr ? optarg : "";
    if (value.starts_with("--") && std::ranges::count(names, value.substr(2)) > 0) fail("needs a value");
    parsed.emplace_back(names[index], value);
  }
  for (auto rest = words.begin() + optind; rest != words.end(); ++rest) parsed.emplace_back("", *rest);
  return parsed;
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
       {"relax-integers", nullptr, "take integer variables as continuous"},
       {"qplib-triangle", "KIND", "once (default): QPLIB's own convention; symmetric: the file lists a triangle of H"},
       {"quiet,q", nullptr, "print nothing but errors"}});
  return own;
}

Arguments::Arguments(std::string_view command, std::string_view operands, const std::vector<Flag>& flags,
                     const std::vector<std::string>& words) {
  std::vector<Flag> all = flags;
  all.push_back({"help,h", nullptr, "print this help"});
  for (auto& [flag, value] : parse_words(all, words, command)) {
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
  if (const auto weights = text("weights")) read_weights(*weights, problem);
  return problem;
}

}  // namespace l1qp::cli
