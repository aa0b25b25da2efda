#include "precond/schur_complement.hpp"

#include "support/sparse_scan.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A vectorised operation costs about this share of an indexed one.
constexpr double dense_cost = 0.25;

Eigen::Map<const Vector> as_vector(const std::vector<Real>& values) { return {values.data(), length(values)}; }

}  // namespace

void SchurComplement::Border::store(const Vector& column) {
  const auto count = static_cast<int>((column.array() != 0).count());
  if (count > dense_cost * length(column)) {
    value.assign(column.begin(), column.end());
    return;
  }
  index.reserve(count);
  value.reserve(count);
  const auto is_nonzero = [entry = column.data()](auto k) { return entry[k] != 0; };
  for_each_where(length(column), is_nonzero, [&](int k) {
    index.push_back(k);
    value.push_back(column[k]);
  });
}

Real SchurComplement::Border::dot(const Vector& v) const {
  if (index.size() < value.size()) return as_vector(value).dot(v);
  Real sum = 0;
  for (int k = 0; k < length(index); ++k) sum += value[k] * v[index[k]];
  return sum;
}

void SchurComplement::Border::subtract_from(Vector& v, Real multiple) const {
  if (multiple == 0) return;
  if (index.size() < value.size()) v -= multiple * as_vector(value);
  for (int k = 0; k < length(index); ++k) v[index[k]] -= multiple * value[k];
}

double SchurComplement::overhead() const { return stored_ + 2 * dense_cost * size() * size(); }

void SchurComplement::clear() {
  borders_.clear();
  qr_.clear();
  stored_ = 0;
}

void SchurComplement::toggle(int node) {
  const auto cost = [](const Border& border) {
    return border.index.empty() ? dense_cost * length(border.value) : length(border.index);
  };
  const auto found = std::ranges::find(borders_, node, &Border::node);
  if (found == borders_.end()) {
    append(node);
    stored_ += cost(borders_.back());
  } else {
    stored_ -= cost(*found);
    qr_.remove(static_cast<int>(found - borders_.begin()));
    borders_.erase(found);
  }
}

void SchurComplement::append(int node) {
  reference_.border(node, own_);
  reference_.factors().forward(own_);
  Vector column = own_;
  reference_.factors().middle(column);
  borders_.emplace_back().node = node;
  borders_.back().store(column);

  small_.resize(size());
  for (int k = 0; k < size(); ++k) {
    const int other = borders_[k].node;
    const bool both_are_new = !reference_.contains(node) && !reference_.contains(other);
    small_[k] = (both_are_new ? matrix_.entry(node, other) : 0) - borders_[k].dot(own_);
  }
  qr_.append(small_);
}

void SchurComplement::solve(Vector& v) const {
  reference_.gather(v, own_);
  reference_.factors().forward(own_);
  small_.resize(size());
  for (int k = 0; k < size(); ++k) small_[k] = v[borders_[k].node] - borders_[k].dot(own_);
  qr_.solve(small_);
  reference_.factors().middle(own_);
  for (int k = 0; k < size(); ++k) borders_[k].subtract_from(own_, small_[k]);
  reference_.factors().backward(own_);
  reference_.scatter(own_, v);
  for (int k = 0; k < size(); ++k) v[borders_[k].node] = reference_.contains(borders_[k].node) ? 0 : small_[k];
}

}  // namespace l1qp::L1QP_PRECISION
