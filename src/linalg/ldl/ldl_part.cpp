#include "linalg/ldl/ldl_part.hpp"

#include "linalg/products.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A narrower panel is stored as sparse columns, which also drops its zeros.
constexpr int least_panel_width = 3;

/// A solve takes a large panel in strips of columns. What lies below a strip's triangle is shared among threads.
constexpr int least_shared_rows = 1024;
constexpr int solved_strip_width = 256;

using Column = Eigen::Map<const Vector>;

/// The strict lower triangle of a panel's columns.
struct Panel {
  const Real* values;
  int size;

  [[nodiscard]] const Real* at(int i, int j) const { return values + packed_start(j, size - 1) + (i - j - 1); }
  /// The first of the rows that are shared, for the strip that ends at this column.
  [[nodiscard]] int shared_from(int end) const { return size - end >= least_shared_rows ? end : size; }

  /// v[rows] -= L[rows, columns] v[columns], four columns to a pass.
  void subtract(int first_column, int end_column, int first_row, int end_row, Real* v) const {
    const int count = end_row - first_row;
    Real* const into = v + first_row;
    int j = first_column;
    for (; j + 4 <= end_column; j += 4) {
      subtract_four_multiples({at(first_row, j), at(first_row, j + 1), at(first_row, j + 2), at(first_row, j + 3)},
                              v + j, count, into);
    }
    for (; j < end_column; ++j) add_multiple(at(first_row, j), -v[j], count, into);
  }
  [[nodiscard]] Real product(int j, int first_row, int end_row, const Real* v) const {
    return Column(at(first_row, j), end_row - first_row).dot(Column(v + first_row, end_row - first_row));
  }
};

}  // namespace

void LdlPart::reset(Real* inverse, int threads) {
  blocks_.clear();
  nodes_.clear();
  values_.clear();
  couplings_.clear();
  closed_nodes_ = 0;
  inverse_ = inverse;
  threads_ = threads;
  summary_ = {};
}

void LdlPart::set_pivot(int node, Real pivot) {
  inverse_[node] = 1 / pivot;
  if (pivot < 0) ++summary_.negative;
}

void LdlPart::set_pivot(int first, int second, const PivotPair& pivot) {
  inverse_[first] = inverse_[second] = 1;
  couplings_.push_back({first, second, pivot.inverse()});
  if (pivot.determinant() < 0) {
    summary_.negative += 1;
  } else if (pivot.a < 0) {
    summary_.negative += 2;
  }
}

void LdlPart::close_block(Block block) {
  blocks_.push_back(block);
  closed_nodes_ = nodes_.size();
}

void LdlPart::append(std::span<const int> nodes, const Real* values, Real factor) {
  nodes_.insert(nodes_.end(), nodes.begin(), nodes.end());
  values_.resize(values_.size() + nodes.size());
  Real* const scaled = values_.data() + values_.size() - nodes.size();
  for (int k = 0; k < length(nodes); ++k) scaled[k] = factor * values[k];
}

void LdlPart::end_column(int pivot) {
  const int size = static_cast<int>(nodes_.size() - closed_nodes_);
  if (size > 0) close_block({.pivot = pivot, .width = 1, .size = size});
}

void LdlPart::append_panel(std::span<const int> nodes, int width, const Real* columns) {
  const int size = length(nodes);
  if (width >= least_panel_width) {
    append_packed(columns + 1, size, size - 1, width, threads_, values_);
    nodes_.insert(nodes_.end(), nodes.begin(), nodes.end());
    if (size > length(gathered_)) gathered_.resize(size);
    return close_block({.pivot = nodes[0], .width = width, .size = size});
  }
  for (int j = 0; j < width; ++j, columns += size) {
    for (int i = j + 1; i < size; ++i) {
      if (columns[i] != 0) append(nodes[i], columns[i]);
    }
    end_column(nodes[j]);
  }
}

void LdlPart::rename(const std::vector<int>& name) {
  for (int& node : nodes_) node = name[node];
}

