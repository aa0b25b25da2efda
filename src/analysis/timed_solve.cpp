#include "analysis/timed_solve.hpp"

#include "relaxation/crossed_limits.hpp"
#include "support/os.hpp"

namespace l1qp {
namespace {

Options unwatched(Options options) {
  options.on_progress = nullptr;
  options.print.level = 0;
  return options;
}

template <class Run>
Summary quickest_of(Run run) {
  constexpr double enough_seconds = 0.01;
  // A clock that ticks coarsely may read zero, and each run takes at least this.
  constexpr double least_seconds = 1e-6;
  Summary result = run();
  for (double spent = result.seconds = std::max(result.seconds, least_seconds);
       spent < enough_seconds && is_claim(result.status); spent += result.seconds) {
    const Summary again = run();
    if (is_claim(again.status)) result.seconds = std::clamp(again.seconds, least_seconds, result.seconds);
  }
  return result;
}

bool is_same_matrix(const SparseMatrix& a, const SparseMatrix& b) {
  return a.size() == b.size() && (a.size() == 0 || SparseMatrix(a - b).cwiseAbs().sum() == 0);
}

/// Only what differs, as a user's loop would give it.
Update update_between(const Problem& last, const Problem& next) {
  Update update{.f = next.f};
  const auto take = [](auto& into, const auto& old, const auto& now) {
    if (old.size() != now.size() || old != now) into = now;
  };
  const auto take_sides = [](auto& into, const auto& old, const auto& now) {
    const bool is_alike = old.lower.size() == now.lower.size() && old.upper.size() == now.upper.size();
    if (!is_alike || old.lower != now.lower || old.upper != now.upper) into = now;
  };
  take(update.g, last.g, next.g);
  take(update.cl, last.cl, next.cl);
  take(update.cu, last.cu, next.cu);
  take(update.xl, last.xl, next.xl);
  take(update.xu, last.xu, next.xu);
  take_sides(update.row_weights, last.row_weights, next.row_weights);
  take_sides(update.bound_weights, last.bound_weights, next.bound_weights);
  take_sides(update.row_square_weights, last.row_square_weights, next.row_square_weights);
  take_sides(update.bound_square_weights, last.bound_square_weights, next.bound_square_weights);
  take_sides(update.row_priorities, last.row_priorities, next.row_priorities);
  take_sides(update.bound_priorities, last.bound_priorities, next.bound_priorities);
  update.H_product = next.H_product;
  if (!next.H_product && (last.H_product || !is_same_matrix(last.H, next.H))) update.H = next.H;
  if (!is_same_matrix(last.A, next.A)) update.A = next.A;
  return update;
}

void add_step(Summary& sum, const Summary& step) {
  if (!is_claim(step.status) || (is_solved(sum.status) && !is_solved(step.status))) sum.status = step.status;
  sum.objective += step.objective;
  sum.merit += step.merit;
  sum.rho.g = std::max(sum.rho.g, step.rho.g);
  sum.residuals.primal = std::max(sum.residuals.primal, step.residuals.worst());
  sum.iterations += step.iterations;
  for (const auto count : {&Counts::interior_iterations, &Counts::factorizations, &Counts::block_iterations,
                           &Counts::factor_entries, &Counts::presolved_terms})
    sum.counts.*count += step.counts.*count;
}

}  // namespace

Summary timed_solve(const Problem& problem, Options options) {
  options = unwatched(admitting_crossed_limits(std::move(options), problem));
  return quickest_of([&] {
    const double began = os::thread_seconds();
    Summary result = solve(problem, options);
    result.seconds = os::thread_seconds() - began;
    return result;
  });
}

Summary timed_sequence(std::span<const Problem> problems, Options options) {
  for (const Problem& problem : problems) options = admitting_crossed_limits(std::move(options), problem);
  options = unwatched(std::move(options));
  const double limit = std::exchange(options.cpu_time_limit, infinity);
  return quickest_of([&] {
    Solver solver(problems.front(), options);
    Summary sum = solver.solve();
    sum.seconds = 0;
    for (std::size_t k = 1; k < problems.size() && is_claim(sum.status); ++k) {
      Update update = update_between(problems[k - 1], problems[k]);
      const double began = os::thread_seconds();
      solver.update(std::move(update));
      add_step(sum, solver.solve());
      sum.seconds += os::thread_seconds() - began;
      if (sum.seconds > limit) sum.status = Status::time_limit;
    }
    return sum;
  });
}

}  // namespace l1qp
