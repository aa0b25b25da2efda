#pragma once

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// What a model makes of a point x and its multipliers, with the sizes against which each figure is accurate.
struct Evaluation {
  Evaluation() = default;
  Evaluation(const Model& model, const Vector& x, const Vector& u) { evaluate(model, x, u); }

  /// With an explicit H it allocates nothing after the first time, and sums with compensation where terms cancel.
  void evaluate(const Model& model, const Vector& x, const Vector& u);

  Vector multipliers;       ///< u, each moved into its interval, so that a wrong sign shows in the imbalance.
  Vector values;            ///< Cx
  Vector magnitude;         ///< |C||x|
  Vector gradient;          ///< Hx + g
  Vector imbalance;         ///< Hx + g - C'u
  Vector curved_magnitude;  ///< |H||x|
  Vector dual_magnitude;    ///< |H||x| + |g| + |C|'|u|
  Real objective = 0;

  /// Sums the imbalance and the objective again, with twice the precision. H must be explicit.
  void compensate(const Model& model, const Vector& x);
};

/// Moves each multiplier into the interval that `weight` gives its term.
void clip(const Model& model, const Sides& weight, Vector& u);

}  // namespace l1qp::L1QP_PRECISION
