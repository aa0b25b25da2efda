#include "precond/ldl_factors.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A narrower panel is stored as sparse columns, which also drops its zeros.
constexpr int least_panel_width = 3;

using Column = Eigen::Map<const Vector>;

}  // namespace

void LdlFactors::reset(int size) {
  blocks_.clear();
  nodes_.clear();
  values_.clear();
  couplings_.clear();
  closed_nodes_ = 0;
  inverse_.setZero(size);
  gathered_.resize(size);
  summary_ = {};
}

void LdlFactors::set_pivot(int node, Real pivot) {
  inverse_[node] = 1 / pivot;
  if (pivot < 0) ++summary_.negative;
}

void LdlFactors::set_pivot(int first, int second, const PivotPair& pivot) {
  inverse_[first] = inverse_[second] = 1;
  couplings_.push_back({first, second, pivot.inverse()});
  if (pivot.determinant() < 0) {
    summary_.negative += 1;
  } else if (pivot.a < 0) {
    summary_.negative += 2;
  }
}

void LdlFactors::close_block(Block block) {
  blocks_.push_back(block);
  closed_nodes_ = nodes_.size();
}

void LdlFactors::end_column(int pivot) {
  const int size = static_cast<int>(nodes_.size() - closed_nodes_);
  if (size > 0) close_block({.pivot = pivot, .width = 1, .size = size});
}

void LdlFactors::append_panel(std::span<const int> nodes, int width, const Real* columns) {
  const int size = length(nodes);
  for (int j = 0; j < width; ++j, columns += size) {
    if (width >= least_panel_width) {
      values_.insert(values_.end(), columns + j + 1, columns + size);
      continue;
    }
    for (int i = j + 1; i < size; ++i) {
      if (columns[i] != 0) append(nodes[i], columns[i]);
    }
    end_column(nodes[j]);
  }
  if (width < least_panel_width) return;
  nodes_.insert(nodes_.end(), nodes.begin(), nodes.end());
  close_block({.pivot = nodes[0], .width = width, .size = size});
}

FactorSummary LdlFactors::summary(int variables) const {
  FactorSummary summary = summary_;
  summary.entries = static_cast<double>(values_.size()) + length(inverse_);
  summary.indices = static_cast<double>(nodes_.size() + 3 * blocks_.size());
  for (int node = 0; node < variables; ++node) {
    if (inverse_[node] < 0) summary.curved_down.push_back(node);
  }
  for (const auto& [first, second, inverse] : couplings_) {
    if (std::max(first, second) < variables) summary.curved_down.push_back(inverse.a < inverse.c ? second : first);
  }
  return summary;
}

std::size_t LdlFactors::value_count(const Block& block) {
  const std::size_t width = block.width;
  return width * block.size - width * (width + 1) / 2;
}

void LdlFactors::forward(Vector& v) const {
  const int* nodes = nodes_.data();
  const Real* values = values_.data();
  Real* const data = v.data();
  for (const Block& block : blocks_) {
    if (block.width > 1) {
      forward_panel(block, nodes, values, data);
      values += value_count(block);
    } else {
      if (const Real multiple = data[block.pivot]; multiple != 0) {
        for (int k = 0; k < block.size; ++k) data[nodes[k]] -= multiple * values[k];
      }
      values += block.size;
    }
    nodes += block.size;
  }
}

void LdlFactors::forward_panel(const Block& block, const int* nodes, const Real* values, Real* v) const {
  if (std::all_of(nodes, nodes + block.width, [v](int node) { return v[node] == 0; })) return;
  for (int k = 0; k < block.size; ++k) gathered_[k] = v[nodes[k]];
  for (int j = 0; j < block.width; ++j) {
    const int below = block.size - j - 1;
    Real* const target = gathered_.data() + j + 1;
    if (const Real multiple = gathered_[j]; multiple != 0) {
      for (int k = 0; k < below; ++k) target[k] -= multiple * values[k];
    }
    values += below;
  }
  for (int k = 0; k < block.size; ++k) v[nodes[k]] = gathered_[k];
}

void LdlFactors::middle(Vector& v) const {
  v.array() *= inverse_.array();
  for (const auto& [first, second, inverse] : couplings_) {
    const Real p = v[first];
    const Real q = v[second];
    v[first] = inverse.a * p + inverse.b * q;
    v[second] = inverse.b * p + inverse.c * q;
  }
}

void LdlFactors::backward(Vector& v) const {
  const int* nodes = nodes_.data() + nodes_.size();
  const Real* values = values_.data() + values_.size();
  Real* const data = v.data();
  for (std::size_t index = blocks_.size(); index-- > 0;) {
    const Block& block = blocks_[index];
    nodes -= block.size;
    if (block.width > 1) {
      backward_panel(block, nodes, values, data);
      values -= value_count(block);
    } else {
      values -= block.size;
      Real sum = data[block.pivot];
      for (int k = 0; k < block.size; ++k) sum -= values[k] * data[nodes[k]];
      data[block.pivot] = sum;
    }
  }
}

void LdlFactors::backward_panel(const Block& block, const int* nodes, const Real* values_end, Real* v) const {
  for (int k = 0; k < block.size; ++k) gathered_[k] = v[nodes[k]];
  for (int j = block.width - 1; j >= 0; --j) {
    const int below = block.size - j - 1;
    values_end -= below;
    gathered_[j] -= Column(values_end, below).dot(gathered_.segment(j + 1, below));
    v[nodes[j]] = gathered_[j];
  }
}

}  // namespace l1qp::L1QP_PRECISION
