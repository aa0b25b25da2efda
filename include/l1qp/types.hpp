#pragma once

#include <limits>
#include <stdexcept>
#include <string>

#include <Eigen/Core>
#include <Eigen/SparseCore>

namespace l1qp {

using Real = double;
using Vector = Eigen::VectorX<Real>;
using SparseMatrix = Eigen::SparseMatrix<Real>;

inline constexpr Real infinity = std::numeric_limits<Real>::infinity();

/// The types whose name starts with Basic have an alias in l1qp for double precision, and one here for single.
namespace single {
using Real = float;
using Vector = Eigen::VectorX<Real>;
using SparseMatrix = Eigen::SparseMatrix<Real>;

inline constexpr Real infinity = std::numeric_limits<Real>::infinity();
}  // namespace single

/// One figure for the rows (g, the general constraints) and one for the bounds (b).
struct ByKind {
  double g = 0;
  double b = 0;
};

enum class Side { lower, upper };

/// One side of a row or of a variable's bounds.
struct Constraint {
  enum class Kind { row, bound };

  Kind kind = Kind::row;
  int index = 0;
  Side side = Side::lower;

  auto operator<=>(const Constraint&) const = default;
};

/// A problem, an option or a file that cannot be used. The message says what is wrong, and where.
class InputError : public std::invalid_argument {
 public:
  /// The faults that other solvers tell apart by their exit codes.
  enum class Fault { other, upper_triangle };

  explicit InputError(const std::string& message, Fault fault = Fault::other)
      : std::invalid_argument(message), fault_(fault) {}

  [[nodiscard]] Fault fault() const { return fault_; }

 private:
  Fault fault_;
};

}  // namespace l1qp
