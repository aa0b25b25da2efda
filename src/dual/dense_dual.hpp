#pragma once

#include "active_set/dual_ratio_test.hpp"
#include "linalg/dense/dense_cholesky.hpp"
#include "model/evaluator.hpp"
#include "model/outcome.hpp"
#include "model/term_rules.hpp"

namespace l1qp::L1QP_PRECISION {

/// The dense dual active-set method: Goldfarb and Idnani's in the form of Cholesky factors of C H^-1 C', with weights.
/// It takes a small model with a positive definite H. Hx + g = C'u holds throughout,
/// with each multiplier in the interval that its weights give it. A term joins the working set when its value
/// contradicts its state, and leaves when its multiplier reaches an end. Only the constructor allocates.
class DenseDual {
 public:
  explicit DenseDual(const Model& model);

  /// Whether H is definite by a safe margin. Nothing else may be called if not.
  [[nodiscard]] bool is_usable() const { return hessian_.size() == step_.size() - 1; }
  /// The model must have the first one's H and A. It gives up if the steps do not end.
  End solve(const Model& model, const Iterate* warm, const Options& options, Monitor& monitor);
  /// Refines the solution. Returns whether that leaves only rounding errors.
  bool refine(Evaluator& evaluator, Monitor& monitor);

  [[nodiscard]] const Iterate& iterate() const { return iterate_; }
  /// The same between two steps, when x is not up to date.
  [[nodiscard]] Iterate current_iterate();

 private:
  /// A term, the limit that it should go to, and which way its multiplier must move for that.
  struct Newcomer {
    int term = -1;
    Side side = Side::lower;
    Real sign = 0;
  };

  [[nodiscard]] Interval interval(int term) const {
    return multiplier_interval(model_->weight, term, iterate_.states[term]);
  }
  [[nodiscard]] Real limit(int term) const { return model_->limit[side_of(iterate_.states[term])][term]; }
  void find_values(Real* force) const;
  const Real* response(int term);
  void add_response(int term, Real multiple, Vector& values) {
    add_multiple(response(term), multiple, model_->terms(), values.data());
  }

  void set_state(int term, State state);
  void adopt(const Iterate* warm);
  void correct(const Evaluation& errors);
  void aim_at_limits();
  [[nodiscard]] DualStep ratio_test(Real horizon) const;
  void step_to(const DualStep& step);
  void locate();
  [[nodiscard]] Newcomer price(Real feasibility_tolerance);
  bool append(int term);
  bool join(const Newcomer& newcomer);
  void remove(int position);
  void report(Real step, Monitor& monitor);

  const Model* model_;
  SparseMatrix rows_;  // A'
  Matrix full_A_;      // if A is fairly full
  Vector term_size_;   // the 1-norm of each row of C; huge for an empty one, which no step can move
  Vector inverse_size_;
  DenseCholesky hessian_;
  Matrix responses_;        // some columns of C H^-1 C', each found when it is first needed
  std::vector<int> slot_;   // of each term's column, or -1
  std::vector<int> owner_;  // of each slot, or -1
  int next_slot_ = 0;

  Iterate iterate_;
  std::vector<int> members_;
  std::vector<int> placed_;  // the terms that a start does not leave between their limits
  Flags is_member_;
  std::optional<Constraint> joined_;  // in this iteration
  std::optional<Constraint> left_;
  DenseCholesky gram_;  // of the members' part of the responses
  int removals_ = 0;    // since it was built

  Vector base_;  // the values without the members' pull
  Vector values_;
  Sides range_;  // of the values that agree with each term's state
  Vector score_;
  Vector step_;  // of the members' multipliers
};

}  // namespace l1qp::L1QP_PRECISION
