#include "log/iteration_log.hpp"

#include <cstdio>
#include <utility>

#include <fmt/core.h>

#include <l1qp/exit_codes.hpp>

#include "log/log_lines.hpp"
#include "model/constraints.hpp"

namespace l1qp {
namespace {

constexpr int never = std::numeric_limits<int>::max();

/// The print level from which each part appears, by the method's manual.
struct Levels {
  int iterations;
  int detail;
  int vectors;
  int diagonals;
};

Levels levels_of(Method method) {
  constexpr std::array<Levels, 3> levels{{{1, 2, 3, never}, {5, never, 20, 30}, {1, 10, never, never}}};
  return levels.at(static_cast<std::size_t>(method));
}

void send(const std::function<void(std::string_view)>& write, std::string_view prefix, std::string_view text) {
  for (std::size_t end = 0; !text.empty(); text.remove_prefix(std::min(end + 1, text.size()))) {
    end = std::min(text.find('\n'), text.size());
    write(fmt::format("{}{}\n", prefix, text.substr(0, end)));
  }
}

}  // namespace

IterationLog::IterationLog(const PrintOptions& options, Method method, int variables)
    : options_(options), method_(method), variables_(variables), level_(options.level.value_or(0)) {}

bool IterationLog::wants(std::int64_t iteration) const {
  const bool is_due =
      iteration % options_.frequency == 0 || (options_.write_summary && iteration % options_.summary_frequency == 0);
  return is_due && level_ >= levels_of(method_).iterations;
}

bool IterationLog::wants(Topic topic) const {
  if (topic == Topic::scales) return options_.lists_scales;
  if (topic == Topic::crash) return options_.lists_crash;
  return level_ >= (topic == Topic::diagonals ? levels_of(method_).diagonals : levels_of(method_).detail);
}

bool IterationLog::wants_solution() const {
  if (!options_.lists_solution || method_ == Method::penalty) return false;
  return method_ == Method::two_phase_dense ? level_ == 1 || level_ >= 10 : is_on();
}

void IterationLog::print(std::string_view text) const {
  const auto to_standard_error = [](std::string_view line) { std::fwrite(line.data(), 1, line.size(), stderr); };
  if (options_.write) return send(options_.write, options_.prefix, text);
  if (!options_.write_summary) send(to_standard_error, options_.prefix, text);
}

void IterationLog::summarize(std::string_view text) const {
  if (options_.write_summary) send(options_.write_summary, options_.prefix, text);
}

void IterationLog::take(std::string_view label, const Vector& values) {
  constexpr int per_line = 6;
  std::string text = fmt::format("  {}", label);
  for (int k = 0; k < length(values); ++k) {
    text += fmt::format("{}{:>15.7g}", k % per_line == 0 && values.size() > per_line ? "\n    " : " ", values[k]);
  }
  print(text);
}

void IterationLog::take(const Iteration& iteration) {
  const Progress before = std::exchange(last_, iteration);
  if (iteration.iteration < options_.first_iteration || iteration.iteration > options_.last_iteration) return;
  const bool is_interior = iteration.phase == Progress::Phase::interior;
  if (method_ != Method::penalty && is_shared(before.phase) != is_shared(iteration.phase)) has_header_ = false;
  if (iteration.iteration % options_.summary_frequency == 0) {
    const LogLine line = log_line(method_, iteration, before, variables_, false);
    summarize(std::exchange(has_summary_header_, true) ? line.text : line.header + '\n' + line.text);
  }
  if (iteration.iteration % options_.frequency != 0) return;

  const LogLine line = log_line(method_, iteration, before, variables_, options_.has_long_lines);
  if (!std::exchange(has_header_, true)) print(line.header);
  const bool is_detailed = method_ == Method::penalty && level_ >= levels_of(method_).detail && !is_interior;
  if (is_detailed && iteration.factorizations > before.factorizations) {
    print(fmt::format("  factorization {}: {} entries", iteration.factorizations, iteration.factor_entries));
  }
  print(line.text);
  if (is_detailed) {
    print(fmt::format("  rho_g {:.2e}, rho_b {:.2e}, members {}, breakpoints passed {}, residual of the solve {:.1e}",
                      iteration.rho.g, iteration.rho.b, iteration.working_terms, iteration.breakpoints,
                      iteration.solve_error));
  }
  if (level_ >= levels_of(method_).vectors) print_estimate(iteration);
}

void IterationLog::take(const SolveStep& step, std::string_view reason) {
  if (level_ < levels_of(method_).iterations) return;
  print(fmt::format("engine {}, goal {}: {} after {} iteration{}, {:.2g} s{}{}", to_string(step.engine),
                    to_string(step.goal), to_string(step.end), step.iterations, step.iterations == 1 ? "" : "s",
                    step.seconds, reason.empty() ? "" : "; ", reason));
}

void IterationLog::print_estimate(const Iteration& iteration) {
  const Estimate estimate = iteration.estimate();
  take("x", estimate.x);
  take("Ax", estimate.c);
  take("y", estimate.y);
  take("z", estimate.z);
  const std::vector<State> states = states_by_term(estimate);
  take("istate", Vector::NullaryExpr(length(states), [&](Eigen::Index term) { return istate(states[term]); }));
}

void IterationLog::conclude(const Summary& summary) const {
  const std::string text =
      fmt::format("{}: objective {:.10g}, violation {:.3g}, {} iterations, strategy {}", to_string(summary.status),
                  summary.objective, summary.violation.g + summary.violation.b, summary.iterations,
                  summary.strategy ? to_string(*summary.strategy) : "none");
  print(text);
  summarize(text);
  if (!options_.lists_times) return;
  const Times& times = summary.times;
  print(fmt::format("seconds: {:.4f} in all; preprocess {:.4f}, factorize {:.4f}, solve {:.4f}, check {:.4f}",
                    summary.seconds, times.preprocess, times.analyse + times.factorize, times.solve, times.check));
}

}  // namespace l1qp
