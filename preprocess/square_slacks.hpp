#pragma once

#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

/// Turns square weights into curvature, for the engines that factorize: the violation of each such side becomes a
/// variable. Those come after the model's own, and a bound with a square weight gets a row, after the model's rows.
class SquareSlacks {
 public:
  /// `original` must outlive its use here, and have the H, A and square weights of any earlier one.
  void apply(const Model& original);
  void forget_matrices() { has_matrices_ = false; }

  [[nodiscard]] const Model& model() const { return is_on() ? *model_ : *original_; }
  [[nodiscard]] bool is_on() const { return original_->has_squares(); }
  /// These two are only for when it is on. They write into the memory that the last argument has.
  void reduce(const Iterate& iterate, Iterate& lifted) const;
  void restore(const Iterate& iterate, Iterate& own) const;
  [[nodiscard]] Constraint restore(Constraint constraint) const;

 private:
  struct Slack {
    int term;
    Side side;
    int row;  ///< Of the new model, as a term.
  };

  /// Of one of the original's terms, in the new model.
  [[nodiscard]] int place_of(int term) const { return term < original_->n() ? term : term + length(slacks_); }
  void list_slacks();
  void fill_matrices();

  const Model* original_ = nullptr;
  std::optional<Model> model_;
  std::vector<Slack> slacks_;
  SparseMatrix curvature_;  // which the model borrows
  bool has_matrices_ = false;
  mutable Vector values_;
};

}  // namespace l1qp::L1QP_PRECISION
