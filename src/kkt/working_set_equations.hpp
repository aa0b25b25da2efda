#pragma once

#include "kkt/working_set_matrix.hpp"

namespace l1qp::L1QP_PRECISION {

/// The vectors of a model, or changes of them. The solution on a working set is linear in these.
struct ModelVectors {
  const Vector* g;
  const Sides* limit;
  const Sides* weight;
  /// If set, a term with a positive entry is a spring: its multiplier is that times (its lower limit - its value). Such
  /// a row has the state of a member, and such a variable that of a free one.
  const Vector* stiffness = nullptr;

  static ModelVectors of(const Model& model) { return {&model.g, &model.limit, &model.weight}; }
};

/// A point, and Newton steps that take it to the solution of a working set's KKT equations: Hx + g = C'u, with each
/// member on its limit, and each other multiplier what its state says.
class WorkingSetEquations {
 public:
  /// See WorkingSetMatrix.
  WorkingSetEquations(const Model& model, std::unique_ptr<RegularizedKkt> analysed)
      : matrix(model, std::move(analysed)) {}

  /// From `iterate` as it is. H and A are the model's. It and the vectors must last until the next call.
  void start(const Model& model, ModelVectors vectors);

  /// Gives x and u what the states say. The members' multipliers usually start from zero, since those of a dependent
  /// working set are huge, and would spoil the next solve.
  void place_point(bool keeps_multipliers, bool keeps_within_bounds);
  /// A Newton step, with the factors that `matrix` has. Returns the error that it leaves, in the units of `scale`.
  Real correct();
  /// Such steps, down to the level of rounding. Returns the same.
  Real refine();
  /// The same for a model without H, where the equations of x and of u are apart. A slope that no multipliers can take
  /// up then leaves x where it is; `refine` would slide it along that slope, by far even if it is slight.
  Real refine_apart();
  /// Follows a change of the rows' multipliers.
  void balance();

  /// Cx
  [[nodiscard]] const Vector& values() const { return values_; }
  /// What the equations are missed by, in the units of `scale`.
  [[nodiscard]] Real error() const;
  /// The size of x and of the gradient, in the units of the matrix's norms.
  [[nodiscard]] Real scale() const;

  WorkingSetMatrix matrix;
  Iterate iterate;

 private:
  [[nodiscard]] Real slope() const;
  [[nodiscard]] Real gap() const;
  void move();
  void refresh();

  const Model* model_ = nullptr;
  ModelVectors vectors_{};
  Vector gradient_;
  Vector values_;
  Real largest_move_ = 0;  // since those two were computed afresh
  Vector residual_;
  Vector gaps_;
  Vector dx_;
  Vector dy_;
};

}  // namespace l1qp::L1QP_PRECISION
