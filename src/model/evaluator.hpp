#pragma once

#include "model/residuals.hpp"

namespace l1qp::L1QP_PRECISION {

/// Evaluates points, and remembers the last. An engine's refinement, the grade, the result and its check all ask about
/// the same point, and in a small solve each evaluation would cost as much as the steps.
class Evaluator {
 public:
  /// For a model whose vectors have changed.
  void forget() { model_ = nullptr; }

  const Evaluation& evaluate(const Model& model, const Vector& x, const Vector& u) {
    if (model_ == &model && x == at_x_.values.head(model.n()) && u == at_x_.multipliers) return at_x_;
    model_ = nullptr;  // a user's product may throw
    at_x_.evaluate(model, x, u);
    residuals_ = optimality_residuals(model, x, at_x_);
    model_ = &model;
    return at_x_;
  }
  const Evaluation& evaluate(const Model& model, const Result& result) {
    u_.resize(model.terms());
    u_.head(model.n()) = model.sense * result.z;
    u_.tail(model.m()) = model.sense * result.y;
    return evaluate(model, result.x, u_);
  }

  /// Of the last point.
  [[nodiscard]] const Evaluation& evaluation() const { return at_x_; }
  [[nodiscard]] const Residuals& residuals() const { return residuals_; }
  /// Whether its errors are only those of rounding, as a pivoting engine leaves them when all has gone well.
  [[nodiscard]] bool is_exact() const {
    return residuals_.worst() <= noise::direction && std::isfinite(at_x_.objective);
  }
  /// The residuals, less what the user's tolerance accepts.
  [[nodiscard]] Residuals residuals(const Accuracy& accuracy) const {
    return accuracy.is_usual() ? residuals_
                               : optimality_residuals(*model_, at_x_.values.head(model_->n()), at_x_, accuracy);
  }
  /// The same as multiples of what the tolerances allow: the check passes the point if none is above 1.
  [[nodiscard]] Residuals error_ratios(const Accuracy& accuracy) const {
    if (!std::isfinite(at_x_.objective + at_x_.imbalance.sum() + at_x_.values.sum()))
      return {infinity, infinity, infinity};
    const Residuals errors = residuals(accuracy);
    const double missed = errors.primal > 0 ? violation_ratio(*model_, at_x_, accuracy) : 0;
    const double from_afar = miss_from_afar(*model_, at_x_, accuracy);
    return {.primal = std::max({errors.primal / accuracy.optimality, missed, from_afar}),
            .dual = errors.dual / accuracy.optimality,
            .complementarity = errors.complementarity / accuracy.optimality};
  }

 private:
  const Model* model_ = nullptr;
  Evaluation at_x_;
  Residuals residuals_;
  Vector u_;
};

}  // namespace l1qp::L1QP_PRECISION
