#include "cli/command_line.hpp"

#include <stdexcept>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

namespace l1qp::cli {
namespace {

namespace po = boost::program_options;

/// `--flag=` gives an empty value, as a script's unset variable does. The library alone would refuse it.
std::vector<po::option> take_empty_value(std::vector<std::string>& rest) {
  const std::string word = rest.front();
  if (!word.starts_with("--") || word.find('=') != word.size() - 1) return {};
  rest.erase(rest.begin());
  po::option option(word.substr(2, word.size() - 3), {""});
  option.original_tokens = {word};
  return {option};
}

[[noreturn]] void refuse(const std::string& word, const char* cause) {
  throw std::invalid_argument(word.substr(0, word.find('=')) + cause);
}

}  // namespace

std::vector<Word> parse_words(const std::vector<Flag>& flags, const std::vector<std::string>& words) try {
  po::options_description known;
  for (const Flag& flag : flags) {
    if (flag.value == nullptr) {
      known.add_options()(flag.name, flag.help);
    } else {
      known.add_options()(flag.name, po::value<std::string>(), flag.help);
    }
  }
  // An abbreviation that works today would stop working when a flag is added.
  const int style = po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
  const po::parsed_options options =
      po::command_line_parser(words).options(known).style(style).extra_style_parser(take_empty_value).run();

  std::vector<Word> parsed;
  for (const po::option& option : options.options) {
    const std::string value = option.value.empty() ? "" : option.value.front();
    const bool has_taken_flag =
        !option.string_key.empty() && value.starts_with("--") && known.find_nothrow(value.substr(2), false) != nullptr;
    if (has_taken_flag) refuse("--" + option.string_key, " needs a value");
    parsed.push_back({option.string_key, value});
  }
  return parsed;
} catch (const po::invalid_syntax& fault) {
  const bool lacks_value = fault.kind() == po::invalid_syntax::missing_parameter;
  refuse(fault.get_option_name(), lacks_value ? " needs a value" : " is not a flag as it stands");
} catch (const po::error_with_option_name& fault) {
  refuse(fault.get_option_name(), " is not a flag as it stands");
} catch (const po::error& fault) {
  throw std::invalid_argument(fault.what());
}

}  // namespace l1qp::cli
