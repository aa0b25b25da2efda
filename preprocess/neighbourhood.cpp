#include "preprocess/neighbourhood.hpp"

namespace l1qp::L1QP_PRECISION {

void Neighbourhood::visit(int row) {
  if (std::exchange(is_visited_[model_.n() + row], 1) != 0) return;
  order_.push_back(row);
  if (std::exchange(has_row_[row], 1) == 0) entries_ += rows_.innerVector(row).nonZeros() + 1;
}

void Neighbourhood::start_from(const std::vector<int>& seeds) {
  is_visited_.assign(model_.terms(), 0);
  order_.clear();
  searched_ = 0;
  for (const int row : seeds) visit(row);
}

bool Neighbourhood::grow_by(std::int64_t entries) {
  const std::int64_t before = entries_;
  const auto is_short = [&](const SparseMatrix& lines, Eigen::Index k) {
    return 3 * lines.innerVector(k).nonZeros() <= entries;
  };
  for (; searched_ < length(order_) && entries_ < before + entries; ++searched_) {
    if (!is_short(rows_, order_[searched_])) continue;
    for (Entry variable(rows_, order_[searched_]); variable; ++variable) {
      if (std::exchange(is_visited_[variable.row()], 1) != 0 || !is_short(model_.A, variable.row())) continue;
      for (Entry row(model_.A, variable.row()); row; ++row) {
        if (is_short(rows_, row.row())) visit(row.index());
      }
    }
  }
  return entries_ > before;
}

}  // namespace l1qp::L1QP_PRECISION
