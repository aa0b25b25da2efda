#pragma once

#include "model/outcome.hpp"

namespace l1qp::L1QP_PRECISION {

/// Minimise the violation of the hard sides alone, as the user weighs it. A side that the user made hard counts as 1.
Model hard_violation_model(const Model& model);

/// Minimise the violation as the user weighs it, subject to the sides that the user made hard.
Model least_violation_model(const Model& model);

/// The QP whose l1 problem, with this rho, is the model.
Model hardened_model(Model model, Real rho);

/// Whether x satisfies the hard sides within the feasibility tolerance; in a violation problem, all sides.
bool is_feasible(const Model& model, const Vector& x, const Options& options);

/// Whether the solution of a violation problem violates more than that tolerance and rounding can explain.
bool proves_violation(const Model& violation_model, const Iterate& solution, const Options& options);

/// Whether the check would take these multipliers as a proof.
bool is_certificate(const Model& violation_model, const Vector& u, const Options& options);

/// The solution's multipliers, with those that only rounding keeps from zero or from their weight put there.
Vector certificate_of(const Model& violation_model, const Iterate& solution, const Options& options);

/// Along a chain of rows a certificate dies away, and an entry that is all but zero would still pin its term to a
/// limit. This clears those whose terms can all move freely without adding to the violation noticeably.
void drop_idle_entries(const Model& violation_model, const Vector& x, const Options& options, Vector& certificate);

/// A row with huge terms is missed by their rounding, which can rival a small least violation. This moves one free
/// variable for each of the worst such rows, if that lowers the total.
void trim_rounding(const Model& face, Iterate& point);

/// Minimise the objective of `model` over the solutions of `violation_model`. By complementarity with its
/// certificate u, these are the points at which a term with 0 < |u| < weight is on its limit, one with
/// u = 0 is within its limits, and one with |u| = weight is on or beyond its limit.
Model least_objective_model(const Model& model, const Model& violation_model, const Vector& certificate);

/// The iterate with its states renamed for other limits: the members stay members, where they still can.
Iterate carried_over(Iterate iterate, const Model& from, const Model& to);

/// The same as a start for another objective, of which the old multipliers say nothing. It needs states.
std::optional<Iterate> as_start(const Iterate& solution, const Model& from, const Model& to);

/// The solutions of a violation problem and of its face may rest on different terms at the same point. This puts those
/// of the certificate into the working set.
void hold_pressed_terms(Iterate& least);

/// A solution of the face, as one of the violation problem.
Iterate least_violation_at(const Iterate& best, const Model& face, const Model& violation_model, Vector certificate);

/// Adds the proof to the solution of a violation problem, if it is one.
Outcome with_proof(Outcome least, const Model& violation_model, bool is_among_hard_sides, const Options& options);

/// By how much the best point may violate more than the certificate says. x gives the size of the rounding errors.
Real spare_violation(const Model& violation_model, const Vector& certificate, const Vector& x, const Options& options);

/// How far the options ask a solve to go with an infeasible model.
Infeasibility::Depth wanted_depth(const Options& options);

}  // namespace l1qp::L1QP_PRECISION
