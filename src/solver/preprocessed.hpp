#pragma once

#include "preprocess/reduction.hpp"
#include "preprocess/scaling.hpp"
#include "solver/stages.hpp"

namespace l1qp {

/// A model reduced and scaled, with the way there and back.
class Preprocessed {
 public:
  /// `original` must outlive this.
  Preprocessed(const Model& original, bool keep_fixed)
      : original_(original), reduction_(original, keep_fixed), model_(reduction_.reduced_model()), scaling_(model_) {}

  [[nodiscard]] const Model& model() const { return model_; }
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
};

}  // namespace l1qp
