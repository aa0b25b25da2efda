#pragma once

#include "block/regularized_kkt.hpp"

namespace l1qp::L1QP_PRECISION {

/// Block principal pivoting, which is also known as the primal-dual active-set method, extended to weights. Each step
/// solves the KKT equations of a working set, and then exchanges at once the terms whose values or multipliers
/// contradict their states. Where H has enough curvature it ends in about ten steps, on matrices that are often far
/// smaller than an interior step's. Nothing guarantees that, so it gives up when the contradictions stop thinning out.
///
/// Every model given to it must be convex, and have the same explicit H and the same A.
class BlockPivoting {
 public:
  enum class End {
    solved,      ///< To rounding error, on an independent working set.
    degenerate,  ///< The same, but many members depend on the others.
    near,        ///< The iterate is a good start for a working-set method.
    lost,
  };

  /// See RegularizedKkt.
  explicit BlockPivoting(const Model& model, std::unique_ptr<QuasiDefiniteSystem> analysed = nullptr)
      : kkt_(model, std::move(analysed)) {}

  /// Whether the model has enough curvature, or equations in its place, for the steps to be worth a try.
  static bool suits(const Model& model);

  End solve(const Model& model, const std::optional<Iterate>& warm, const Options& options, Monitor& monitor);
  /// The solution of the KKT equations for the states of `start`, whatever contradicts them. Throws TooMuchFill.
  const Iterate& solve_on(const Model& model, const Iterate& start, const Options& options, Monitor& monitor);
  [[nodiscard]] const Iterate& iterate() const { return iterate_; }
  void expect_independent_rows() { kkt_.expect_independent_rows(); }

 private:
  /// A term whose state is contradicted, by how much, and the state that it should have.
  struct Contradiction {
    int term;
    State due;
    Real size;
  };

  void choose_first_states();
  void adopt(const Iterate& warm);
  bool take_step(bool is_polishing, bool is_damped);
  void place_point(bool keeps_multipliers, bool keeps_within_bounds);
  void move(const Vector& dx);
  void refresh();
  void balance();
  Real correct();
  void refine();
  void price(Real share);
  void exchange(bool is_overdetermined);
  bool drop_dependent_rows();
  End give_up();
  End conclude(const Options& options);
  End grade(const Options& options);
  void report(Monitor& monitor) const;
  [[nodiscard]] Real scale() const;

  const Model* model_ = nullptr;
  RegularizedKkt kkt_;
  Iterate iterate_;
  Vector gradient_;
  Vector values_;
  Real largest_move_ = 0;  // since those two were computed afresh
  Vector residual_;
  Vector gaps_;
  Vector dx_;
  Vector dy_;
  std::vector<Contradiction> wrong_;
};

}  // namespace l1qp::L1QP_PRECISION
