#pragma once

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// Says when block steps have stopped paying. Work is counted in steps on the whole matrix, each of which costs about
/// as much as an interior step; and the interior engine, which would follow, needs some fifteen of those.
class Patience {
 public:
  /// An interior point's prediction is all but right, or else degenerate.
  explicit Patience(bool is_polishing) : is_polishing_(is_polishing) {}
  [[nodiscard]] bool is_setback(int contradictions) const { return last_ > 0 && contradictions >= last_; }
  /// The work so far still counts.
  void begin_anew() { least_ = l1qp::infinity; }

  bool allows_more(int contradictions, double cost, bool is_overdetermined) {
    if (is_polishing_) {
      const bool has_gained = contradictions < std::exchange(least_, contradictions);
      return !is_overdetermined && has_gained && ++work_ < most_polishing_steps;
    }
    const double work = std::max(cost, least_work);
    const bool has_gained = contradictions < gain * least_;
    // A step that gains on the last one, but not on the best, is half idle.
    idle_work_ = has_gained ? 0 : idle_work_ + (contradictions < last_ ? work / 2 : work);
    last_ = contradictions;
    if (has_gained) least_ = contradictions;
    work_ += work;
    if (is_overdetermined && !has_gained) blind_work_ += contradictions > least_ ? 2 * cost : cost;
    return idle_work_ < most_idle_work && work_ < most_work && blind_work_ < most_blind_work;
  }

 private:
  /// As much as the interior engine would take, so that a failure at worst doubles the time.
  static constexpr double most_work = 16;
  /// At any slower rate, that much work would not clear even a few dozen contradictions.
  static constexpr double gain = 0.8;
  /// Two whole steps without a gain can be an overshoot and its correction; a third is a cycle.
  static constexpr double most_idle_work = 2.5;
  /// A working set whose equations have no solution gives multipliers that say little about the next, so one whole step
  /// from there is a guess, and a second is not made.
  static constexpr double most_blind_work = 1.5;
  /// However small the matrix, a step makes its passes over all terms.
  static constexpr double least_work = 0.15;
  /// The working-set loop would finish from the prediction for about so many factorizations.
  static constexpr double most_polishing_steps = 5;

  bool is_polishing_;
  int last_ = 0;
  double least_ = l1qp::infinity;
  double idle_work_ = 0;
  double work_ = 0;
  double blind_work_ = 0;
};

/// Full steps overshoot where the limits are narrow beside them, and the working sets then swing to and fro. Proximal
/// terms on x and u shorten the steps. They come in once, at the first trouble, and fade from there.
struct Damping {
  /// Returns whether it has just come in.
  bool advance(bool is_needed, bool has_settled) {
    constexpr Real fading = Real(0.55);  // it is gone in sixteen steps, as Patience is
    weight = has_settled || weight < noise::estimate ? 0 : fading * weight;
    if (!is_needed || std::exchange(is_spent, true)) return false;
    weight = 1;
    return true;
  }

  Real weight = 0;
  bool is_spent = false;
};

}  // namespace l1qp::L1QP_PRECISION
