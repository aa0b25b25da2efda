#pragma once

#include "model/accuracy.hpp"
#include "preprocess/presolve.hpp"

namespace l1qp::L1QP_PRECISION {

/// Grades the outcome of a method as the check would, on the data as they were before the presolve. If the method broke
/// down, or chased rounding errors in the data, it recovers from the best point so far.
class Safeguard {
 public:
  Safeguard(const Model& model, bool is_convex, const Presolve& presolve, double spare_violation,
            const Options& options, Monitor& monitor)
      : model_(model),
        is_convex_(is_convex),
        presolve_(presolve),
        spare_violation_(spare_violation),
        options_(options),
        accuracy_(options),
        monitor_(monitor) {}

  /// Takes presolved points: the method's, its start, and one that is known to be feasible. The result is postsolved.
  Outcome secure(Outcome outcome, const std::optional<Iterate>& start, const std::optional<Iterate>& feasible);

  /// Whether a presolved minimiser has large multipliers only because the data were rounded.
  [[nodiscard]] bool has_chased_rounding(const Iterate& presolved) const;
  /// Whether a postsolved outcome would pass the check with a margin.
  [[nodiscard]] bool is_sound(const Outcome& restored) const;

 private:
  [[nodiscard]] Residuals grade(const Iterate& presolved) const { return errors_at(presolve_.restore(presolved)); }
  [[nodiscard]] Residuals errors_at(const Iterate& point) const;
  [[nodiscard]] Iterate best_start(const std::vector<const Iterate*>& points) const;

  const Model& model_;
  bool is_convex_;
  const Presolve& presolve_;
  double spare_violation_;
  const Options& options_;
  Accuracy accuracy_;
  Monitor& monitor_;
};

}  // namespace l1qp::L1QP_PRECISION
