#pragma once

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// The entries that one vector register holds.
using Lanes [[gnu::vector_size(32)]] = Real;
inline constexpr std::ptrdiff_t lanes = sizeof(Lanes) / sizeof(Real);

/// into -= left * diag(weights) * right', on and below the diagonal of `into`, which may have more rows than columns.
/// Null weights are ones. The result does not depend on the number of threads.
///
/// The factorizations spend most of their time here. Eigen's product fixes its vector instructions when it is
/// compiled, which would leave a portable build at a third of this speed.
void subtract_lower_product(const Eigen::Ref<const Matrix>& left, const Real* weights,
                            const Eigen::Ref<const Matrix>& right, Eigen::Ref<Matrix> into, int threads = 1);

}  // namespace l1qp::L1QP_PRECISION
