#pragma once

#include <limits>
#include <stdexcept>

#include <Eigen/Core>
#include <Eigen/SparseCore>

namespace l1qp {

using Real = double;
using Vector = Eigen::Matrix<Real, Eigen::Dynamic, 1>;
using SparseMatrix = Eigen::SparseMatrix<Real>;

inline constexpr Real infinity = std::numeric_limits<Real>::infinity();

/// One figure for the rows (g, the general constraints) and one for the bounds (b).
struct ByKind {
  Real g = 0;
  Real b = 0;
};

enum class Side { lower, upper };

/// A problem, an option or a file that cannot be used. The message says what is wrong, and where.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace l1qp
