#include <fmt/core.h>

#include <l1qp/solver.hpp>

#include "model/transform.hpp"
#include "model/update.hpp"
#include "model/validate.hpp"
#include "solver/memory.hpp"

namespace l1qp {

#ifndef L1QP_SINGLE
Problem posed(Problem problem, const Options& options) {
  validate(options);
  validate_vectors(problem, options.crossed_bounds);
  problem = transformed(std::move(problem), options);
  validate(problem, options.crossed_bounds);
  return problem;
}
#endif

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
BasicResult<Scalar> BasicSolver<Scalar>::solve() && {
  return solve();
}

template <class Scalar>
void BasicSolver<Scalar>::update(BasicUpdate<Scalar> update) {
  own::validate_figures(update);
  const bool is_new = own::changes_matrices(update) || own::changes_vectors(update) || update.rho_g || update.rho_b;

  const bool has_matrices = own::changes_matrices(update);
  if (own::changes_form(update) || (has_matrices && problem().H_product)) {
    const std::vector<int> kept = own::kept_rows(update, problem().rows());
    own::Problem next = own::updated(problem(), update, options());
    own::WarmStart warm = memory_->warm;
    own::rearrange_rows(warm, kept, next.rows() - own::length(kept));
    own::replace(memory_->problem, next);
    memory_->warm = std::move(warm);
    memory_->drivers.reset();
  } else if (has_matrices || own::changes_vectors(update)) {
    memory_->spare.take(update, problem());
    own::swap_vectors(update, memory_->problem);
    memory_->spare.swap_with(memory_->problem);
    try {
      has_matrices ? own::validate_transformed(problem(), options())
                   : own::validate_vectors(problem(), options().crossed_bounds);
    } catch (const InputError&) {
      memory_->spare.swap_with(memory_->problem);
      own::swap_vectors(update, memory_->problem);
      throw;
    }
    if (has_matrices && memory_->drivers) memory_->drivers->forget_matrices();
  }
  if (update.work_limit) memory_->options.work_limit = *update.work_limit;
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
void BasicSolver<Scalar>::shift(int columns, int rows) {
  const int n = problem().columns();
  const int m = problem().rows();
  if (columns < 0 || columns > n || rows < 0 || rows > m)
    throw InputError(fmt::format("a stage cannot have {} of {} variables and {} of {} rows", columns, n, rows, m));
  own::shift(memory_->warm, columns, rows);
  memory_->is_current = false;
}

template <class Scalar>
void BasicSolver<Scalar>::shift(const Shift& from) {
  own::shift(memory_->warm, from, problem());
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
