#pragma once

#include "active_set/point.hpp"
#include "active_set/working_set.hpp"

namespace l1qp::L1QP_PRECISION {

/// The cold starts. Each sets the terms' states and a point; a factorization must follow.
class FirstWorkingSet {
 public:
  FirstWorkingSet(const Model& model, Terms& terms, Point& point, WorkingSet& working_set, const Tolerances& tolerances)
      : model_(model), terms_(terms), point_(point), working_set_(working_set), tolerances_(tolerances) {}

  void choose(Start start, const Vector& x);

 private:
  void take_equalities();
  void take_active_terms();
  void crash();
  void take_vertex();
  void replace_held_variable(int j);
  void free_held_variables();

  const Model& model_;
  Terms& terms_;
  Point& point_;
  WorkingSet& working_set_;
  const Tolerances& tolerances_;
};

/// Takes the point, the multipliers and the states of a guess, as far as they make sense for these limits. A hard side
/// starts as satisfied even if it is not, so that its multiplier is zero and not an arbitrary rho.
void adopt_guess(const Iterate& guess, Terms& terms, Point& point);

}  // namespace l1qp::L1QP_PRECISION
