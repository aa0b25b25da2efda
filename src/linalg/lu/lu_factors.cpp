#include "linalg/lu/lu_factors.hpp"

#include <numeric>

#include "support/sparse_scan.hpp"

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

Real dot_eta(const Etas& etas, int k, const Real* v) {
  Real sum = 0;
  for (int at = etas.start[k]; at < etas.start[k + 1]; ++at)
    sum += etas.elements[at].value * v[etas.elements[at].index];
  return sum;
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
  position_.resize(m);
  entries_ = m + length(elimination_.lower.elements);
  for (const auto& [row, column, value] : elimination_.pivots) {
    basis[row] = terms[column];
    diagonal_[row] = value;
    put_last(row);
    columns_[row].swap(elimination_.upper[column]);
    for (const Element& element : columns_[row]) rows_[element.index].push_back({row, element.value});
    entries_ += length(columns_[row]);
  }
  for (int i = 0; i < m; ++i) {
    if (basis[i] >= 0) continue;
    basis[i] = variables_ + i;
    put_last(i);
  }
  const std::vector<int>& etas = elimination_.lower.pivot;
  eta_of_.assign(m, length(etas));
  for (int k = 0; k < length(etas); ++k) eta_of_[etas[k]] = k;
  transpose_lower();
  reached_etas_.resize(std::max(length(etas), length(lower_by_rows_.pivot)));
  row_etas_.clear();
  updates_ = 0;
  growth_ = overhead_ = 0;
  return basis;
}

void LuFactors::put_last(int row) {
  position_[row] = length(order_);
  order_.push_back(row);
  reached_.resize(length(order_));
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
  row_eta_of_.assign(work_.size(), length(lower_by_rows_.pivot));
  for (int k = 0; k < length(lower_by_rows_.pivot); ++k) row_eta_of_[lower_by_rows_.pivot[k]] = k;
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
  for (int k = 0; k < length(row_etas_.pivot); ++k) entries[row_etas_.pivot[k]] -= dot_eta(row_etas_, k, entries);
  if (may_enter) {
    spike_.clear();
    for_each_where(
        length(v), [&](auto i) { return std::abs(entries[i]) > tiny; },
        [&](int i) {
          spike_.push_back({i, entries[i]});
        });
  }
  for (int k = length(order_) - 1; k >= 0; --k) {
    if (const int row = order_[k]; row >= 0 && entries[row] != 0)
      substitute(row, columns_[row], diagonal_[row], tiny, entries);
  }
}

void LuFactors::solve_sparse(Elements& v, Real tiny, bool may_enter) {
  Real* const entries = work_.data();
  const Etas& lower = elimination_.lower;
  const auto add = [&](int row, Real value) {
    entries[row] += value;
    reached_etas_.insert(eta_of_[row]);
    reached_.insert(position_[row]);
  };
  for (const auto& [row, value] : v) add(row, value);
  reached_etas_.take_rising([&](int k) {
    const Real multiple = k < length(lower.pivot) ? entries[lower.pivot[k]] : 0;
    if (std::abs(multiple) <= tiny) return;
    for (int at = lower.start[k]; at < lower.start[k + 1]; ++at)
      add(lower.elements[at].index, -multiple * lower.elements[at].value);
  });
  for (int k = 0; k < length(row_etas_.pivot); ++k) {
    const Real sum = dot_eta(row_etas_, k, entries);
    if (sum == 0) continue;
    entries[row_etas_.pivot[k]] -= sum;
    reached_.insert(position_[row_etas_.pivot[k]]);
  }
  overhead_ += length(row_etas_.elements) + length(row_etas_.pivot);

  if (may_enter) {
    spike_.clear();
    reached_.take_rising([&](int k) {
      const int row = order_[k];
      if (std::abs(entries[row]) <= tiny) entries[row] = 0;
      if (entries[row] != 0) spike_.push_back({row, entries[row]});
    });
    reach_upper(spike_);
  }
  v.clear();
  reached_.take_falling([&](int k) {
    const int row = order_[k];
    substitute(row, columns_[row], diagonal_[row], tiny, entries);
    if (entries[row] == 0) return;
    v.push_back({row, std::exchange(entries[row], 0)});
    reach_upper(columns_[row]);
  });
}

