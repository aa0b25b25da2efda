#include <fmt/core.h>

#include <l1qp/solver.hpp>

#include "model/constraints.hpp"
#include "model/validate.hpp"
#include "solver/pipeline.hpp"

namespace l1qp {
namespace {

WarmStart as_warm_start(const Result& result, Sense sense) {
  Iterate solution{.x = result.x, .u = stack(result.z, result.y), .states = states_by_term(result)};
  if (sense == Sense::maximize) solution.u *= -1;
  if (!result.certificate) return {.solution = solution, .least_violation = std::nullopt};

  Iterate least = solution;
  least.u = stack(result.certificate->z, result.certificate->y);
  if (length(least.u) != length(solution.u) || !least.u.allFinite()) {
    throw InputError("the warm start's certificate does not fit the problem");
  }
  // The two stages may rest on different terms at the same point.
  for (int term = 0; term < length(least.u); ++term) {
    if (least.u[term] != 0 && least.states[term] == State::between) {
      least.states[term] = least.u[term] > 0 ? State::lower : State::upper;
    }
  }
  solution.u -= result.rho.g * least.u;
  return {.solution = solution, .least_violation = least};
}

/// Swapping twice undoes an update.
void swap_values(Update& update, Problem& problem, Options& options) {
  const auto swap_if_given = [](auto& given, auto& current) {
    if (given) std::swap(*given, current);
  };
  swap_if_given(update.g, problem.g);
  swap_if_given(update.f, problem.f);
  swap_if_given(update.cl, problem.cl);
  swap_if_given(update.cu, problem.cu);
  swap_if_given(update.xl, problem.xl);
  swap_if_given(update.xu, problem.xu);
  swap_if_given(update.row_weights, problem.row_weights);
  swap_if_given(update.bound_weights, problem.bound_weights);
  swap_if_given(update.time_limit, options.time_limit);
}

}  // namespace

Result solve(const Problem& problem, const Options& options) {
  Monitor monitor(options);
  validate(options);
  validate(problem);
  WarmStart none;
  return solve_and_check(problem, options, none, monitor);
}

struct Solver::Memory {
  Problem problem;
  Options options;
  WarmStart warm;
};

Solver::Solver(Problem problem, Options options)
    : memory_(std::make_unique<Memory>(Memory{std::move(problem), std::move(options), {}})) {
  validate(memory_->options);
  validate(memory_->problem);
}

Solver::Solver(Solver&& other) noexcept = default;
Solver& Solver::operator=(Solver&& other) noexcept = default;
Solver::~Solver() = default;

const Problem& Solver::problem() const { return memory_->problem; }
const Options& Solver::options() const { return memory_->options; }

Result Solver::solve() {
  Monitor monitor(options());
  return solve_and_check(problem(), options(), memory_->warm, monitor);
}

void Solver::update(Update update) {
  if (update.g && length(*update.g) != problem().columns()) {
    throw InputError(
        fmt::format("g has {} entries, but the problem has {} variables", update.g->size(), problem().columns()));
  }
  Options changed = options();
  if (update.rho_g) changed.rho_g = update.rho_g;
  if (update.rho_b) changed.rho_b = update.rho_b;
  swap_values(update, memory_->problem, changed);
  try {
    validate(changed);
    validate_vectors(problem());
  } catch (const InputError&) {
    swap_values(update, memory_->problem, changed);
    throw;
  }
  memory_->options = std::move(changed);
}

void Solver::warm_start(Result earlier) {
  const int n = problem().columns();
  const int m = problem().rows();
  if (earlier.y.size() == 0) earlier.y.setZero(m);
  if (earlier.z.size() == 0) earlier.z.setZero(n);
  if (earlier.column_state.empty()) earlier.column_state.assign(n, State::between);
  if (earlier.row_state.empty()) earlier.row_state.assign(m, State::between);
  if (length(earlier.x) != n || length(earlier.z) != n || length(earlier.column_state) != n || length(earlier.y) != m ||
      length(earlier.row_state) != m) {
    throw InputError(fmt::format("the warm start has {} variables and {} rows, but the problem has {} and {}",
                                 earlier.x.size(), earlier.y.size(), n, m));
  }
  if (!earlier.x.allFinite() || !earlier.y.allFinite() || !earlier.z.allFinite()) {
    throw InputError("the warm start's x, y or z is not finite");
  }
  memory_->warm = as_warm_start(earlier, problem().sense);
}

}  // namespace l1qp