void LdlPart::add_to(FactorSummary& summary, int variables) const {
  summary.entries += static_cast<double>(values_.size());
  summary.indices += static_cast<double>(nodes_.size() + 3 * blocks_.size());
  summary.work += summary_.work;
  summary.negative += summary_.negative;
  summary.corrected += summary_.corrected;
  summary.null.insert(summary.null.end(), summary_.null.begin(), summary_.null.end());
  for (const auto& [first, second, inverse] : couplings_) {
    if (std::max(first, second) >= variables) continue;
    // A pair has one negative eigenvalue, none or two. With one, the variable with the lower diagonal is to blame.
    if (inverse.determinant() < 0) {
      summary.curved_down.push_back(inverse.a < inverse.c ? first : second);
    } else if (inverse.a < 0) {
      summary.curved_down.insert(summary.curved_down.end(), {first, second});
    }
  }
}

std::size_t LdlPart::value_count(const Block& block) { return packed_start(block.width, block.size - 1); }

void LdlPart::forward(Real* v) const {
  const int* nodes = nodes_.data();
  const Real* values = values_.data();
  for (const Block& block : blocks_) {
    if (block.width > 1) {
      forward_panel(block, nodes, values, v);
      values += value_count(block);
    } else {
      if (const Real multiple = v[block.pivot]; multiple != 0) {
        for (int k = 0; k < block.size; ++k) v[nodes[k]] -= multiple * values[k];
      }
      values += block.size;
    }
    nodes += block.size;
  }
}

void LdlPart::forward_panel(const Block& block, const int* nodes, const Real* values, Real* v) const {
  if (std::all_of(nodes, nodes + block.width, [v](int node) { return v[node] == 0; })) return;
  const Panel panel{values, block.size};
  Real* const own = gathered_.data();
  for (int k = 0; k < block.size; ++k) own[k] = v[nodes[k]];
  for (int first = 0; first < block.width; first += solved_strip_width) {
    const int end = std::min(first + solved_strip_width, block.width);
    const int shared = panel.shared_from(end);
    for (int four = first; four < end; four += 4) {
      const int below = std::min(four + 4, end);
      for (int j = four; j < below; ++j) {
        for (int i = j + 1; i < below; ++i) own[i] -= *panel.at(i, j) * own[j];
      }
      panel.subtract(four, below, below, shared, own);
    }
    for_each_stretch(threads_, block.size - shared, least_shared_rows / 2,
                     [&](int from, int to) { panel.subtract(first, end, shared + from, shared + to, own); });
  }
  for (int k = 0; k < block.size; ++k) v[nodes[k]] = own[k];
}

void LdlPart::couple(Real* v) const {
  for (const auto& [first, second, inverse] : couplings_) {
    const Real p = v[first];
    const Real q = v[second];
    v[first] = inverse.a * p + inverse.b * q;
    v[second] = inverse.b * p + inverse.c * q;
  }
}

void LdlPart::backward(Real* v) const {
  const int* nodes = nodes_.data() + nodes_.size();
  const Real* values = values_.data() + values_.size();
  for (std::size_t index = blocks_.size(); index-- > 0;) {
    const Block& block = blocks_[index];
    nodes -= block.size;
    if (block.width > 1) {
      values -= value_count(block);
      backward_panel(block, nodes, values, v);
    } else {
      values -= block.size;
      Real sum = v[block.pivot];
      for (int k = 0; k < block.size; ++k) sum -= values[k] * v[nodes[k]];
      v[block.pivot] = sum;
    }
  }
}

void LdlPart::backward_panel(const Block& block, const int* nodes, const Real* values, Real* v) const {
  const Panel panel{values, block.size};
  Real* const own = gathered_.data();
  for (int k = 0; k < block.size; ++k) own[k] = v[nodes[k]];
  for (int end = block.width; end > 0; end -= solved_strip_width) {
    const int first = std::max(end - solved_strip_width, 0);
    const int shared = panel.shared_from(end);
    for_each_column(threads_, shared < block.size ? end - first : 0, block.size,
                    [&](int k) { own[first + k] -= panel.product(first + k, shared, block.size, own); });
    for (int j = end - 1; j >= first; --j) v[nodes[j]] = own[j] -= panel.product(j, j + 1, shared, own);
  }
}

}  // namespace l1qp::L1QP_PRECISION
