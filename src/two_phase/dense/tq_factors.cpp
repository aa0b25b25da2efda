#include "two_phase/dense/tq_factors.hpp"

namespace l1qp::L1QP_PRECISION {

TqFactors::TqFactors(const SparseMatrix& rows) : rows_(rows), position_(rows.rows(), -1) {
  const Eigen::Index most_rows = std::min(rows.rows(), rows.cols());
  // An odd length keeps the entries of a row out of one another's cache lines.
  Q_.resize(rows.rows() | 1, rows.rows());
  T_.resize(most_rows | 1, most_rows);
}

void TqFactors::reset(const std::vector<int>& free) {
  free_ = free;
  working_.clear();
  reduced_ = 0;
  std::ranges::fill(position_, -1);
  for (int k = 0; k < length(free_); ++k) {
    position_[free_[k]] = k;
    column(k).setUnit(k);
  }
}

Vector TqFactors::project(const Vector& v, int first, int count) const {
  const Vector on_free = pick(v, free_);
  Vector products(count);
  for (int k = 0; k < count; ++k) products[k] = column(first + k).dot(on_free);
  return products;
}

Vector TqFactors::combine(const Vector& coefficients, int first) const {
  Vector sum = Vector::Zero(length(free_));
  for (int k = 0; k < length(coefficients); ++k) {
    if (coefficients[k] != 0) sum += coefficients[k] * column(first + k);
  }
  return place(sum, free_, Vector::Zero(variables()));
}

/// `project` for a term's gradient.
Vector TqFactors::coordinates(int term, int first, int count) const {
  if (term < variables()) return Q_.row(position_[term]).segment(first, count);
  const auto gradient = rows_.col(term - variables());
  if (16 * gradient.nonZeros() > length(free_)) return project(gradient, first, count);
  Vector products = Vector::Zero(count);
  for (Entry entry(rows_, term - variables()); entry; ++entry) {
    if (const int k = position_[entry.row()]; k >= 0)
      products += entry.value() * Q_.row(k).segment(first, count).transpose();
  }
  return products;
}

Vector TqFactors::multipliers(const Vector& gradient) const {
  const int count = length(working_);
  Vector y = project(gradient, variables() - count, count).reverse();
  for (int i = count - 1; i >= 0; --i) {
    y[i] = (y[i] - T_.col(i).segment(i + 1, count - i - 1).dot(y.tail(count - i - 1))) / T_(i, i);
  }
  return y;
}

Vector TqFactors::correction(Vector gaps) const {
  const int count = length(working_);
  for (int i = 0; i < count; ++i) {
    gaps[i] /= T_(i, i);
    gaps.tail(count - i - 1) -= gaps[i] * T_.col(i).segment(i + 1, count - i - 1);
  }
  return combine(gaps.reverse(), variables() - count);
}

/// A Householder reflection of the columns from `first` on, after which only the one at `target` among them has a
/// product with the vector whose products were w. Returns that product.
Real TqFactors::reflect(int first, Vector w, int target, ReducedHessian* R) {
  if ((w.array() != 0).count() == (w[target] != 0 ? 1 : 0)) return w[target];
  const Real product = -std::copysign(w.norm(), w[target]);
  w[target] -= product;
  const Real beta = 1 / (product * w[target]);
  Vector image = Vector::Zero(length(free_));
  for (int k = 0; k < length(w); ++k) {
    if (w[k] != 0) image += w[k] * column(first + k);
  }
  for (int k = 0; k < length(w); ++k) {
    if (w[k] != 0) column(first + k) += (beta * w[k]) * image;
  }
  if (R != nullptr) R->add_outer_product(beta * R->times(w), w);
  return product;
}

void TqFactors::bring_forward(const Vector& c) { reflect(reduced_, c, 0, nullptr); }

/// Turns Z so that only its last column has a product with the vector whose products were w, and returns that product.
/// The last direction of Z_R is kept apart until the end, since it alone may lack curvature.
Real TqFactors::gather_in_last(const Vector& w, ReducedHessian* R) {
  const auto merge = [&](int from, int into, Real from_product, Real into_product) {
    const Real product = std::hypot(from_product, into_product);
    const Real c = product > 0 ? into_product / product : 1;
    const Real s = product > 0 ? from_product / product : 0;
    rotate(Q_.col(into).data(), Q_.col(from).data(), length(free_), c, s);
    return std::tuple(product, c, s);
  };
  const int held = artificial();
  const Real held_product = held > 0 ? reflect(reduced_, w.tail(held), held - 1, nullptr) : 0;
  if (reduced_ == 0) return held_product;

  const int last = --reduced_;
  Real product = w[last];
  if (last > 0) {
    const auto [merged, c, s] = merge(last - 1, last, reflect(0, w.head(last), last - 1, R), product);
    product = merged;
    if (R != nullptr) R->merge_last_two(c, -s);
  } else if (R != nullptr) {
    R->remove_last();
  }
  return held > 0 ? std::get<0>(merge(last, last + held, product, held_product)) : product;
}

bool TqFactors::add(int term, Real least_share, ReducedHessian* R) {
  const Vector w = coordinates(term, 0, nullity());
  const Real size = term < variables() || variables() == 0 ? 1 : rows_.col(term - variables()).norm();
  if (!(w.norm() > least_share * size)) return false;
  const Real product = gather_in_last(w, R);
  carried_ = column(nullity() - 1);
  if (term < variables()) {
    fix(term);
    return true;
  }
  const int count = length(working_);
  T_.row(count).head(count) = coordinates(term, variables() - count, count).reverse();
  T_.col(count).head(count).setZero();
  T_(count, count) = product;
  column(slot_of_y(count)) = carried_;
  working_.push_back(term - variables());
  return true;
}

/// The carried column becomes c times itself plus s times column i of Y.
void TqFactors::rotate_with_y(int i, Real c, Real s) {
  rotate(carried_.data(), Q_.col(slot_of_y(i)).data(), length(free_), c, s);
  rotate(&carried_t_[i], &T_(i, i), length(working_) - i, c, s);
}

/// The carried column takes over the variable's entries from Y, and ends as its unit vector.
void TqFactors::fix(int j) {
  const int row = position_[j];
  carried_t_.setZero(length(working_));
  for (int i = length(working_) - 1; i >= 0; --i) {
    const Real entry = Q_(row, slot_of_y(i));
    if (entry == 0) continue;
    const Real size = std::hypot(carried_[row], entry);
    rotate_with_y(i, carried_[row] / size, entry / size);
  }
  const int last = length(free_) - 1;
  Q_.row(row).head(nullity() - 1) = Q_.row(last).head(nullity() - 1);
  Q_.row(row).tail(length(working_)) = Q_.row(last).tail(length(working_));
  free_[row] = free_[last];
  position_[free_[row]] = row;
  position_[j] = -1;
  free_.pop_back();
}

void TqFactors::remove(int term) {
  if (term < variables()) {
    set_free(term);
  } else {
    remove_row(static_cast<int>(std::ranges::find(working_, term - variables()) - working_.begin()));
  }
  if (artificial() > 1) column(nullity() - 1) = column(reduced_);
  column(reduced_) = carried_;
}

/// The variable's unit vector is carried through Y, which takes its products with the working rows.
void TqFactors::set_free(int j) {
  const int row = length(free_);
  Q_.row(row).head(nullity()).setZero();
  Q_.row(row).tail(length(working_)).setZero();
  position_[j] = row;
  free_.push_back(j);
  carried_.setUnit(row + 1, row);
  carried_t_.resize(length(working_));
  for (int i = 0; i < length(working_); ++i) carried_t_[i] = rows_.coeff(j, working_[i]);
  for (int i = 0; i < length(working_); ++i) {
    if (carried_t_[i] == 0) continue;
    const Real size = std::hypot(T_(i, i), carried_t_[i]);
    rotate_with_y(i, T_(i, i) / size, -carried_t_[i] / size);
  }
}

/// Without the row, T has a superdiagonal from there on. Clearing it leaves the last column of Y in the null space.
void TqFactors::remove_row(int row) {
  const int count = length(working_) - 1;
  working_.erase(working_.begin() + row);
  for (int i = 0; i <= count; ++i) {
    Real* const entries = T_.col(i).data();
    const int first = std::max(row, i - 1);
    std::copy(entries + first + 1, entries + count + 1, entries + first);
  }
  for (int i = row; i < count; ++i) {
    const Real size = std::hypot(T_(i, i), T_(i, i + 1));
    const Real c = T_(i, i) / size;
    const Real s = T_(i, i + 1) / size;
    rotate(&T_(i, i), &T_(i, i + 1), count - i, c, s);
    rotate(Q_.col(slot_of_y(i)).data(), Q_.col(slot_of_y(i + 1)).data(), length(free_), c, s);
  }
  carried_ = column(slot_of_y(count));
}

}  // namespace l1qp::L1QP_PRECISION
