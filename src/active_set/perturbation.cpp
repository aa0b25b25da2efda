#include "active_set/perturbation.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A few zero steps are the cheapest way through most degenerate points.
constexpr int zero_steps_allowed = 20;
constexpr Real smallest_size = 10;

}  // namespace

bool Perturbation::note_step(bool has_moved) {
  zero_steps_ = has_moved ? 0 : zero_steps_ + 1;
  if (zero_steps_ <= zero_steps_allowed) return false;
  zero_steps_ = 0;
  is_active_ = true;
  for (int term = 0; term < terms_.size(); ++term) perturb(term);
  return true;
}

void Perturbation::note_leaving(int term) {
  if (is_active_) perturb(term);
}

void Perturbation::perturb(int term) {
  if (terms_.is_member(term)) return;
  const Real value = values_[term];
  const Real tolerance = tolerances_.primal()[term];
  for (const Side side : {Side::lower, Side::upper}) {
    if (std::abs(value - terms_.limit(term, side)) > 2 * tolerance) continue;
    terms_.widen(term, side, size_ * tolerance * (1 + random_share(random_)));
  }
  if (!is_violated(terms_.state(term))) return;
  terms_.set_state(term, terms_.locate(term, value, tolerance));
  on_satisfied_(term);
}

bool Perturbation::remove() {
  zero_steps_ = 0;
  if (!std::exchange(is_active_, false)) return false;
  terms_.restore_limits();
  // If it is needed again, it changed the problem too much.
  size_ = std::max(size_ / 10, smallest_size);
  return true;
}

}  // namespace l1qp::L1QP_PRECISION
