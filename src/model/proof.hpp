#pragma once

#include <array>

#include "model/accuracy.hpp"

namespace l1qp::L1QP_PRECISION {

// Rays and certificates are measured entry by entry, after Oettli and Prager: each must be exact for a matrix whose
// entries differ from A's by a small share of themselves. That does not depend on units, and no entry is too small to
// count. So the entries that are only noise must first be cleared. Whatever is left is tested in full, so clearing too
// much can lose a proof, but cannot make one.

/// The shares of the largest entry, in equilibrated units, below which entries are cleared; each is tried in turn.
inline constexpr std::array noise_levels{Real(0), noise::pivot, noise::direction, noise::update, digits(7)};

/// An error of this share of the largest entry is as small as the arithmetic can make it.
inline constexpr Real unresolved_share = noise::sum;

}  // namespace l1qp::L1QP_PRECISION
