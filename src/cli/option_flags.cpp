#include "cli/option_flags.hpp"

#include <fmt/core.h>

#include "cli/ranks.hpp"

namespace l1qp::cli {
namespace {

// Each of these flags is a keyword too.
const std::vector<Flag> penalty_flags{
    {"mode", "MODE", "qp (default), l1 or l1-bounded"},
    {"rho-g", "R", "the penalty on the rows; in mode qp, its starting value"},
    {"rho-b", "R", "the penalty on the bounds; in modes qp and l1-bounded, its starting value"}};
const std::vector<Flag> keyword_flags{
    {"method", "METHOD", "penalty (default), two-phase-dense or two-phase-sparse"},
    {"start", "START", "where the first working set comes from: auto (default), interior or cold"},
    {"measure", "KIND", "what an infeasible problem's best point minimises: sum (default), squares or count"},
    {"preconditioner", "KIND", "auto (default), exact, identity, band, reference-identity or reference-band"},
    {"precision", "KIND", "double (default) or single"},
    {"time-limit", "S", "stop a solve after S seconds of wall-clock time"},
    {"iteration-limit", "N", "stop a solve after N working-set iterations"},
    {"work-limit", "N", "stop a solve after N iterations of any engine, interior steps included"},
    {"threads", "N", "use at most N threads"}};

bool is_keyword(std::string_view name) {
  const auto matches = [&](const Flag& flag) { return flag.name == name; };
  return std::ranges::any_of(penalty_flags, matches) || std::ranges::any_of(keyword_flags, matches);
}

Setting split_at_equals(const std::string& text) {
  const std::size_t equals = text.find('=');
  return {text.substr(0, equals), equals == std::string::npos ? "" : text.substr(equals + 1)};
}

}  // namespace

std::vector<Flag> with_penalty_flags(std::vector<Flag> own) {
  own.insert(own.end(), penalty_flags.begin(), penalty_flags.end());
  return own;
}

std::vector<Flag> with_option_flags(std::vector<Flag> own) {
  own.insert(own.end(), keyword_flags.begin(), keyword_flags.end());
  own.insert(own.end(), {{"preset", "NAME", "qpa: start from the defaults of GALAHAD QPA, not l1qp's"},
                         {"spec", "FILE", "read options from a specfile; flags overrule it"},
                         {"set", "KEYWORD=VALUE", "set any option; `l1qp options` lists them"}});
  return own;
}

Options preset_of(const Arguments& arguments) { return preset(arguments.text("preset").value_or("l1qp")); }

Options read_options(const Arguments& arguments, const std::vector<std::string>& specfiles) {
  Options options = preset_of(arguments);
  // The method tells apart two dialects that a short file may fit equally.
  if (const auto method = arguments.text("method")) apply({{"--method", *method}}, options);
  for (const std::string& file : specfiles) read_specfile(file, options, arguments.warning_handler());
  std::vector<Setting> settings;
  for (const auto& [flag, value] : arguments.given()) {
    if (flag == "set") settings.push_back(split_at_equals(value));
    if (is_keyword(flag)) settings.push_back({"--" + flag, value});
  }
  apply(settings, options, arguments.warning_handler());
  options.ranks = ranks();
  return options;
}

Options options_from(const Arguments& arguments) {
  Options options = read_options(arguments, arguments.texts("spec"));
  const std::string warning = unused_warning(options);
  if (const WarningHandler warn = arguments.warning_handler(); warn && !warning.empty()) warn(warning);
  return options;
}

}  // namespace l1qp::cli
