#pragma once

#include <functional>

#include "active_set/terms.hpp"
#include "active_set/tolerances.hpp"

namespace l1qp::L1QP_PRECISION {

/// Protects against cycling. When steps of zero length keep coming, the limits that cause them move outwards by small
/// random amounts, from a fixed seed. Only terms outside the working set move, so x stays where it is.
class Perturbation {
 public:
  /// `size` is that of the first amounts, in tolerances. `on_satisfied` is told of each term that was violated by
  /// nothing, and no longer is.
  Perturbation(Terms& terms, const Vector& values, const Tolerances& tolerances, Real size,
               std::function<void(int)> on_satisfied)
      : terms_(terms), values_(values), tolerances_(tolerances), on_satisfied_(std::move(on_satisfied)), size_(size) {}

  /// Returns whether it has perturbed the limits.
  bool note_step(bool has_moved);
  /// A term that has just left the working set sits on its limit, where it would block the next step.
  void note_leaving(int term);
  /// Restores the true limits, and returns whether they had moved. The members are then off them.
  bool remove();

 private:
  void perturb(int term);

  Terms& terms_;
  const Vector& values_;
  const Tolerances& tolerances_;
  std::function<void(int)> on_satisfied_;
  std::minstd_rand random_;
  Real size_;
  int zero_steps_ = 0;
  bool is_active_ = false;
};

}  // namespace l1qp::L1QP_PRECISION
