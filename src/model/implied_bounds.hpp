#pragma once

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// Bounds that every x within all the limits satisfies: the model's own, and in place of an infinite one the first
/// that a row implies. They may be far from tight.
Sides implied_bounds(const Model& model);

}  // namespace l1qp::L1QP_PRECISION
