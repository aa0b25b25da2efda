#include <array>
#include <cmath>

#include <fmt/core.h>

#include "model/option_ranges.hpp"

namespace l1qp {

std::string OptionRange::text() const {
  if (most == infinity) {
    const std::string finite = excludes_most ? ", and finite" : "";
    if (least == -infinity) return "below infinity";
    return (excludes_least ? fmt::format("above {}", least) : fmt::format("{} or more", least)) + finite;
  }
  if (!excludes_least) return fmt::format("from {} to {}", least, most);
  return fmt::format("above {} and {} {}", least, excludes_most ? "below" : "at most", most);
}

void validate(const Options& options) {
  for_each_number(options, [](std::string_view name, const auto& field, const OptionRange& range) {
    const std::optional value = field;
    if (!value || range.contains(static_cast<double>(*value))) return;
    throw InputError(fmt::format("{} is {}, but must be {}", name, *value, range.text()));
  });
  if (options.mode != Mode::qp &&
      (options.elastic.mode.value_or(0) > 0 || options.elastic.objective || options.elastic.weight)) {
    throw InputError(
        "the elastic options are for mode qp; the other modes are elastic from the start, with the weight rho");
  }
  if (options.measure != Measure::sum && (options.mode != Mode::qp || options.elastic != ElasticOptions())) {
    throw InputError(fmt::format("the measure {} needs mode qp, without the elastic options: those minimise a sum",
                                 to_string(options.measure)));
  }
}

Options qpa_preset() {
  constexpr double roundoff = std::numeric_limits<double>::epsilon();
  Options options;
  options.start = Start::equalities;
  options.iteration_limit = 1000;
  options.feasibility_tolerance = std::pow(roundoff, 0.75);
  options.multiplier_tolerance = std::sqrt(roundoff);
  options.objective_limit = -1 / (roundoff * roundoff);

  PenaltyOptions& penalty = options.penalty;
  penalty.max_fill_ratio = 10;
  penalty.max_schur_size = 75;
  penalty.max_refinements = 1;
  penalty.dependency_pivot_tolerance = 0.5;
  penalty.cg_relative_tolerance = 0;
  penalty.cg_absolute_tolerance = std::sqrt(roundoff);
  penalty.deletion_strategy = 0;
  penalty.residual_check_interval = 1;
  penalty.rho_g_factor = penalty.rho_b_factor = 2;
  penalty.violation_check_interval = 100;
  return options;
}

Options preset(std::string_view name) {
  if (name != "qpa" && name != "l1qp")
    throw InputError(fmt::format("the preset is \"{}\", but must be qpa or l1qp", name));
  return name == "qpa" ? qpa_preset() : Options();
}

Options without_posing(Options options) {
  options.problem_type = ProblemType::qp2;
  options.hessian_rows.reset();
  options.sense.reset();
  options.infinite_limit = Options().infinite_limit;
  return options;
}

Options with_verbosity(Options options, int verbosity) {
  PrintOptions& print = options.print;
  if (verbosity < 0 && options.files.print.empty() && options.files.summary.empty()) print.level = 0;
  if (verbosity <= 0) return options;
  constexpr std::array<std::array<int, 2>, 3> levels{{{1, 2}, {5, 5}, {1, 10}}};
  print.level =
      std::max(print.level.value_or(0), levels.at(static_cast<std::size_t>(options.method)).at(verbosity > 1 ? 1 : 0));
  print.has_long_lines = print.has_long_lines || verbosity > 1;
  if (options.files.print.empty()) print.lists_solution = false;
  return options;
}

}  // namespace l1qp
