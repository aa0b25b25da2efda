#pragma once

#include "dual/long_step.hpp"
#include "dual/steepest_edges.hpp"
#include "model/outcome.hpp"
#include "model/term_rules.hpp"

namespace l1qp::L1QP_PRECISION {

/// The dual active-set method where H is zero. The working set is then a vertex, so LU factors of a basis serve, and an
/// iteration costs only as much as the terms that it changes: this is the dual simplex method, extended to weights.
///
/// It starts from the basis of slacks. A variable whose cost pushes it where it has no limit is held far out there,
/// until its multiplier lets it go.
class DualSimplex {
 public:
  DualSimplex(const Model& model, const Options& options, Monitor& monitor);

  /// It ends `solved`; or `near`, on a feasible vertex from which a few primal steps remain; or with a conflict; or it
  /// gives up, at the latest after so much work, in the units of Basis::work.
  End minimize(double most_work);
  [[nodiscard]] Iterate iterate() const;
  /// After a conflict: the change of the multipliers that nothing blocks.
  [[nodiscard]] const Vector& dual_ray() const { return row_.values; }
  [[nodiscard]] double work() const { return basis_.work() + work_; }

 private:
  enum class Pivoted { done, blocked, inaccurate };

  void perturb_costs();
  void rebuild();
  void find_multipliers();
  /// Returns whether the multiplier is in its interval, or a move to the other limit puts it there.
  bool fit_to_multiplier(int term);
  void place(int term, State state);
  void hold_far_out(int term, Real sign);
  void shift_cost(int term, Real multiplier);
  [[nodiscard]] Real gap(int term) const;
  [[nodiscard]] Real multiplier_excess(int term) const;
  [[nodiscard]] Real range(int term, Real change) const;

  Pivoted pivot(int leaving);
  void list_breakpoints(int leaving, Side side, Real sign);
  void flip_passed_terms();
  void move(const TermVector& motion, Real step);
  std::optional<End> conclude();
  void report();

  const Model& model_;
  Monitor& monitor_;
  SparseOptions settings_;
  Basis basis_;
  SteepestEdges pricing_;
  LongStep long_step_;
  Real primal_tolerance_;
  Real dual_tolerance_;
  Real far_;

  std::vector<State> states_;
  Vector costs_;  // by term, as perturbed and shifted
  Vector values_;
  Vector u_;
  /// For a member, where its multiplier may lie; for a basic term, its value.
  std::vector<Interval> allowed_;
  Vector flip_;  // the move of a member to its other limit, if that is hard; otherwise zero
  TermVector row_;
  TermVector edge_;
  TermVector products_;
  std::vector<int> flipped_;
  Vector amounts_;
  int clean_ups_ = 0;
  double work_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
