#pragma once

#include "model/accuracy.hpp"
#include "model/evaluation.hpp"

namespace l1qp::L1QP_PRECISION {

/// The errors in the first-order conditions of `model` at x, each relative to the size of its own terms.
Residuals optimality_residuals(const Model& model, const Vector& x, const Evaluation& at_x,
                               const Accuracy& accuracy = Accuracy());

/// The same for the multipliers u. `u_error`, if given, bounds their rounding errors, whose effect is then excused.
Residuals optimality_residuals(const Model& model, const Vector& x, const Vector& u, const Vector& u_error = {},
                               const Accuracy& accuracy = Accuracy());

/// The largest violation of a side that must hold, relative to its unit and |C||x|.
Real primal_residual(const Model& model, const Vector& x, const Accuracy& accuracy = Accuracy());

/// The same, as a multiple of what the feasibility tolerance allows.
Real violation_ratio(const Model& model, const Evaluation& at_x, const Accuracy& accuracy);

/// Far enough out, the rounding of a row is as large as a conflict, and moves the objective by as much. It excuses that
/// only if a limit or the objective has taken x there. Returns the worst other error, as a multiple of what is allowed.
Real miss_from_afar(const Model& model, const Evaluation& at_x, const Accuracy& accuracy);

/// Whether x is so far out that it could seem to satisfy rows that conflict.
bool may_hide_conflict(const Model& model, const Evaluation& at_x);

/// Whether x is so far out along a flat direction that a method's tolerances on Hx would pass a real slope.
bool hides_slopes(const Model& model, const Vector& x);

/// How nearly the term with the largest multiplier depends on the others that have one: the size of C'u, as a share
/// of that term's part in it. A change of the data by this share would make them dependent.
Real independence(const Model& model, const Vector& u);
/// Below this, the multipliers are large only because the data were rounded, as far as five digits can tell.
inline constexpr Real rounded_dependence = digits(5);

}  // namespace l1qp::L1QP_PRECISION
