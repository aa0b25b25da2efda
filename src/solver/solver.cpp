#include <l1qp/solver.hpp>

#include "model/validate.hpp"
#include "solver/pipeline.hpp"
#include "solver/posing.hpp"
#include "solver/update.hpp"
#include "solver/warm_start.hpp"

namespace l1qp {

own::Result solve(const own::Problem& problem, const Options& options) {
  own::Monitor monitor(options);
  validate(options);
  own::validate_posed(problem, options);
  own::WarmStart none;
  return own::Pipeline().solve(problem, options, none, monitor);
}

template <>
struct BasicSolver<own::Real>::Memory {
  own::Problem problem;
  Options options;
  own::WarmStart warm;
  std::optional<own::Pipeline> pipeline;
  std::optional<own::Result> claim;  // the last result, if it is one and nothing has changed since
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
BasicResult<Scalar> BasicSolver<Scalar>::solve() {
  own::Monitor monitor(options());
  if (memory_->claim) {
    monitor.sum_up(*memory_->claim);
    return *memory_->claim;
  }
  if (!memory_->pipeline) memory_->pipeline.emplace();
  try {
    BasicResult<Scalar> result = memory_->pipeline->solve(problem(), options(), memory_->warm, monitor);
    if (is_claim(result.status)) memory_->claim = result;
    return result;
  } catch (...) {
    memory_->pipeline.reset();  // a callback may have thrown in the middle of anything
    throw;
  }
}

template <class Scalar>
void BasicSolver<Scalar>::update(BasicUpdate<Scalar> update) {
  Options changed = options();
  if (update.rho_g) changed.rho_g = update.rho_g;
  if (update.rho_b) changed.rho_b = update.rho_b;
  if (update.time_limit) changed.time_limit = *update.time_limit;
  validate(changed);
  const bool is_new = own::changes_matrices(update) || own::changes_vectors(update) || update.rho_g || update.rho_b;

  if (own::changes_matrices(update)) {
    const std::vector<int> kept = own::kept_rows(update, problem().rows());
    memory_->problem = own::updated(problem(), std::move(update), changed);
    own::rearrange_rows(memory_->warm, kept, problem().rows() - own::length(kept));
    memory_->pipeline.reset();
  } else if (own::changes_vectors(update)) {
    own::swap_vectors(update, memory_->problem);
    try {
      own::validate_vectors(problem());
    } catch (const InputError&) {
      own::swap_vectors(update, memory_->problem);
      throw;
    }
  }
  memory_->options = std::move(changed);
  if (is_new) memory_->claim.reset();
}

template <class Scalar>
void BasicSolver<Scalar>::set_options(Options options) {
  validate(options);
  own::validate_posed(problem(), options);
  memory_->options = std::move(options);
  memory_->pipeline.reset();
  memory_->claim.reset();
}

template <class Scalar>
void BasicSolver<Scalar>::warm_start(BasicResult<Scalar> earlier) {
  memory_->warm = own::as_warm_start(std::move(earlier), problem());
  memory_->claim.reset();
}

template <class Scalar>
void BasicSolver<Scalar>::forget() {
  memory_->warm = {};
  memory_->pipeline.reset();
  memory_->claim.reset();
}

template class BasicSolver<own::Real>;

}  // namespace l1qp
