#pragma once

#include "model/evaluation.hpp"
#include "model/monitor.hpp"
#include "precond/dense_cholesky.hpp"

namespace l1qp::L1QP_PRECISION {

/// The penalty method by dual steps alone, for a small model with a positive definite H. Hx + g = C'u holds throughout,
/// with each multiplier in the interval that its weights give it. A term joins the working set when its value
/// contradicts its state, and leaves when its multiplier reaches an end. Only the constructor allocates.
class DenseDual {
 public:
  /// The model must outlive this. Its vectors may change between solves.
  explicit DenseDual(const Model& model);

  /// Whether H is definite by a safe margin. Nothing else may be called if not.
  [[nodiscard]] bool is_usable() const { return hessian_.size() == model_.n(); }
  /// Returns false if the hard sides seem to conflict, or the steps do not end.
  bool solve(const std::optional<Iterate>& warm, Real feasibility_tolerance, Monitor& monitor);
  /// Corrects the solution for the errors that its evaluation shows.
  void refine(const Evaluation& errors);

  [[nodiscard]] const Iterate& iterate() const { return iterate_; }

 private:
  struct Interval {
    Real least;
    Real most;
  };
  /// Where a step of the multipliers ends: at a member's position, or at none.
  struct Block {
    int position;
    Real length;
  };
  /// A term, the limit that it should go to, and which way its multiplier must move for that.
  struct Newcomer {
    int term = -1;
    Side side = Side::lower;
    Real sign = 0;
  };

  [[nodiscard]] Interval interval(int term) const;
  [[nodiscard]] State on_limit(int term, Side side) const;
  [[nodiscard]] Real limit(int term) const { return model_.limit[side_of(iterate_.states[term])][term]; }
  void find_values(Real* force) const;
  const Real* response(int term);
  void add_response(int term, Real multiple, Vector& values) {
    add_multiple(response(term), multiple, model_.terms(), values.data());
  }

  [[nodiscard]] State fitted(int term, State state, Real multiplier) const;
  void set_state(int term, State state);
  void adopt(const std::optional<Iterate>& warm);
  void aim_at_limits();
  [[nodiscard]] Block first_block(Real longest) const;
  void step_to(const Block& block);
  void locate();
  [[nodiscard]] Newcomer price(Real feasibility_tolerance);
  bool append(int term);
  bool join(const Newcomer& newcomer);
  void remove(int position);

  const Model& model_;
  SparseMatrix rows_;  // A'
  Vector term_size_;   // the 1-norm of each row of C; huge for an empty one, which no step can move
  Vector inverse_size_;
  DenseCholesky hessian_;
  Matrix responses_;  // C H^-1 C', each column found when it is first needed
  Flags has_response_;

  Iterate iterate_;
  std::vector<int> members_;
  std::vector<int> placed_;  // the terms that a start does not leave between their limits
  Flags is_member_;
  DenseCholesky gram_;  // of the members' part of the responses
  int removals_ = 0;    // since it was built

  Vector base_;  // the values without the members' pull
  Vector values_;
  Sides range_;  // of the values that agree with each term's state
  Vector score_;
  Vector step_;  // of the members' multipliers
};

}  // namespace l1qp::L1QP_PRECISION
