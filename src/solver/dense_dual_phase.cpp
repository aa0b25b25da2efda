#include "solver/dense_dual_phase.hpp"

#include "model/residuals.hpp"
#include "solver/check.hpp"
#include "solver/result_builder.hpp"
#include "solver/transform.hpp"

namespace l1qp::L1QP_PRECISION {

DenseDualPhase::DenseDualPhase(const Model& model, Monitor& monitor)
    : model_(model), began_(monitor.deadline.now()), method_(model) {
  if (!is_usable()) return;
  monitor.count_factorization({.entries = model.n() * (model.n() + 1) / 2.0, .analysis = {}}, began_);
  monitor.add_time(&Times::working_set, monitor.deadline.now() - began_);
  ++monitor.counts.major_iterations;
  evaluation_.evaluate(model, model.g, model.scale);  // for the memory, in case the first solve finds no solution
}

bool DenseDualPhase::solve(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor,
                           Result& result) {
  if (monitor.wants(Listener::Topic::scales)) monitor.log_vector("scales of the variables and rows kept", model_.scale);
  monitor.deadline.poll();
  try {
    const ScopedTimer timer(monitor, &Times::working_set);
    if (!method_.solve(warm.solution, options, monitor)) return false;
  } catch (const OutOfBudget&) {
    warm = {.solution = method_.current_iterate()};
    throw;
  }
  const std::optional<Residuals> residuals = method_.refine(evaluation_, options, monitor);
  if (!residuals) return false;
  warm.solution = method_.iterate();
  warm.is_point_alone = false;
  write(problem, options, result);
  result.residuals = *residuals;
  monitor.note_feasible(model_, result.x);
  return true;
}

/// Field by field, so that the result keeps its memory.
void DenseDualPhase::write(const Problem& problem, const Options& options, Result& result) const {
  const Iterate& point = method_.iterate();
  const int n = model_.n();
  result.status = Status::optimal;
  result.message = global_solution;
  result.mode = options.mode;
  result.method = Method::penalty;
  result.precision = Precision::double_precision;
  result.tolerance = Accuracy(options).optimality;
  result.rho = reported_rho(model_.sufficient_rho(point.u), options);
  result.x = point.x;
  result.y = model_.sense * point.u.tail(model_.m());
  result.z = model_.sense * point.u.head(n);
  result.column_state.assign(point.states.begin(), point.states.begin() + n);
  result.row_state.assign(point.states.begin() + n, point.states.end());
  result.superbasics.clear();
  result.minimizer.reset();
  result.bounding_rho.reset();
  result.least_violation = false;
  result.ray.reset();
  result.certificate.reset();
  result.relaxation.reset();
  result.crossings.clear();
  measure_point(result, problem, model_, evaluation_);
}

}  // namespace l1qp::L1QP_PRECISION
