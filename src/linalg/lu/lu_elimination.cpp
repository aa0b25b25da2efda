#include "linalg/lu/lu_elimination.hpp"

#include <numeric>

namespace l1qp::L1QP_PRECISION {
namespace {

template <class Container, class Matches>
auto take_out(Container& items, Matches matches) {
  const auto found = std::ranges::find_if(items, matches);
  const auto item = *found;
  *found = items.back();
  items.pop_back();
  return item;
}

}  // namespace

void Etas::clear() {
  pivot.clear();
  start.resize(1);
  elements.clear();
}

void Etas::close(int pivot_row) {
  if (length(elements) == start.back()) return;
  pivot.push_back(pivot_row);
  start.push_back(length(elements));
}

void LuElimination::CountLists::reset(int size, int most) {
  size_ = size;
  next_.resize(size + most + 1);
  std::iota(next_.begin(), next_.end(), 0);
  previous_ = next_;
}

void LuElimination::CountLists::erase(int index) {
  next_[previous_[index]] = next_[index];
  previous_[next_[index]] = previous_[index];
  next_[index] = previous_[index] = index;
}

void LuElimination::CountLists::file(int index, int count) {
  erase(index);
  if (count == 0) return;
  const int head = size_ + count;
  next_[index] = next_[head];
  previous_[index] = head;
  previous_[next_[head]] = index;
  next_[head] = index;
}

LuElimination::LuElimination(const SparseMatrix& A) : A_(A), rows_(A.rows()), slot_(A.rows(), -1) {}

/// The slacks are pivots at once, and their rows never enter the active matrix.
void LuElimination::load(const std::vector<int>& terms) {
  const auto n = static_cast<int>(A_.cols());
  const int m = length(rows_);
  candidates_ = length(terms);
  columns_.resize(std::max(columns_.size(), terms.size()));
  upper.resize(columns_.size());
  column_size_.assign(candidates_, -1);
  by_column_.reset(candidates_, std::max(m, candidates_));
  by_row_.reset(m, std::max(m, candidates_));
  Flags has_slack(m, 0);
  for (std::vector<int>& row : rows_) row.clear();
  for (int k = 0; k < candidates_; ++k) {
    columns_[k].clear();
    upper[k].clear();
    if (terms[k] < n) continue;
    has_slack[terms[k] - n] = 1;
    pivots.push_back({terms[k] - n, k, -1});
  }
  entries_ = columns_left_ = 0;
  for (int k = 0; k < candidates_; ++k) {
    if (terms[k] >= n) continue;
    for (Entry entry(A_, terms[k]); entry; ++entry) {
      const auto i = static_cast<int>(entry.row());
      (has_slack[i] != 0 ? upper[k] : columns_[k]).push_back({i, entry.value()});
      if (has_slack[i] == 0) rows_[i].push_back(k);
    }
    entries_ += length(columns_[k]);
    work += 8.0 * length(columns_[k]) + 3.0 * length(upper[k]);
    ++columns_left_;
    by_column_.file(k, length(columns_[k]));
  }
  for (int i = 0; i < m; ++i) by_row_.file(i, length(rows_[i]));
}

void LuElimination::run(const std::vector<int>& terms, const LuOptions& options, const Deadline& deadline) {
  constexpr int least_dense_size = 8;
  options_ = options;
  tiny_ = attainable(options.singularity_tolerance, noise::direction);
  pivots.clear();
  lower.clear();
  work = 10.0 * length(rows_);
  load(terms);
  while (entries_ > 0) {
    if (length(pivots) % 256 == 0) deadline.poll();
    const int rows_left = length(rows_) - length(pivots);
    const bool has_singleton = by_column_.first(1) >= 0 || by_row_.first(1) >= 0;
    if (!has_singleton && rows_left >= least_dense_size &&
        static_cast<double>(entries_) > options.density_tolerance * rows_left * columns_left_) {
      return finish_densely(deadline);
    }
    const Choice choice = search();
    if (choice.row < 0) return;
    eliminate(choice.row, choice.column);
  }
}

Real LuElimination::entry(int row, int column) const {
  return std::ranges::find(columns_[column], row, &Element::index)->value;
}

Real LuElimination::largest_in_column(int column) {
  Real& largest = column_size_[column];
  if (largest >= 0) return largest;
  largest = 0;
  for (const Element& element : columns_[column]) largest = std::max(largest, std::abs(element.value));
  return largest;
}

void LuElimination::consider(int row, int column, Real size, Choice& best) {
  const double cost = (length(rows_[row]) - 1.0) * (length(columns_[column]) - 1.0);
  if (cost > best.cost || (cost == best.cost && size <= best.size) || size <= tiny_) return;
  const auto allowed = static_cast<Real>(options_.factor_tolerance * size);
  if (allowed < std::max(largest_in_column(column), largest_)) return;
  const auto is_larger = [&](int other) { return allowed < std::abs(entry(row, other)); };
  if (options_.pivoting == LuPivoting::rook && std::ranges::any_of(rows_[row], is_larger)) return;
  best = {row, column, size, cost};
}

LuElimination::Choice LuElimination::search() {
  constexpr int lines_per_search = 4;
  largest_ = 0;
  for (int k = 0; options_.pivoting == LuPivoting::complete && k < candidates_; ++k) {
    largest_ = std::max(largest_, largest_in_column(k));
  }
  Choice best;
  int lines = 0;
  for (int count = 1, most = std::max(length(rows_), candidates_); count <= most; ++count) {
    if (best.cost <= (count - 1.0) * (count - 1.0)) return best;
    const auto is_settled = [&] {
      return best.row >= 0 && (++lines >= lines_per_search || best.cost <= (count - 1.0) * (count - 1.0));
    };
    for (int next = by_column_.first(count); next >= 0;) {
      const int k = std::exchange(next, by_column_.after(next));
      // Until an update files it again, it would only come up in every search.
      if (largest_in_column(k) <= tiny_) by_column_.erase(k);
      for (const Element& element : columns_[k]) consider(element.index, k, std::abs(element.value), best);
      if (is_settled()) return best;
    }
    for (int next = by_row_.first(count); next >= 0;) {
      const int i = std::exchange(next, by_row_.after(next));
      bool has_pivot = false;
      for (const int k : rows_[i]) {
        const bool may_win = (count - 1.0) * (length(columns_[k]) - 1.0) <= best.cost;
        const Real size = may_win ? std::abs(entry(i, k)) : infinity;
        if (may_win) consider(i, k, size, best);
        has_pivot = has_pivot || (size > tiny_ && options_.factor_tolerance * size >= largest_in_column(k));
      }
      // Likewise. Its entries can still be found by their columns.
      if (!has_pivot) by_row_.erase(i);
      if (is_settled()) return best;
    }
  }
  return best;
}

void LuElimination::eliminate(int row, int column) {
  const auto is_in_row = [&](const Element& element) { return element.index == row; };
  Elements& multipliers = columns_[column];
  entries_ -= length(multipliers) + length(rows_[row]) - 1;
  const Real pivot = take_out(multipliers, is_in_row).value;
  pivots.push_back({row, column, pivot});
  for (int k = 0; k < length(multipliers); ++k) {
    multipliers[k].value /= pivot;
    slot_[multipliers[k].index] = k;
    take_out(rows_[multipliers[k].index], [&](int other) { return other == column; });
  }
  for (const int other : rows_[row]) {
    if (other == column) continue;
    upper[other].push_back(take_out(columns_[other], is_in_row));
    if (!multipliers.empty()) update_column(other, upper[other].back().value, multipliers);
    column_size_[other] = -1;
    by_column_.file(other, length(columns_[other]));
  }
  for (const Element& element : multipliers) {
    slot_[element.index] = -1;
    by_row_.file(element.index, length(rows_[element.index]));
  }
  lower.elements.insert(lower.elements.end(), multipliers.begin(), multipliers.end());
  lower.close(row);
  multipliers.clear();
  column_size_[column] = 0;
  rows_[row].clear();
  by_column_.erase(column);
  by_row_.erase(row);
  --columns_left_;
}

void LuElimination::update_column(int column, Real factor, const Elements& multipliers) {
  is_updated_.assign(multipliers.size(), 0);
  Elements& elements = columns_[column];
  for (int place = length(elements) - 1; place >= 0; --place) {
    const int k = slot_[elements[place].index];
    if (k < 0) continue;
    is_updated_[k] = 1;
    const Real change = factor * multipliers[k].value;
    if (std::abs(elements[place].value -= change) > 4 * epsilon * std::abs(change)) continue;
    // The entries of dependent rows cancel. If they stayed, they would fill in and clog every search.
    take_out(rows_[elements[place].index], [&](int other) { return other == column; });
    elements[place] = elements.back();
    elements.pop_back();
    --entries_;
  }
  for (int k = 0; k < length(multipliers); ++k) {
    if (is_updated_[k] != 0) continue;
    columns_[column].push_back({multipliers[k].index, -factor * multipliers[k].value});
    rows_[multipliers[k].index].push_back(column);
    ++entries_;
  }
  work += 10 + 2.0 * length(columns_[column]);
}

/// A column at a time, with the largest entry of each as its pivot; unless the pivoting is partial, the column with the
/// largest entry goes next.
void LuElimination::finish_densely(const Deadline& deadline) {
  std::vector<int> rows;
  std::vector<int> columns;
  for (int i = 0; i < length(rows_); ++i) {
    if (rows_[i].empty()) continue;
    slot_[i] = length(rows);
    rows.push_back(i);
  }
  for (int k = 0; k < candidates_; ++k) {
    if (!columns_[k].empty()) columns.push_back(k);
  }
  Matrix block = Matrix::Zero(length(rows), length(columns));
  for (int j = 0; j < length(columns); ++j) {
    for (const Element& element : columns_[columns[j]]) block(slot_[element.index], j) = element.value;
  }
  for (const int i : rows) slot_[i] = -1;

  for (int j = length(columns) - 1, height = length(rows); j >= 0 && height > 0; --j) {
    deadline.poll();
    Eigen::Index at = 0;
    if (options_.pivoting != LuPivoting::partial) {
      block.topLeftCorner(height, j + 1).cwiseAbs().colwise().maxCoeff().maxCoeff(&at);
      block.col(j).swap(block.col(at));
      std::swap(columns[j], columns[at]);
    }
    if (!(block.col(j).head(height).cwiseAbs().maxCoeff(&at) > tiny_)) continue;
    --height;
    block.row(at).head(j + 1).swap(block.row(height).head(j + 1));
    std::swap(rows[at], rows[height]);
    pivots.push_back({rows[height], columns[j], block(height, j)});
    block.col(j).head(height) /= block(height, j);
    for (int i = 0; i < height; ++i) {
      if (block(i, j) != 0) lower.elements.push_back({rows[i], block(i, j)});
    }
    lower.close(rows[height]);
    for (int k = 0; k < j; ++k) {
      if (block(height, k) == 0) continue;
      upper[columns[k]].push_back({rows[height], block(height, k)});
      block.col(k).head(height) -= block(height, k) * block.col(j).head(height);
    }
    work += 0.3 * height * j;
  }
}

}  // namespace l1qp::L1QP_PRECISION
