#pragma once

#include "model/accuracy.hpp"
#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

/// Makes a working set independent, as a result's must be, and returns how many rows have left it. They keep their
/// multipliers. The model should be scaled.
int drop_dependent_members(const Model& model, Iterate& iterate, const Deadline& deadline);

struct PeelingMemory {
  Flags is_member;
  SparseMatrix rows;
  std::vector<int> count;
  std::vector<int> alone;
};

/// Sets aside the equations that depend on others up to the rounding of their data. Taken literally, such an equation
/// would make a constraint of that rounding, and move the solution far. Set aside, it has no multiplier, and is missed
/// by about as much as it was rounded.
class DependentEquations {
 public:
  using AllowedMiss = std::function<Real(int term, Real magnitude)>;

  /// Frees them in the model. The search is made only once for the same equations. Returns whether there are any.
  bool set_aside(Model& model, Monitor& monitor);

  /// Restores those that the point, or a ray from it, misses by more than the tolerance. Returns whether there are any.
  bool take_back_missed(Model& model, const Vector& x, const Vector& ray, const AllowedMiss& allowed_miss);

  /// For a model whose limits are new.
  void forget_limits() { aside_.clear(); }
  void forget_matrices() {
    is_equation_.clear();
    matrices_change_ = true;
  }

 private:
  Flags is_equation_;
  PeelingMemory memory_;
  bool matrices_change_ = false;
  std::vector<int> dependent_;
  std::vector<std::pair<int, Real>> aside_;  // with their limits
};

}  // namespace l1qp::L1QP_PRECISION
