#pragma once

#include "model/model.hpp"
#include "solver/warm_start.hpp"

namespace l1qp::L1QP_PRECISION {

/// Whether the dense dual method should be tried: the model is small, and no option steers another method. It also
/// needs a positive definite H, which only its factorization shows.
bool suits_dense_dual(const Model& model, const Options& options, const WarmStart& warm);

/// The strategy of the primal methods.
Strategy choose_strategy(const Model& model, bool is_convex, const Options& options, const WarmStart& warm);

/// The most entries that the interior start's factors may have.
std::int64_t interior_factor_limit(const Model& model, bool is_convex, const Options& options);

}  // namespace l1qp::L1QP_PRECISION
