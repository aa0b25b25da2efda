#pragma once

#include "model/constraints.hpp"

namespace l1qp {

/// The weighted sum of a problem's squared violations, as a QP with a slack for each side that may be violated.
class SquaredViolation {
 public:
  /// The problem's own objective is ignored.
  explicit SquaredViolation(const Problem& problem);

  [[nodiscard]] const Problem& problem() const { return with_slacks_; }
  /// Those of a solution, by the terms of the problem given. That of a violated side is its violation times its weight.
  [[nodiscard]] Vector multipliers(const Result& solution) const;
  /// The solution that a point and such multipliers stand for. A violation is taken from its multiplier where the two
  /// differ by less than the term's error.
  [[nodiscard]] Result solution(const Vector& x, const Vector& u, const Vector& errors) const;

 private:
  /// It is added to its term. With a sign it serves only the lower side, or only the upper one.
  struct Slack {
    int term;
    int sign;
    Real weight;
  };

  Model model_;
  std::vector<Slack> slacks_;
  std::vector<int> row_of_;  // each term's row, or -1 for a bound that stays one
  Problem with_slacks_;
};

}  // namespace l1qp
