#pragma once

#include "model/model.hpp"
#include "solver/warm_start.hpp"

namespace l1qp::L1QP_PRECISION {

/// Whether the dense dual method should be tried: it is expected to be the quickest, and no option steers another
/// method.
bool suits_dense_dual(const Model& model, const Options& options, const WarmStart& warm);

/// The strategy of the primal methods.
Strategy choose_strategy(const Model& model, bool is_convex, const Options& options, const WarmStart& warm);

/// The most entries that the interior start's factors may have.
std::int64_t interior_factor_limit(const Model& model, bool is_convex, const Options& options);

/// Whether an option asks for something that only the primal working-set methods do.
bool steers_the_method(const Options& options);

/// Whether the model's singletons are to be removed.
bool wants_presolve(const Model& model, bool is_convex, const Options& options);

/// Whether the model has few variables, and too many rows for the dense dual method to take them all at once.
bool suits_row_generation(const Model& model, bool is_convex, const Options& options);

/// Whether a convex model is large enough for the interior start to be quicker than single steps.
bool repays_interior_start(const Model& model);

/// Whether the dense dual method is quicker than the interior start on a model on which block pivoting has given up.
bool may_follow_block_pivoting(const Model& model);

/// Whether the model is worth a try of block pivoting, from a cold start or a warm one.
bool suits_block_pivoting(const Model& model, bool is_convex, const Options& options);

}  // namespace l1qp::L1QP_PRECISION
