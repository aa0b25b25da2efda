#pragma once

#include <random>

#include "penalty/point.hpp"
#include "model/terms.hpp"
#include "model/tolerances.hpp"

namespace l1qp::L1QP_PRECISION {

/// Protects against cycling. When steps of zero length keep coming, the limits that cause them move outwards by small
/// random amounts, from a fixed seed. Only terms outside the working set move, so x stays where it is.
class Perturbation {
 public:
  Perturbation(Terms& terms, Point& point, const Tolerances& tolerances)
      : terms_(terms), point_(point), tolerances_(tolerances) {}

  /// Returns whether it has perturbed the limits.
  bool note_step(bool has_moved);
  /// A term that has just left the working set sits on its limit, where it would block the next step.
  void note_leaving(int term);
  /// Restores the true limits. The members are then off them.
  void remove();

 private:
  void perturb(int term);

  Terms& terms_;
  Point& point_;
  const Tolerances& tolerances_;
  std::minstd_rand random_;
  Real size_ = 1e4;  // in tolerances
  int zero_steps_ = 0;
  bool is_active_ = false;
};

}  // namespace l1qp::L1QP_PRECISION
