#pragma once

#include "preprocess/reduction.hpp"
#include "preprocess/scaling.hpp"
#include "solver/stages.hpp"

namespace l1qp::L1QP_PRECISION {

/// A model reduced and scaled, with the way there and back, and what the methods keep about it.
class Preprocessed final : public UserView {
 public:
  /// `original` must outlive this.
  Preprocessed(const Model& original, bool keep_fixed, const Options& options)
      : original_(original),
        reduction_(original, keep_fixed),
        model_(reduction_.reduced_model()),
        scaling_(model_, options.scale),
        memory_(model_.A) {}
  Preprocessed(const Preprocessed&) = delete;
  Preprocessed& operator=(const Preprocessed&) = delete;

  /// Takes up the original's new vectors. If it returns false they need another preprocessing, and this is of no use.
  bool refresh(bool keep_fixed);

  [[nodiscard]] const Model& model() const override { return model_; }
  [[nodiscard]] const Model& original() const override { return original_; }
  [[nodiscard]] MethodMemory& memory() { return memory_; }
  [[nodiscard]] Iterate restore(Iterate iterate) const override;
  [[nodiscard]] Constraint restore(Constraint constraint) const override;
  [[nodiscard]] WarmStart transform(const WarmStart& warm) const;
  [[nodiscard]] Finding restore(Finding finding) const;

  /// Whether some removed variable would rather leave its value: its multiplier has reached its weight, in the model
  /// that the finding solves.
  [[nodiscard]] bool misses_fixed_variables(const Finding& restored, Mode mode) const;

 private:
  [[nodiscard]] bool reaches_weight(const Model& model, const Vector& u) const;

  const Model& original_;
  Reduction reduction_;
  Model model_;
  Scaling scaling_;
  MethodMemory memory_;
};

}  // namespace l1qp::L1QP_PRECISION
