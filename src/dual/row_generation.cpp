#include "dual/row_generation.hpp"

#include "dual/dense_dual.hpp"
#include "model/accuracy.hpp"
#include "preprocess/submodel.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Adds the worst row of each of `count` stretches, since neighbouring rows tend to say the same. Returns how many.
int add_violated_rows(const Model& model, const Vector& x, const Vector& sizes, Real tolerance, int count,
                      Flags& has_row) {
  const Vector excess = model.excess(model.values(x));
  const Real rounding = noise::solve * max_abs(x);
  const int stretch = std::max(model.m() / count, 1);
  int added = 0;
  for (int first = 0; first < model.m(); first += stretch) {
    std::pair<Real, int> worst{0, -1};
    for (int i = first; i < std::min(first + stretch, model.m()); ++i) {
      const Real miss = std::abs(excess[model.n() + i]);
      const Real size = sizes[model.n() + i];
      if (has_row[i] == 0 && miss > std::min(tolerance, rounding * size)) worst = std::max(worst, {miss / size, i});
    }
    if (worst.second < 0) continue;
    has_row[worst.second] = 1;
    ++added;
  }
  return added;
}

}  // namespace

void solve_by_row_generation(const Model& model, const Iterate* warm, const Options& options, Monitor& monitor,
                             Outcome& outcome) {
  // A round adds about as many rows as can be active, and a few rounds should do.
  const int rows_per_round = 32 + 3 * model.n();
  const int most_rows = 384 + 4 * rows_per_round;
  const Vector sizes = model.term_sizes();
  Flags has_row(model.m());
  for (int term = model.n(); term < model.terms(); ++term)
    has_row[term - model.n()] =
        static_cast<char>(warm != nullptr ? warm->states[term] != State::between : model.is_equality(term));
  bool is_exact = false;  // only the last round need be
  do {
    if (std::ranges::count(has_row, 1) > most_rows)
      return outcome.set(End::gave_up, "too many rows are needed at once");
    const Submodel relaxation(model, has_row, Submodel::Variables::all);
    const ReportsOfSubmodel reports(relaxation, monitor);
    DenseDual method(relaxation.model());
    if (!method.is_usable()) return outcome.set(End::gave_up, "H is not safely definite");
    const Iterate start = warm != nullptr ? relaxation.reduce(*warm) : Iterate();
    runs_to_end(outcome, [&] {
      outcome.end = method.solve(relaxation.model(), warm != nullptr ? &start : nullptr, options, monitor);
    });
    Evaluator evaluator;
    is_exact = outcome.end == End::solved && method.refine(evaluator, monitor);
    outcome.iterate = relaxation.extend(outcome.end == End::solved ? method.iterate() : method.current_iterate());
    warm = &outcome.iterate;
  } while (outcome.end == End::solved &&
           add_violated_rows(model, warm->x, sizes, working_tolerance(options), rows_per_round, has_row) > 0);
  if (outcome.end == End::solved && !is_exact) outcome.set(End::near, "refinement left more than rounding errors");
}

}  // namespace l1qp::L1QP_PRECISION
