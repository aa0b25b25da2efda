#pragma once

#include "relaxation/subsolver.hpp"

namespace l1qp {

/// A problem whose crossed limits are parted: each such term keeps its lower side, and a new row takes its upper one.
class SplitProblem {
 public:
  /// It must be valid but for those limits, and outlive this.
  explicit SplitProblem(const Problem& problem, Mode mode = Mode::qp, ByKind rho = {});

  [[nodiscard]] const Problem& problem() const { return split_; }

  /// To the user's terms, and from them.
  [[nodiscard]] Constraint joined(Constraint constraint) const;
  [[nodiscard]] Result joined(Result result) const;
  [[nodiscard]] Constraint split(Constraint constraint) const;
  [[nodiscard]] Result split(Result result) const;

 private:
  const Problem& given_;
  Problem split_;
  int rows_;                       // of the user's
  std::vector<Constraint> moved_;  // the side that each new row holds, in order
};

/// `solve`, for a problem whose limits cross.
Result solve_crossed(const Problem& problem, const Options& options, MakeSubsolver make);

/// For the callers whose default is that crossed limits are a conflict.
Options admitting_crossed_limits(Options options, const Problem& problem);

}  // namespace l1qp
