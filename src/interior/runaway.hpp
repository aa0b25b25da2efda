#pragma once

#include <optional>

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// The direction of an iterate that has grown far beyond `first_size`, if that is a ray: H has no part in it, it leaves
/// no hard side, and the merit function falls along it. Each is tested on the data, entry by entry.
std::optional<Vector> ray_of_runaway(const Model& model, const Vector& x, Real first_size);

}  // namespace l1qp::L1QP_PRECISION
