#pragma once

#include <l1qp/options.hpp>
#include <l1qp/update.hpp>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// Throws InputError if its penalties or its time limit are out of range.
void validate_figures(const Update& update);

/// Gives `problem` all that an update can have changed in `next`, wholly or not at all. An assignment would copy the
/// matrices, and could run out of memory halfway.
void replace(Problem& problem, Problem& next);

/// Whether the update has a matrix, or changes the rows.
bool changes_matrices(const Update& update);
/// Whether it changes more than the entries of H and A, so that nothing of the last solve's work can be kept.
bool changes_form(const Update& update);

/// The H and A of an update. It keeps the old ones, whose memory the next update takes.
class NewMatrices {
 public:
  /// Throws InputError on a bad view, or an A with other rows.
  void take(Update& update, const Problem& problem);
  /// A second call undoes it.
  void swap_with(Problem& problem);

 private:
  SparseMatrix H_;
  SparseMatrix A_;
  bool has_H_ = false;
  bool has_A_ = false;
};

bool changes_vectors(const Update& update);

/// Exchanges the vectors that the update has for the problem's. Doing so again undoes it.
void swap_vectors(Update& update, Problem& problem);

/// The rows that the update keeps, in order. Throws InputError on an index that is not a row's.
std::vector<int> kept_rows(const Update& update, int rows);

/// The problem with the whole update made. Throws InputError if that is not valid.
Problem updated(Problem problem, Update& update, const Options& options);

}  // namespace l1qp::L1QP_PRECISION
