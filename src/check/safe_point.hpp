#pragma once

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// What to return from a solve that was cut short at `reached`; a dual or an interior engine may be anywhere then. It
/// is within the hard bounds, and breaks the hard rows no more than `start` does, once that is moved inside them. If
/// the start keeps the hard rows, its merit is no worse. Of such points it is one far along the way to `reached`.
Vector safe_point(const Model& model, const Vector& start, const Vector& reached);

}  // namespace l1qp::L1QP_PRECISION
