#include "solver/driver.hpp"

#include "precond/curvature.hpp"
#include "solver/bounding_rho.hpp"
#include "solver/check.hpp"
#include "solver/result_builder.hpp"
#include "solver/strategy.hpp"
#include "solver/transform.hpp"
#include "two_phase/dense/dense_method.hpp"

namespace l1qp::L1QP_PRECISION {

void Driver::solve(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor, Result& result) {
  const Model& model = build_model(problem, options, monitor);
  if (options.mode != Mode::qp) monitor.consult(&Options::rho_g);
  if (options.mode == Mode::l1) monitor.consult(&Options::rho_b);
  Outcome outcome;
  bool is_done = false;
  const auto conclude = [&] {
    result = build_result(problem, model, options, outcome, is_convex_ == true);
    confirm(result, problem, model, is_convex_ == true, options, monitor);
  };

  const bool has_ended = runs_to_end(outcome, [&] {
    // The dense dual method claims only solutions. It leaves all else to the primal method, as a new strategy.
    const bool is_small = suits_dense_dual(model, options, warm) && is_definite(monitor);
    if (is_small && !warm.least_violation) {
      monitor.begin_solve(model, Strategy::dense_dual);
      is_done = dense_dual_->solve(problem, options, warm, monitor, result);
      if (is_done) return;
    }
    monitor.deadline.start_processor_clock();
    if (options.method == Method::two_phase_dense) require_room_for_dense_method(model, options);
    const bool convex = is_convex(problem, options, monitor);
    const Strategy strategy = choose_strategy(model, convex, options, warm);
    monitor.begin_solve(model, strategy);
    outcome = phases_.solve(model, warm, {strategy, convex, options, monitor, is_small});
    conclude();
  });
  if (is_done) return;

  if (!has_ended) {
    if (outcome.iterate.x.size() == 0) outcome.iterate = warm.solution.value_or(model.first_iterate());
    conclude();
  }
  warm = where_it_ended(std::move(outcome));
  if (result.status == Status::unbounded && options.mode != Mode::qp) {
    advise_on_rho(result, problem, *is_convex_, options, monitor.deadline);
  }
}

const Model& Driver::build_model(const Problem& problem, const Options& options, Monitor& monitor) {
  const ScopedTimer timer(monitor, &Times::preprocess);
  if (model_) {
    set_vectors(*model_, problem, options.mode, fixed_rho(options));
    return *model_;
  }
  // A transformed or converted problem lasts only for this solve.
  const bool outlives = !is_single && !changes_problem(options) && options.elastic == ElasticOptions();
  model_.reset(new Model(make_model(problem, options.mode, fixed_rho(options), outlives)));  // built in place
  if (options.penalty.preconditioner == Preconditioner::exact && !model_->H.is_explicit())
    model_->H = model_->H.formed();
  return *model_;
}

bool Driver::is_definite(Monitor& monitor) {
  if (!dense_dual_) dense_dual_.emplace(*model_, monitor);
  if (dense_dual_->is_usable()) is_convex_ = true;
  return dense_dual_->is_usable();
}

bool Driver::is_convex(const Problem& problem, const Options& options, Monitor& monitor) {
  if (is_convex_) return *is_convex_;
  const ScopedTimer timer(monitor, &Times::preprocess);
  is_convex_ = is_promised_convex(problem) || own::is_convex(model_->H, options.max_factor_entries, monitor.deadline);
  return *is_convex_;
}

}  // namespace l1qp::L1QP_PRECISION
