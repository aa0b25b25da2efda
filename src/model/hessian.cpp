#include "model/hessian.hpp"

#include <fmt/core.h>

#include "linalg/products.hpp"

namespace l1qp::L1QP_PRECISION {

Vector random_signs(int size, unsigned seed) {
  std::mt19937 random(seed);
  Vector signs(size);
  for (Real& sign : signs) sign = random() % 2 == 0 ? 1 : -1;
  return signs;
}

Product checked_product(const HessianProduct& given) {
  return [multiply = given.multiply](const Vector& v) {
    Vector product = multiply(v);
    if (product.size() != v.size()) {
      throw InputError(fmt::format("H_product gave {} entries for a vector of {}", product.size(), v.size()));
    }
    // The square root leaves room for the entries of H: beyond it, an overflow is the method's doing.
    if (!product.allFinite() && max_abs(v) < std::sqrt(std::numeric_limits<Real>::max()) && v.allFinite()) {
      throw InputError("H_product gave an entry that is not finite");
    }
    return product;
  };
}

/// With random signs s, the mean of (Hs)^2 is the squared length of each row.
Hessian::Hessian(Product product, int size, const SparseMatrix& approximation)
    : entries_(std::make_shared<SparseMatrix>(approximation)),
      product_(std::move(product)),
      row_sizes_(Vector::Zero(size)) {
  constexpr unsigned probes = 12;
  for (unsigned seed = 0; seed < probes; ++seed) row_sizes_ += product_(random_signs(size, seed)).cwiseAbs2() / probes;
  row_sizes_ = row_sizes_.cwiseSqrt();
  if (entries_->nonZeros() == 0) *entries_ = diagonal_matrix(row_sizes_);
}

Hessian Hessian::borrowing(const SparseMatrix& entries) {
  Hessian borrower;
  borrower.borrow(entries);
  return borrower;
}

void Hessian::borrow(const SparseMatrix& entries) {
  // With no owner its count is zero, so `scale` never writes through it.
  entries_ = {std::shared_ptr<SparseMatrix>(), const_cast<SparseMatrix*>(&entries)};
  product_ = nullptr;
}

void Hessian::add_product(const VectorView& v, Real factor, VectorRef result) const {
  if (is_explicit()) return own::add_product(*entries_, v, factor, result);
  if (max_abs(v) != 0) result += factor * product_(v);
}

Vector Hessian::operator*(const VectorView& v) const {
  Vector result = Vector::Zero(size());
  add_product(v, 1, result);
  return result;
}

Vector Hessian::absolute_product(const VectorView& v) const {
  if (is_explicit()) return own::absolute_product(*entries_, v);
  return (*this * v.cwiseAbs()).cwiseAbs().cwiseMax((*this * v.cwiseProduct(random_signs(size(), 0))).cwiseAbs());
}

void Hessian::scale(const Array& column, Real factor) {
  if (entries_.use_count() != 1) entries_ = std::make_shared<SparseMatrix>(*entries_);
  scale_entries(*entries_, column, column);
  entries_->coeffs() *= factor;
  if (is_explicit()) return;
  row_sizes_.array() *= std::abs(factor) * column.square();
  product_ = [inner = std::move(product_), column, factor](const Vector& v) -> Vector {
    return factor * column * inner(column * v.array()).array();
  };
}

Hessian Hessian::restricted(const std::vector<int>& variables) const {
  std::vector<int> position(size(), -1);
  for (int k = 0; k < length(variables); ++k) position[variables[k]] = k;
  Hessian part(submatrix(*entries_, variables, position.data(), length(variables)));
  if (is_explicit()) return part;
  part.row_sizes_ = pick(row_sizes_, variables);
  part.product_ = [inner = product_, variables, all = size()](const Vector& v) {
    return pick(inner(place(v, variables, Vector::Zero(all))), variables);
  };
  return part;
}

bool Hessian::refill(const Hessian& whole, const std::vector<int>& variables, const int* position) {
  return is_explicit() && whole.is_explicit() && entries_.use_count() == 1 &&
         refill_submatrix(*whole.entries_, variables, position, *entries_);
}

Hessian Hessian::formed() const {
  if (is_explicit()) return *this;
  SparseMatrix columns(size(), size());
  for (int j = 0; j < size(); ++j) {
    const Vector column = product_(Vector::Unit(size(), j));
    columns.startVec(j);
    for (int i = j; i < size(); ++i) {
      if (column[i] != 0) columns.insertBack(i, j) = column[i];
    }
  }
  columns.finalize();
  return Hessian(columns.selfadjointView<Eigen::Lower>());
}

}  // namespace l1qp::L1QP_PRECISION
