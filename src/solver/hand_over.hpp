#pragma once

#include "check/grade.hpp"
#include "solver/plan.hpp"

namespace l1qp::L1QP_PRECISION {

/// The point that passes from one step of a plan to the next. No engine's failure takes the warm start away.
class HandOver {
 public:
  /// `memory` serves for a prediction.
  HandOver(const Outset& outset, bool is_in_doubt, Iterate& memory)
      : guess_(outset.guess != nullptr ? outset.guess : outset.feasible),
        footing_(outset.guess != nullptr && !is_in_doubt ? from_near : from_lost),
        presolved_(memory) {}
  HandOver(const HandOver&) = delete;
  HandOver& operator=(const HandOver&) = delete;

  [[nodiscard]] bool suits(const PlanStep& step) const { return (step.footings & footing_) != 0; }
  [[nodiscard]] double simplex_work() const { return simplex_work_; }

  /// In the terms of the presolver's present level; null for a cold start.
  const Iterate* start(Presolver& presolver) {
    if (footing_ == from_predicted || footing_ == from_degenerate) return &presolved_;
    return guess_ == nullptr ? nullptr : &presolver.reduce_start(*guess_);
  }

  /// A prediction is taken as it is; any other point must have been postsolved.
  void take(const Outcome& outcome, const PlanStep& step, const Presolver& presolver) {
    // A prediction goes with the level that has been abandoned, since it is in that level's terms.
    if (step.level == Level::full && presolver.level() != Level::full) {
      footing_ = from_lost;
      return;
    }
    if (outcome.simplex_work > 0) {
      simplex_work_ = outcome.simplex_work;
      footing_ = from_deferred;
      return;
    }
    if (outcome.end != End::near) return give_up(step);
    if (is_prediction(outcome)) {
      presolved_ = outcome.iterate;
      footing_ = presolved_.needs_crossover ? from_degenerate : from_predicted;
      return;
    }
    inherited_ = outcome.iterate;
    guess_ = &inherited_;
    footing_ = outcome.is_rough ? from_rough : from_near;
  }
  /// A prediction outlasts the shortcuts that try to finish it.
  void give_up(const PlanStep& step) {
    if (step.simplex == Simplex::runs && footing_ == from_deferred) return;
    const bool was_shortcut = step.footings == from_predicted || step.footings == from_degenerate;
    presolved_.needs_crossover = false;
    footing_ = was_shortcut ? from_predicted : from_lost;
  }

  static bool is_prediction(const Outcome& outcome) {
    return outcome.end == End::near && outcome.iterate.is_interior && !outcome.is_rough;
  }

 private:
  const Iterate* guess_;
  Footing footing_;
  double simplex_work_ = l1qp::infinity;
  Iterate inherited_;
  Iterate& presolved_;
};

}  // namespace l1qp::L1QP_PRECISION
