#include <l1qp/solver.hpp>

#include "model/validate.hpp"
#include "solver/dispatch.hpp"
#include "solver/transform.hpp"
#include "solver/update.hpp"
#include "solver/warm_start.hpp"

namespace l1qp {

own::Result solve(const own::Problem& problem, const Options& options) {
  own::Monitor monitor(options);
  validate(options);
  own::validate_transformed(problem, options);
  own::WarmStart none;
  own::Result result;
  own::Drivers drivers;
  own::dispatch(drivers, problem, options, none, monitor, result);
  return result;
}

template <>
struct BasicSolver<own::Real>::Memory {
  own::Problem problem;
  Options options;
  own::WarmStart warm;
  std::optional<own::Drivers> drivers;
  own::Result result;
  bool is_current = false;  // the result is a claim, and nothing has changed since
};

template <class Scalar>
BasicSolver<Scalar>::BasicSolver(BasicProblem<Scalar> problem, Options options) : memory_(std::make_unique<Memory>()) {
  memory_->problem = std::move(problem);
  set_options(std::move(options));
}

template <class Scalar>
BasicSolver<Scalar>::BasicSolver(BasicSolver&& other) noexcept = default;
template <class Scalar>
BasicSolver<Scalar>& BasicSolver<Scalar>::operator=(BasicSolver&& other) noexcept = default;
template <class Scalar>
BasicSolver<Scalar>::~BasicSolver() = default;

template <class Scalar>
const BasicProblem<Scalar>& BasicSolver<Scalar>::problem() const {
  return memory_->problem;
}

template <class Scalar>
const Options& BasicSolver<Scalar>::options() const {
  return memory_->options;
}

template <class Scalar>
const BasicResult<Scalar>& BasicSolver<Scalar>::solve() & {
  own::Monitor monitor(options());
  BasicResult<Scalar>& result = memory_->result;
  if (memory_->is_current) {
    monitor.sum_up(result);
    return result;
  }
  if (!memory_->drivers) memory_->drivers.emplace();
  try {
    own::dispatch(*memory_->drivers, problem(), options(), memory_->warm, monitor, result);
  } catch (...) {
    memory_->drivers.reset();  // a callback may have thrown in the middle of anything
    throw;
  }
  memory_->is_current = is_claim(result.status);
  return result;
}

template <class Scalar>
BasicResult<Scalar> BasicSolver<Scalar>::solve() && {
  return solve();
}

template <class Scalar>
void BasicSolver<Scalar>::update(BasicUpdate<Scalar> update) {
  own::validate_figures(update);
  const bool is_new = own::changes_matrices(update) || own::changes_vectors(update) || update.rho_g || update.rho_b;

  if (own::changes_matrices(update)) {
    const std::vector<int> kept = own::kept_rows(update, problem().rows());
    own::Problem next = own::updated(problem(), update, options());
    own::WarmStart warm = memory_->warm;
    own::rearrange_rows(warm, kept, next.rows() - own::length(kept));
    own::replace(memory_->problem, next);
    memory_->warm = std::move(warm);
    memory_->drivers.reset();
  } else if (own::changes_vectors(update)) {
    own::swap_vectors(update, memory_->problem);
    try {
      own::validate_vectors(problem(), options().crossed_bounds);
    } catch (const InputError&) {
      own::swap_vectors(update, memory_->problem);
      throw;
    }
  }
  if (update.rho_g) memory_->options.rho_g = update.rho_g;
  if (update.rho_b) memory_->options.rho_b = update.rho_b;
  if (update.time_limit) memory_->options.time_limit = *update.time_limit;
  if (is_new) memory_->is_current = false;
}

template <class Scalar>
void BasicSolver<Scalar>::set_options(Options options) {
  validate(options);
  own::validate_transformed(problem(), options);
  memory_->options = std::move(options);
  memory_->drivers.reset();
  memory_->is_current = false;
}

template <class Scalar>
void BasicSolver<Scalar>::warm_start(BasicResult<Scalar> earlier) {
  memory_->warm = own::as_warm_start(std::move(earlier), problem());
  memory_->is_current = false;
}

template <class Scalar>
void BasicSolver<Scalar>::forget() {
  memory_->warm = {};
  memory_->drivers.reset();
  memory_->is_current = false;
}

template class BasicSolver<own::Real>;

}  // namespace l1qp
