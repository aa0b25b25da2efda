#pragma once

#include <functional>
#include <memory>
#include <random>

#include <l1qp/problem.hpp>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

using Product = std::function<Vector(const Vector&)>;

/// A method follows negative curvature only below this share of the largest entry of H: the rest may be rounding.
inline constexpr Real negative_curvature_share = noise::update;

/// H, held as its entries or known only by its products.
class Hessian {
 public:
  Hessian() : Hessian(SparseMatrix()) {}
  /// Compressed, with both triangles and no stored zeros.
  explicit Hessian(SparseMatrix entries) : entries_(std::make_shared<SparseMatrix>()) { entries_->swap(entries); }
  /// An empty approximation is replaced by the estimated sizes of the rows, on a diagonal.
  Hessian(Product product, int size, const SparseMatrix& approximation);
  /// Without a copy of the entries, which must outlive it and its copies.
  static Hessian borrowing(const SparseMatrix& entries);
  void borrow(const SparseMatrix& entries);

  [[nodiscard]] int size() const { return static_cast<int>(entries_->cols()); }
  [[nodiscard]] bool is_explicit() const { return !product_; }
  [[nodiscard]] bool is_zero() const { return is_explicit() && entries_->nonZeros() == 0; }
  /// H itself if it is explicit; otherwise a matrix that is like it.
  [[nodiscard]] const SparseMatrix& entries() const { return *entries_; }
  /// The size of the largest entry, or an estimate.
  [[nodiscard]] Real largest() const { return is_explicit() ? max_abs(*entries_) : max_abs(row_sizes_); }

  /// result += factor * Hv
  void add_product(const VectorView& v, Real factor, VectorRef result) const;
  [[nodiscard]] Vector operator*(const VectorView& v) const;
  /// |H||v|. From products alone it is underestimated, so that a test which divides by it only gets stricter.
  [[nodiscard]] Vector absolute_product(const VectorView& v) const;

  /// H becomes factor * D H D, with D = diag(column).
  void scale(const Array& column, Real factor);
  /// The rows and columns of these variables, in this order.
  [[nodiscard]] Hessian restricted(const std::vector<int>& variables) const;
  /// Becomes such a part of `whole` again, if it has the pattern and the entries to itself. Returns whether it had.
  bool refill(const Hessian& whole, const std::vector<int>& variables, const int* position);
  /// Explicit, at the cost of a product for each column.
  [[nodiscard]] Hessian formed() const;

 private:
  std::shared_ptr<SparseMatrix> entries_;  // copies share them until one is scaled
  Product product_;
  Vector row_sizes_;
};

inline bool is_promised_convex(const Problem& problem) { return problem.H_product && problem.H_product->is_convex; }

/// The user's product, with each result checked. Throws InputError on one of the wrong size, or that is not finite.
Product checked_product(const HessianProduct& given);

/// From 0 to 1. Only the engine is used, since the standard's distributions differ between libraries.
inline Real random_share(std::minstd_rand& random) {
  return static_cast<Real>(random()) / Real(std::minstd_rand::max());
}

/// Ones with random signs, the same for the same seed.
Vector random_signs(int size, unsigned seed);

}  // namespace l1qp::L1QP_PRECISION
