#pragma once

#include <cstdint>
#include <limits>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

// Eigen picks its allocator from the vector flags. Vectors cross between the library and code that is compiled with
// other flags, so both must fix the alignment.
#if !defined(EIGEN_MAX_ALIGN_BYTES) && !defined(EIGEN_WORLD_VERSION)
#define EIGEN_MAX_ALIGN_BYTES 64
#endif

#include <Eigen/Core>
#include <Eigen/SparseCore>

static_assert(
    EIGEN_MAX_ALIGN_BYTES == 64,
    "compile every file that shares Eigen objects with l1qp with -DEIGEN_MAX_ALIGN_BYTES=64; the CMake target "
    "l1qp::l1qp and pkg-config add it");

namespace l1qp {

/// That of the library, as major.minor.patch. The text ends in a null.
std::string_view version();

using Real = double;
using Vector = Eigen::VectorX<Real>;
using SparseMatrix = Eigen::SparseMatrix<Real>;

inline constexpr Real infinity = std::numeric_limits<Real>::infinity();
inline constexpr std::int64_t no_limit = std::numeric_limits<std::int64_t>::max();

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

  bool operator==(const ByKind&) const = default;
};

enum class Sense { minimize, maximize };

enum class Side { lower, upper };

/// One side of a row or of a variable's bounds.
struct Constraint {
  enum class Kind { row, bound };

  Kind kind = Kind::row;
  int index = 0;
  Side side = Side::lower;

  auto operator<=>(const Constraint&) const = default;  // NOLINT(modernize-use-nullptr): the 0 is the compiler's own
};

/// An entry of a sparse certificate. Its sign is as in a result: positive where it presses on a lower limit.
struct Multiplier {
  Constraint constraint;
  double value = 0;
};

/// Where a row or a bound stands. `lower`, `upper`, `equal` and `held` (temporarily fixed) make up the working set,
/// whose gradients are independent. A term on its bound but outside the working set is `between`.
enum class State : std::uint8_t { below, lower, between, upper, above, equal, held };

struct States {
  std::vector<State> row_state;
  std::vector<State> column_state;
  /// From the sparse two-phase method: the terms outside the working set that are not in its basis either.
  std::vector<Constraint> superbasics;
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
