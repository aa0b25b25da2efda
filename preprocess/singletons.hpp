#pragma once

#include "model/monitor.hpp"
#include "preprocess/postsolve_stack.hpp"

namespace l1qp::L1QP_PRECISION {

/// Undoes what modelling tools add. A row with one entry becomes a bound. A slack variable, which is a column with one
/// entry, one bound and a cost that pushes it there, becomes the weight of that row's side: it is exactly an l1 term.
///
/// Both hold whether or not the model is feasible, and change only its vectors. The row is left free and the variable
/// fixed at zero, for Reduction to remove.
class Singletons final : public Postsolve {
 public:
  /// `original` must outlive its use here, and have the H and A of any earlier one. It changes nothing unless
  /// it can remove at least so many terms.
  void apply(const Model& original, int least);
  void forget_matrices() { is_stale_ = true; }

  [[nodiscard]] const Model& model() const { return count() == 0 ? *original_ : *model_; }
  [[nodiscard]] int count() const { return steps_.size(); }

  [[nodiscard]] Iterate reduce(Iterate iterate) const;
  [[nodiscard]] Iterate restore(Iterate iterate) const override;
  [[nodiscard]] Constraint restore(Constraint constraint) const override;
  [[nodiscard]] Vector restore_ray(Vector ray) const;

 private:
  Model& changed();
  [[nodiscard]] int most_steps() const;
  void count_entries();
  void turn_rows_into_bounds();
  void turn_slacks_into_weights();
  void turn_into_weight(int row, int column, Real entry);

  const Model* original_ = nullptr;
  std::optional<Model> model_;
  bool is_stale_ = false;
  Flags is_slack_;
  std::vector<int> entries_;  // by row
  std::vector<int> last_column_;
  PostsolveStack steps_;
};

}  // namespace l1qp::L1QP_PRECISION
