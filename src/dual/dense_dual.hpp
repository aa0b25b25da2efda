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
/// contradicts its state, and leaves when its multiplier reaches an end. A violated term with a square weight is a
/// member too, which gives way in proportion to its multiplier. After the first solve it allocates nothing.
class DenseDual {
 public:
  explicit DenseDual(const Model& model);
  /// For other entries in H and A. The sizes must stay.
  void factorize(const Model& model);

  /// Whether H is definite by a safe margin. Nothing else may be called if not.
  [[nodiscard]] bool is_usable() const { return hessian_.size() == hessian_.capacity(); }
  /// The model must have the first one's H and A. It gives up if the steps do not end. On a face, which has no
  /// interior, an equation of the warm start that depends on the others is taken to hold, and is left `between`; and a
  /// term may be missed by the error in the face's limits, as a share of x.
  End solve(const Model& model, const Iterate* warm, const Options& options, Monitor& monitor,
            std::optional<Real> face_error = {});
  /// How the solution's multipliers change as all the finite weights grow alike. Returns false if x changes too.
  bool find_rates(Vector& du);
  /// Changes the members' entries of u so that it exerts as little force as it can.
  void balance(Vector& u);
  /// Clears the errors in the members' equations alone, which large multipliers leave.
  void tighten();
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

  /// How far a violated term moves for each unit of its multiplier beyond its weight; zero without a square weight.
  [[nodiscard]] Real give_in(int term, State state) const {
    if (!is_violated(state) || !model_->has_squares()) return 0;
    const Real square = model_->square[side_of(state, 0)][term];
    return square > 0 ? 1 / square : 0;
  }
  [[nodiscard]] Interval interval(int term) const {
    const Interval ends = multiplier_interval(model_->weight, term, iterate_.states[term]);
    if (give_[term] == 0) return ends;
    return iterate_.states[term] == State::below ? Interval{ends.least, infinity} : Interval{-infinity, ends.most};
  }
  /// Where a member's equation puts it, with this multiplier.
  [[nodiscard]] Real aim(int term, Real multiplier) const {
    const State state = iterate_.states[term];
    if (give_[term] == 0) return model_->limit[side_of(state)][term];
    const Real weight = multiplier_interval(model_->weight, term, state).least;
    return model_->limit[side_of(state, 0)][term] - give_[term] * (multiplier - weight);
  }
  void find_values(Real* force) const;
  const Real* response(int term);
  void add_response(int term, Real multiple, Vector& values) {
    add_multiple(response(term), multiple, model_->terms(), values.data());
  }

  void set_state(int term, State state);
  void make_room_for_squares();
  void adopt(const Iterate* warm, bool implies_equations);
  void correct(const Evaluation& errors);
  void close_gaps(const Vector& values);
  void aim_at_limits();
  [[nodiscard]] DualStep ratio_test(Real horizon) const;
  void step_to(const DualStep& step);
  void locate();
  [[nodiscard]] Newcomer price(Real feasibility_tolerance, Real face_error);
  bool append(int term);
  bool append_equation(int term);
  void find_pull(const Vector& u);
  bool join(const Newcomer& newcomer);
  void remove(int position);
  void report(Real step, Monitor& monitor);

  const Model* model_;
  Equilibration units_;
  bool is_full_ = false;  // A is, or fairly
  Matrix full_A_;         // if so
  SparseMatrix rows_;     // A', if not
  Vector term_size_;      // the 1-norm of each row of C; huge for an empty one, which no step can move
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
  Vector give_;                       // of each member; zero for any other term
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
