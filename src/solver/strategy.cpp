#include "solver/strategy.hpp"

#include "block/block_pivoting.hpp"
#include "solver/cost_model.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A lower limit on the entries of the factors is meant to bind, and only the primal method has sparser ones to offer.
constexpr std::int64_t least_roomy_entries = 142'400;
/// The dense dual method keeps several full matrices of this size.
constexpr std::int64_t most_dual_entries = 2'000'000;
/// With so few variables, the working-set method alone needs less work than the interior steps.
constexpr int most_variables_for_cold_start = 60;
/// Without convexity the interior steps are some ten times as many. They pay only on a large problem whose factors are
/// small beside the n (n + m) operations, or so, of a cold start.
constexpr int most_nonconvex_variables_for_cold_start = 2000;
constexpr std::int64_t cold_operations_per_factor_entry = 500;

/// H must be definite too, which only its factorization shows.
bool admits_dense_dual(const Model& model, double rows, const Options& options) {
  const std::int64_t room = std::min(options.max_factor_entries, most_dual_entries);
  return !is_single && model.H.is_explicit() && model.H.entries().nonZeros() >= model.n() &&
         CostModel(model).dual_entries(rows) <= static_cast<double>(room) && !steers_the_method(options);
}

}  // namespace

bool steers_the_method(const Options& options) {
  const bool starts_rho = (options.mode == Mode::qp && options.rho_g) || (options.mode != Mode::l1 && options.rho_b);
  return starts_rho || options.method != Method::penalty || options.start != Start::automatic ||
         options.penalty != PenaltyOptions() || options.back_end == BackEnd::mumps || options.scale != ScaleOptions() ||
         !options.perturbs_limits || options.presolve == Presolving::always ||
         options.multiplier_tolerance != Options().multiplier_tolerance ||
         options.max_factor_entries < least_roomy_entries;
}

bool suits_dense_dual(const Model& model, const Options& options, const WarmStart& warm) {
  const CostModel cost(model);
  const bool is_quickest = cost.dense_dual() <= cost.factorizing_methods() ||
                           (warm.solution && cost.warm_dense_dual() <= cost.warm_block_pivoting());
  return is_quickest && !cost.has_many_rows() && admits_dense_dual(model, model.m(), options);
}

bool may_follow_block_pivoting(const Model& model) { return CostModel(model).is_small_and_dense(); }

bool suits_row_generation(const Model& model, bool is_convex, const Options& options) {
  const CostModel cost(model);
  return is_convex && cost.has_many_rows() && cost.row_generation() <= cost.factorizing_methods() &&
         admits_dense_dual(model, cost.generated_rows(), options);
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
