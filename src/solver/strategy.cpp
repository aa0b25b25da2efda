#include "solver/strategy.hpp"

#include "block/block_pivoting.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Beyond these sizes the sparse factors and the interior start are quicker than the dense dual method.
constexpr int most_dense_variables = 200;
constexpr int most_dense_rows = 512;
/// With so few variables, the working-set method alone needs less work than the interior steps.
constexpr int most_variables_for_cold_start = 60;
/// Without convexity the interior steps are some ten times as many. They pay only on a large problem whose factors are
/// small beside the n (n + m) operations, or so, of a cold start.
constexpr int most_nonconvex_variables_for_cold_start = 2000;
constexpr std::int64_t cold_operations_per_factor_entry = 500;

}  // namespace

bool steers_the_method(const Options& options) {
  const bool starts_rho = (options.mode == Mode::qp && options.rho_g) || (options.mode != Mode::l1 && options.rho_b);
  return starts_rho || options.method != Method::penalty || options.start != Start::automatic ||
         options.penalty != PenaltyOptions() || options.back_end == BackEnd::mumps || options.scale != ScaleOptions() ||
         !options.perturbs_limits || options.presolve == Presolving::always ||
         options.multiplier_tolerance != Options().multiplier_tolerance ||
         options.max_factor_entries < std::int64_t{most_dense_variables} * (most_dense_variables + most_dense_rows);
}

bool suits_dense_dual(const Model& model, const Options& options, const WarmStart& warm) {
  // From a cold start block pivoting is quicker, except on the smallest problems and those with many rows.
  const bool is_quickest = warm.solution || model.n() <= most_dense_variables / 2 || model.m() > model.n();
  return !is_single && model.n() <= most_dense_variables && model.m() <= most_dense_rows && is_quickest &&
         model.H.is_explicit() && model.H.entries().nonZeros() >= model.n() && !steers_the_method(options);
}

/// The dual method takes about n steps, each of which passes over n columns of all terms; at the speed of the cache,
/// while those fit in it. The interior steps take some fifteen blocked factorizations.
bool may_follow_block_pivoting(const Model& model) {
  constexpr std::int64_t cached_entries = 1'000'000;
  const std::int64_t entries = model.n() * std::int64_t{model.terms()};
  return entries <= cached_entries && 4 * (model.H.entries().nonZeros() + model.A.nonZeros()) >= entries;
}

bool suits_row_generation(const Model& model, bool is_convex, const Options& options) {
  return !is_single && is_convex && model.n() <= most_dense_variables && model.m() > most_dense_rows &&
         model.H.is_explicit() && model.H.entries().nonZeros() >= model.n() && !steers_the_method(options);
}

bool repays_interior_start(const Model& model) { return model.n() > most_variables_for_cold_start; }

bool wants_presolve(const Model& model, bool is_convex, const Options& options) {
  if (!is_convex || options.presolve != Presolving::automatic)
    return is_convex && options.presolve == Presolving::always;
  return options.method == Method::penalty && options.start <= Start::interior &&
         model.n() > most_variables_for_cold_start;
}

bool suits_block_pivoting(const Model& model, bool is_convex, const Options& options) {
  return !is_single && is_convex && model.n() > most_variables_for_cold_start && !steers_the_method(options) &&
         BlockPivoting::suits(model);
}

Strategy choose_strategy(const Model& model, bool is_convex, const Options& options, const WarmStart& warm) {
  if (warm.solution) return only_x_is_taken(warm, options) ? Strategy::cold : Strategy::warm;
  if (options.start != Start::automatic) return options.start == Start::interior ? Strategy::interior : Strategy::cold;

  if (suits_row_generation(model, is_convex, options)) return Strategy::dense_dual;
  if (suits_block_pivoting(model, is_convex, options)) return Strategy::block_pivoting;

  int variables = 0;
  bool has_inequality = false;  // without one the working set is known, and there is nothing to predict
  for (int term = 0; term < model.terms(); ++term) {
    if (model.is_hard_equality(term)) continue;
    variables += term < model.n() ? 1 : 0;
    has_inequality = has_inequality || model.limit.lower[term] > -infinity || model.limit.upper[term] < infinity;
  }
  const bool is_large = is_convex ? variables > most_variables_for_cold_start
                                  : variables > most_nonconvex_variables_for_cold_start && model.H.is_explicit();
  return options.method == Method::penalty && has_inequality && is_large ? Strategy::interior : Strategy::cold;
}

std::int64_t interior_factor_limit(const Model& model, bool is_convex, const Options& options) {
  if (options.start != Start::automatic) return no_limit;
  const std::int64_t worthwhile = std::int64_t{model.n()} * model.terms() / cold_operations_per_factor_entry;
  return std::min(options.max_factor_entries, is_convex ? no_limit : worthwhile);
}

}  // namespace l1qp::L1QP_PRECISION