void LuFactors::solve_transposed(Vector& v, Real tiny) const {
  Real* const entries = v.data();
  for (const int row : order_) {
    if (row >= 0 && entries[row] != 0) substitute(row, rows_[row], diagonal_[row], tiny, entries);
  }
  for (int k = length(row_etas_.pivot) - 1; k >= 0; --k) subtract_eta(row_etas_, k, tiny, entries);
  for (int k = 0; k < length(lower_by_rows_.pivot); ++k) subtract_eta(lower_by_rows_, k, tiny, entries);
}

void LuFactors::solve_transposed_sparse(Elements& v, Real tiny) {
  Real* const entries = work_.data();
  for (const auto& [row, value] : v) entries[row] += value;
  reach_upper(v);
  v.clear();
  reached_.take_rising([&](int k) {
    const int row = order_[k];
    substitute(row, rows_[row], diagonal_[row], tiny, entries);
    if (entries[row] == 0) return;
    v.push_back({row, 0});
    reach_upper(rows_[row]);
  });
  const auto reach = [&](int row) {
    reached_etas_.insert(row_eta_of_[row]);
    reached_.insert(position_[row]);
  };
  const auto subtract = [&](const Etas& etas, int k) {
    const Real multiple = entries[etas.pivot[k]];
    if (std::abs(multiple) <= tiny) return;
    for (int at = etas.start[k]; at < etas.start[k + 1]; ++at) {
      entries[etas.elements[at].index] -= multiple * etas.elements[at].value;
      reach(etas.elements[at].index);
    }
  };
  for (const Element& element : v) reach(element.index);
  for (int k = length(row_etas_.pivot) - 1; k >= 0; --k) subtract(row_etas_, k);
  reached_etas_.take_rising([&](int k) {
    if (k < length(lower_by_rows_.pivot)) subtract(lower_by_rows_, k);
  });
  v.clear();
  reached_.take_rising([&](int k) {
    if (const Real value = std::exchange(entries[order_[k]], 0); std::abs(value) > tiny)
      v.push_back({order_[k], value});
  });
}

/// The row and its column move to the end of the order. The rows after it then clear its entries, as one more eta.
Real LuFactors::replace(int row, Real pivot) {
  for (const Element& element : columns_[row]) erase_index(rows_[element.index], row);
  for (const Element& element : rows_[row]) {
    erase_index(columns_[element.index], row);
    work_[element.index] = element.value;
  }
  growth_ -= length(columns_[row]) + length(rows_[row]);
  order_[position_[row]] = -1;
  reach_upper(rows_[row]);
  const int first = length(row_etas_.elements);
  reached_.take_rising([&](int k) {
    const int later = order_[k];
    substitute(later, rows_[later], diagonal_[later], 4 * epsilon, work_.data());
    if (work_[later] == 0) return;
    row_etas_.elements.push_back({later, work_[later]});
    reach_upper(rows_[later]);
    growth_ += 2;
  });
  put_last(row);
  columns_[row].clear();
  rows_[row].clear();
  Real last = 0;
  for (const auto& [i, value] : spike_) {
    last += i == row ? value : -work_[i] * value;
    if (i == row) continue;
    columns_[row].push_back({i, value});
    rows_[i].push_back({row, value});
  }
  for (int at = first; at < length(row_etas_.elements); ++at) work_[row_etas_.elements[at].index] = 0;
  row_etas_.close(row);
  growth_ += length(columns_[row]);
  overhead_ += std::max(growth_, 0.0);
  ++updates_;
  return std::abs(last / (std::exchange(diagonal_[row], last) * pivot) - 1);
}

}  // namespace l1qp::L1QP_PRECISION
