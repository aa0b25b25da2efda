#pragma once

#include "model/evaluator.hpp"
#include "model/outcome.hpp"

namespace l1qp::L1QP_PRECISION {

/// What a goal starts from. Both points are the goal's own model's, and must outlive the walk.
struct Outset {
  /// Without states, an engine builds a working set at this x.
  const Iterate* guess = nullptr;
  /// A point that is known to satisfy the hard sides. It stands in for a cold start.
  const Iterate* feasible = nullptr;
  /// The most that the violations of the hard sides may add up to, beside what each one is allowed.
  double spare_violation = l1qp::infinity;
};

/// The one judge of what the engines find for a goal, and the keeper of the best of it. It measures as the check does,
/// on the model as it was before any presolve.
class Grade {
 public:
  Grade(const Model& model, const Outset& outset, Evaluator& evaluator, const Options& options)
      : model_(model), outset_(outset), evaluator_(evaluator), options_(options), accuracy_(options) {
    evaluator.forget();
  }

  [[nodiscard]] const Model& model() const { return model_; }
  /// The errors of a point, as multiples of what the check allows.
  [[nodiscard]] Residuals errors(const Iterate& point) const;
  /// Whether a solution or a ray would pass the check with a margin.
  [[nodiscard]] bool accepts(const Outcome& outcome) const;
  /// Whether a warm start is a solution already, to rounding error, and its states are true of it.
  [[nodiscard]] bool recognises(const Outcome& start) const;
  /// Why not.
  [[nodiscard]] std::string fault(const Outcome& outcome) const;
  /// Whether its rounding makes the point useless as a start.
  [[nodiscard]] bool is_too_far(const Iterate& point) const;

  /// Keeps what was not accepted. A solution that is `is_suspect` passes, but any other that does is better.
  void keep(const Outcome& outcome, bool is_suspect);
  void keep(Iterate point) { points_.push_back(std::move(point)); }
  [[nodiscard]] const std::vector<Iterate>& points() const { return points_; }

  /// Whether the hard sides are known to hold somewhere: from the outset, or else from a point that was kept.
  [[nodiscard]] bool was_feasible() const { return outset_.feasible != nullptr || !model_.has_hard_side(); }
  [[nodiscard]] bool is_feasible() const;

  /// Replaces the last engine's outcome, which was not accepted, by the best that there has been.
  void take_best(Outcome& outcome);

 private:
  const Model& model_;
  Outset outset_;
  Evaluator& evaluator_;
  const Options& options_;
  Accuracy accuracy_;
  std::vector<Iterate> points_;
  std::optional<Outcome> passing_;  // without the margin
  double passing_error_ = 1;
  bool has_come_close_ = false;
};

/// Whether the minimiser of a scaled model has large multipliers only because the data were rounded.
bool has_chased_rounding(const Model& scaled, const Iterate& point);

}  // namespace l1qp::L1QP_PRECISION
