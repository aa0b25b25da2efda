#pragma once

#include "model/outcome.hpp"
#include "preprocess/neighbourhood.hpp"

namespace l1qp::L1QP_PRECISION {

/// The rows of a large model that seem to take part in its conflicts. A wrong guess costs only time, so this also says
/// when the whole model would be the quicker.
class ConflictSite {
 public:
  /// It starts from the multipliers of a conflict or, without those, from bound propagation. The model must outlive it.
  ConflictSite(const Model& model, const Vector& multipliers, Monitor& monitor);

  [[nodiscard]] bool is_empty() const { return part_.entries() == 0; }
  [[nodiscard]] const Flags& rows() const { return part_.has_row(); }
  /// Each call counts as a try.
  bool is_worth_a_try(bool wants_any_proof);

  /// These take signs of a conflict, in the model or in a face of it. They return whether those led to new rows.
  bool take_conflicts(const Model& face, Monitor& monitor);
  bool take_multipliers(const Vector& u);
  /// The same, from a solve of the whole that the last part has led to.
  bool take_failure(const Vector& u) {
    ++failed_solves_;
    return take_multipliers(u);
  }

  /// Takes the solution of the part's violation problem, and returns whether a larger part should be solved first.
  bool grow(const Model& violation, const Outcome& least);

 private:
  bool take(const std::vector<int>& seeds);
  [[nodiscard]] double share() const { return static_cast<double>(part_.entries()) / entries_; }

  const Model& model_;
  SparseMatrix rows_;
  double entries_;
  Neighbourhood part_;
  bool is_global_ = false;
  int failed_solves_ = 0;
  int tries_ = 0;
  double spent_ = 0;  // the shares of the parts that were solved
  Real last_violation_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
