#pragma once

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// A growing set of rows around some seeds, in the graph in which two rows meet in a variable.
class Neighbourhood {
 public:
  /// `rows` is A'. Both must outlive it.
  Neighbourhood(const Model& model, const SparseMatrix& rows) : model_(model), rows_(rows), has_row_(model.m()) {}

  /// Adds these rows. From now on it grows around them first, in their order.
  void start_from(const std::vector<int>& seeds);
  /// Adds the nearest rows, with about so many entries. A row or a column with more than a third of those ties too much
  /// together to say what is near, and is passed over. Returns whether any row was added.
  bool grow_by(std::int64_t entries);

  [[nodiscard]] const Flags& has_row() const { return has_row_; }
  [[nodiscard]] std::int64_t entries() const { return entries_; }

 private:
  void visit(int row);

  const Model& model_;
  const SparseMatrix& rows_;
  Flags has_row_;
  Flags is_visited_;        // by term, since the last seeds
  std::vector<int> order_;  // the rows, nearest first
  int searched_ = 0;        // of those
  std::int64_t entries_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
