#pragma once

#include "kkt/final_factors.hpp"
#include "model/outcome.hpp"

namespace l1qp::L1QP_PRECISION {

/// The goal `penalty`: the l1 problem of a convex model, with a large rho. If nothing is violated, x solves the model.
/// Otherwise the final factors give dx/drho and du/drho. If x no longer moves, the latter is a certificate, and x has
/// the least objective among the points of least violation.
///
/// Every model given to it must have the same H and A.
class LargePenalty {
 public:
  /// A rho that is usually large enough near x, and what it is multiplied by, how often at most. Along a chain of rows
  /// the exact penalty is often a billion times the gradient.
  static Real first_rho(const Model& model, const Vector& x);
  static constexpr Real rho_factor = 64;
  static constexpr int most_raises = 6;

  void forget_matrices() {
    penalized_.reset();
    factors_.reset();
  }
  /// It lasts until the next call.
  const Model& penalized(const Model& model, Real rho);
  /// A violation within the tolerance may be the rounding of the data, which a larger rho would chase.
  static bool has_slight_violation(const Model& model, const Iterate& solution, const Options& options);
  /// The test of rho. There is an outcome only if the grade accepts both the least violation and the best point.
  std::optional<Outcome> prove_infeasible(const Model& model, const Iterate& solution, const Options& options,
                                          Monitor& monitor);

 private:
  std::optional<Model> penalized_;
  std::optional<FinalFactors> factors_;
};

}  // namespace l1qp::L1QP_PRECISION
