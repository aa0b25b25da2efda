#pragma once

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// With the limits at zero, the violation of d is the rate at which the violation grows far along d.
Model recession_model(Model model);

/// Among the directions with Hd = 0 along which q falls at a fixed rate, finds the one whose violation grows least.
/// A convex merit function is bounded exactly when rho stops that one. H must be explicit.
Model worst_ray_model(const Model& recession);

}  // namespace l1qp::L1QP_PRECISION
