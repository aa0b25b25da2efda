#include "precond/reference_matrix.hpp"

#include "linalg/back_ends.hpp"
#include "linalg/products.hpp"
namespace l1qp::L1QP_PRECISION {

Real KktMatrix::entry(int i, int j) const {
  const int n = variables();
  if (i < j) std::swap(i, j);
  if (j >= n) return 0;
  return i < n ? factor * M.coeff(i, j) : A.coeff(i - n, j);
}

FactorSummary ReferenceMatrix::factorize(const Array& is_active, KktShape shape, const Deadline& deadline) {
  nodes_.clear();
  position_.assign(matrix_.nodes(), -1);
  shape.variables = 0;
  for (int node = 0; node < matrix_.nodes(); ++node) {
    if (is_active[node] == 0) continue;
    position_[node] = length(nodes_);
    nodes_.push_back(node);
    if (node < matrix_.variables()) ++shape.variables;
  }
  const SparseMatrix lower = kkt_lower(matrix_.M, matrix_.factor, matrix_.A, nodes_);
  factors_ = make_schur_factorization(lower, shape);
  FactorSummary summary;
  if (factors_) summary = factors_->factorize(lower, deadline);
  if (!factors_ || !summary.null.empty()) {
    factors_ = make_pivoted_factorization(lower, shape);
    summary = factors_->factorize(lower, deadline);
  }
  const double most_entries_by_fill = shape.max_fill_ratio * static_cast<double>(lower.nonZeros());
  if (summary.entries > most_entries_by_fill || summary.entries > static_cast<double>(shape.max_entries))
    throw TooMuchFill();
  for (int& node : summary.curved_down) node = nodes_[node];
  for (int& node : summary.null) {
    node = nodes_[node];
    position_[node] = -1;
  }
  return summary;
}

void ReferenceMatrix::gather(const Vector& all, Vector& own) const {
  own.resize(length(nodes_));
  for (int k = 0; k < length(nodes_); ++k) own[k] = all[nodes_[k]];
}

void ReferenceMatrix::scatter(const Vector& own, Vector& all) const {
  for (int k = 0; k < length(nodes_); ++k) all[nodes_[k]] = own[k];
}

void ReferenceMatrix::border(int node, Vector& own) const {
  const int n = matrix_.variables();
  const auto place = [&](const SparseMatrix& part, int column, int offset, Real factor) {
    for (Entry entry(part, column); entry; ++entry) {
      if (const int k = position_[offset + entry.row()]; k >= 0) own[k] = factor * entry.value();
    }
  };
  own.setZero(length(nodes_));
  if (contains(node)) {
    own[position_[node]] = 1;
  } else if (node < n) {
    place(matrix_.M, node, 0, matrix_.factor);
    place(matrix_.A, node, n, 1);
  } else {
    place(matrix_.A_transposed, node - n, 0, 1);
  }
}

}  // namespace l1qp::L1QP_PRECISION
