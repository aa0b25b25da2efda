#pragma once

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// Minimise the violation of the hard sides alone, as the user weighs it. A side that the user made hard counts as 1.
Model hard_violation_model(const Model& model);

/// Minimise the violation as the user weighs it, subject to the sides that the user made hard.
Model least_violation_model(const Model& model);

/// Whether the solution of a violation problem violates more than the data's last digits and rounding can explain.
bool proves_violation(const Model& violation_model, const Iterate& solution, const Options& options);

/// The solution's multipliers, with those that only rounding keeps from zero or from their weight put there.
Vector certificate_of(const Model& violation_model, const Iterate& solution, const Options& options);

/// The model, with its hard sides moved just far enough that x satisfies them.
Model relax_bounds(Model model, const Vector& x);

/// Minimise the objective of `model` over the solutions of `violation_model`. By complementarity with its
/// certificate u, these are the points at which a term with 0 < |u| < weight is on its limit, one with
/// u = 0 is within its limits, and one with |u| = weight is on or beyond its limit.
Model least_objective_model(const Model& model, const Model& violation_model, const Vector& certificate);

/// The iterate with its states renamed for other limits: the members stay members, where they still can.
Iterate carried_over(Iterate iterate, const Model& from, const Model& to);

}  // namespace l1qp::L1QP_PRECISION
