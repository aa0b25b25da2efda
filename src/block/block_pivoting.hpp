#pragma once

#include "kkt/working_set_equations.hpp"
#include "model/evaluator.hpp"
#include "model/outcome.hpp"

namespace l1qp::L1QP_PRECISION {

/// Block principal pivoting, which is also known as the primal-dual active-set method, extended to weights. Each step
/// solves the KKT equations of a working set, and then exchanges at once the terms whose values or multipliers
/// contradict their states. Where H has enough curvature it ends in about ten steps, on matrices that are often far
/// smaller than an interior step's. Nothing guarantees that, so it gives up when the contradictions stop thinning out.
///
/// Every model given to it must be convex, and have the same explicit H and the same A.
class BlockPivoting {
 public:
  /// See WorkingSetMatrix.
  explicit BlockPivoting(const Model& model, std::unique_ptr<RegularizedKkt> analysed = nullptr)
      : equations_(model, std::move(analysed)) {}
  BlockPivoting(const BlockPivoting&) = delete;
  BlockPivoting& operator=(const BlockPivoting&) = delete;

  /// Whether the model has enough curvature, or equations in its place, for the steps to be worth a try.
  static bool suits(const Model& model);

  /// It ends `solved` to rounding error, on an independent working set; or `near`, with a good start for a working-set
  /// method; or it gives up. Throws TooMuchFill.
  End solve(const Model& model, const Iterate* warm, Evaluator& evaluator, const Options& options, Monitor& monitor);
  /// For a model with other entries in H and A.
  void renew(const Model& model) { matrix_.renew(model); }

  /// For any model, as the constructor does, but in the memory that it has.
  void adopt(const Model& model, std::unique_ptr<RegularizedKkt> analysed) {
    matrix_.adopt(model, std::move(analysed));
  }
  /// It cannot be used until it has adopted another.
  [[nodiscard]] std::unique_ptr<RegularizedKkt> release_matrix() { return matrix_.release(); }

  [[nodiscard]] const Iterate& iterate() const { return iterate_; }

 private:
  /// A term whose state is contradicted, by how much, and the state that it should have.
  struct Contradiction {
    int term;
    State due;
    Real size;
  };

  [[nodiscard]] Iterate cold_start() const;
  void start_from(const Iterate& warm);
  bool take_step(bool is_polishing, bool is_damped);
  void price(Real value_share, Real multiplier_share);
  void exchange(bool is_overdetermined);
  bool drop_dependent_rows();
  End give_up();
  End conclude(Evaluator& evaluator, bool is_polishing);
  End measure(Evaluator& evaluator, bool is_polishing);
  void report(Monitor& monitor) const;

  const Model* model_ = nullptr;
  WorkingSetEquations equations_;
  WorkingSetMatrix& matrix_ = equations_.matrix;
  Iterate& iterate_ = equations_.iterate;
  std::vector<Contradiction> wrong_;
  Iterate found_;
  Vector idle_;
};

}  // namespace l1qp::L1QP_PRECISION
