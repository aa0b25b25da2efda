#pragma once

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include <l1qp/types.hpp>

// The numerical code is compiled once for each precision, into a namespace in which Real, Vector, Problem and the rest
// mean that precision's types. `own` names that namespace from outside it.
#ifdef L1QP_SINGLE
#define L1QP_PRECISION single
namespace l1qp {
namespace own = single;
}
#else
#define L1QP_PRECISION inline full
namespace l1qp {
namespace own = ::l1qp;
}
#endif

namespace l1qp::L1QP_PRECISION {

using Matrix = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;
using Array = Eigen::Array<Real, Eigen::Dynamic, 1>;
using VectorRef = Eigen::Ref<Vector>;
using VectorView = Eigen::Ref<const Vector>;
using Entry = SparseMatrix::InnerIterator;
using Triplet = Eigen::Triplet<Real>;
/// One flag per index. Bytes, since std::vector<bool> is slow in inner loops.
using Flags = std::vector<char>;

inline constexpr Real epsilon = std::numeric_limits<Real>::epsilon();

/// The tolerance that is 10^-count in double precision: the same share of the significand in any other.
consteval Real digits(int count) {
  const int bits = (count * 3322 * (std::numeric_limits<Real>::digits - 1) + 26'000) / 52'000;
  Real value = 1;
  for (int bit = 0; bit < bits; ++bit) value /= 2;
  return value;
}

/// The rounding error to expect in a result, as a share of the size of the terms that made it.
namespace noise {
inline constexpr Real sum = digits(14);        ///< Of a sum or a product with a matrix: some fifty roundings.
inline constexpr Real pivot = digits(13);      ///< Of a pivot, which sums the results of earlier sums.
inline constexpr Real solve = digits(12);      ///< Of a refined solve with a matrix of fair condition.
inline constexpr Real direction = digits(11);  ///< Of the entries of a direction that should be zero.
inline constexpr Real update = digits(9);      ///< Of a figure that has been through many updates.
inline constexpr Real estimate = digits(4);    ///< Of a figure of which only the first digits are relied on.
}  // namespace noise

inline constexpr bool is_single = std::is_same_v<Real, float>;

/// A tolerance that the user asks for. The options are written with double precision in mind, so single has a floor.
inline Real attainable(double wanted, Real single_floor) {
  return is_single ? std::max(static_cast<Real>(wanted), single_floor) : static_cast<Real>(wanted);
}

/// A limit this large counts as infinite.
inline constexpr Real infinite_limit = Real(1e19);

template <class Container>
int length(const Container& container) {
  return static_cast<int>(container.size());
}

/// The infinity norm; zero for an empty vector.
template <class Derived>
Real max_abs(const Eigen::DenseBase<Derived>& values) {
  return values.size() == 0 ? Real(0) : values.derived().array().abs().maxCoeff();
}

inline Real max_abs(const SparseMatrix& matrix) { return max_abs(matrix.coeffs()); }

/// into += multiple * from. For short vectors this is quicker than Eigen's, which first seeks an aligned address.
inline void add_multiple(const Real* __restrict from, Real multiple, int count, Real* __restrict into) {
  for (int k = 0; k < count; ++k) into[k] += multiple * from[k];
}

/// (x, y) becomes (cx + sy, cy - sx).
inline void rotate(Real* __restrict x, Real* __restrict y, int count, Real c, Real s) {
  for (int k = 0; k < count; ++k) {
    const Real first = x[k];
    x[k] = c * first + s * y[k];
    y[k] = c * y[k] - s * first;
  }
}

inline void pick(const Vector& all, const std::vector<int>& indices, Vector& picked) {
  picked.resize(length(indices));
  for (int k = 0; k < length(indices); ++k) picked[k] = all[indices[k]];
}

inline Vector pick(const Vector& all, const std::vector<int>& indices) {
  Vector picked;
  pick(all, indices, picked);
  return picked;
}

inline Vector place(const Vector& picked, const std::vector<int>& indices, Vector all) {
  for (int k = 0; k < length(indices); ++k) all[indices[k]] = picked[k];
  return all;
}

/// The power of two nearest to a positive value. Scaling by it causes no rounding.
inline Real power_of_two(Real value) {
  int exponent = 0;
  const Real fraction = std::frexp(value, &exponent);
  return std::ldexp(Real(1), fraction * fraction < Real(0.5) ? exponent - 1 : exponent);
}

}  // namespace l1qp::L1QP_PRECISION
