#include "linalg/lu/lu_factors.hpp"

#include <numeric>

namespace l1qp::L1QP_PRECISION {
namespace {

void erase_index(Elements& elements, int index) {
  *std::ranges::find(elements, index, &Element::index) = elements.back();
  elements.pop_back();
}

/// v -= v[pivot] * (eta k)
void subtract_eta(const Etas& etas, int k, Real tiny, Real* v) {
  const Real multiple = v[etas.pivot[k]];
  if (std::abs(multiple) <= tiny) return;
  for (int at = etas.start[k]; at < etas.start[k + 1]; ++at)
    v[etas.elements[at].index] -= multiple * etas.elements[at].value;
}

void substitute(int row, const Elements& line, Real pivot, Real tiny, Real* v) {
  if (std::abs(v[row]) <= tiny) {
    v[row] = 0;
    return;
  }
  const Real value = v[row] /= pivot;
  for (const Element& element : line) v[element.index] -= value * element.value;
}

}  // namespace

std::vector<int> LuFactors::factorize(const std::vector<int>& terms, const LuOptions& options,
                                      const Deadline& deadline) {
  const int m = length(work_);
  elimination_.run(terms, options, deadline);
  columns_.resize(m);
  rows_.resize(m);
  for (int i = 0; i < m; ++i) {
    columns_[i].clear();
    rows_[i].clear();
  }
  std::vector<int> basis(m, -1);
  diagonal_.setConstant(m, -1);
  order_.clear();
  entries_ = m + length(elimination_.lower.elements);
  for (const auto& [row, column, value] : elimination_.pivots) {
    basis[row] = terms[column];
    diagonal_[row] = value;
    order_.push_back(row);
    columns_[row].swap(elimination_.upper[column]);
    for (const Element& element : columns_[row]) rows_[element.index].push_back({row, element.value});
    entries_ += length(columns_[row]);
  }
  for (int i = 0; i < m; ++i) {
    if (basis[i] >= 0) continue;
    basis[i] = variables_ + i;
    order_.push_back(i);
  }
  transpose_lower();
  row_etas_.clear();
  updates_ = 0;
  growth_ = overhead_ = 0;
  return basis;
}

void LuFactors::transpose_lower() {
  const Etas& lower = elimination_.lower;
  std::vector<int> next(work_.size(), 0);
  for (const Element& element : lower.elements) ++next[element.index];
  lower_by_rows_.clear();
  for (auto row = order_.rbegin(); row != order_.rend(); ++row) {
    if (next[*row] == 0) continue;
    const int first = lower_by_rows_.start.back();
    lower_by_rows_.pivot.push_back(*row);
    lower_by_rows_.start.push_back(first + std::exchange(next[*row], first));
  }
  lower_by_rows_.elements.resize(lower.elements.size());
  for (int k = 0; k < length(lower.pivot); ++k) {
    for (int at = lower.start[k]; at < lower.start[k + 1]; ++at) {
      lower_by_rows_.elements[next[lower.elements[at].index]++] = {lower.pivot[k], lower.elements[at].value};
    }
  }
}

FactorCost LuFactors::cost() const {
  return {.entries = entries_, .indices = entries_, .work = elimination_.work, .analysis = {}};
}

void LuFactors::solve(Vector& v, Real tiny, bool may_enter) {
  Real* const entries = v.data();
  for (int k = 0; k < length(elimination_.lower.pivot); ++k) subtract_eta(elimination_.lower, k, tiny, entries);
  for (int k = 0; k < length(row_etas_.pivot); ++k) {
    Real sum = 0;
    for (int at = row_etas_.start[k]; at < row_etas_.start[k + 1]; ++at) {
      sum += row_etas_.elements[at].value * entries[row_etas_.elements[at].index];
    }
    entries[row_etas_.pivot[k]] -= sum;
  }
  if (may_enter) spike_ = (v.array().abs() > tiny).select(v, 0);
  for (int k = length(order_) - 1; k >= 0; --k) {
    if (const int row = order_[k]; entries[row] != 0) substitute(row, columns_[row], diagonal_[row], tiny, entries);
  }
}

void LuFactors::solve_transposed(Vector& v, Real tiny) const {
  Real* const entries = v.data();
  for (const int row : order_) {
    if (entries[row] != 0) substitute(row, rows_[row], diagonal_[row], tiny, entries);
  }
  for (int k = length(row_etas_.pivot) - 1; k >= 0; --k) subtract_eta(row_etas_, k, tiny, entries);
  for (int k = 0; k < length(lower_by_rows_.pivot); ++k) subtract_eta(lower_by_rows_, k, tiny, entries);
}

/// The row and its column move to the end of the order. The rows after it then clear its entries, as one more eta.
Real LuFactors::replace(int row, Real pivot) {
  for (const Element& element : columns_[row]) erase_index(rows_[element.index], row);
  for (const Element& element : rows_[row]) {
    erase_index(columns_[element.index], row);
    work_[element.index] = element.value;
  }
  growth_ -= length(columns_[row]) + length(rows_[row]);
  const auto place = order_.erase(std::ranges::find(order_, row));
  Real last = spike_[row];
  for (auto later = place; !rows_[row].empty() && later != order_.end(); ++later) {
    if (work_[*later] == 0) continue;
    substitute(*later, rows_[*later], diagonal_[*later], 4 * epsilon, work_.data());
    const Real multiple = std::exchange(work_[*later], 0);
    if (multiple == 0) continue;
    row_etas_.elements.push_back({*later, multiple});
    last -= multiple * spike_[*later];
    growth_ += 2;
  }
  row_etas_.close(row);
  order_.push_back(row);
  columns_[row].clear();
  rows_[row].clear();
  for (int i = 0; i < length(spike_); ++i) {
    if (spike_[i] == 0 || i == row) continue;
    columns_[row].push_back({i, spike_[i]});
    rows_[i].push_back({row, spike_[i]});
  }
  growth_ += length(columns_[row]);
  overhead_ += std::max(growth_, 0.0);
  ++updates_;
  return std::abs(last / (std::exchange(diagonal_[row], last) * pivot) - 1);
}

}  // namespace l1qp::L1QP_PRECISION
