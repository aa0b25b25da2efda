#pragma once

#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

/// Turns square weights into curvature, for the engines that factorize: the violation of each such side becomes a
/// variable. Those come after the model's own, and a bound with a square weight gets a row, after the model's rows.
class SquareSlacks final : public Postsolve {
 public:
  /// `original` must outlive its use here, and have the H, A and square weights of any earlier one.
  void apply(const Model& original);
  void forget_matrices() { model_.reset(); }

  [[nodiscard]] const Model& model() const { return is_on() ? *model_ : *original_; }
  [[nodiscard]] Iterate reduce(Iterate iterate) const;
  [[nodiscard]] Iterate restore(Iterate iterate) const override;
  [[nodiscard]] Constraint restore(Constraint constraint) const override;

 private:
  struct Slack {
    int term;
    Side side;
    int row;  ///< Of the new model, as a term.
  };

  [[nodiscard]] bool is_on() const { return original_->has_squares(); }
  /// Of one of the original's terms, in the new model.
  [[nodiscard]] int place_of(int term) const { return term < original_->n() ? term : term + length(slacks_); }
  void build();

  const Model* original_ = nullptr;
  std::optional<Model> model_;
  std::vector<Slack> slacks_;
};

}  // namespace l1qp::L1QP_PRECISION
