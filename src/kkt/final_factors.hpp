#pragma once

#include "kkt/working_set_equations.hpp"

namespace l1qp::L1QP_PRECISION {

/// A change of a model's costs, limits or weights. What is left empty stays as it is.
struct DataChange {
  Vector g{};
  Sides limit{};
  Sides weight{};
};

struct SolutionChange {
  Vector dx;
  Vector du;
};

/// The factors of a solution's working set, whichever engine found it. They are made when first needed, and kept for
/// as long as the working set is the same. Every model given to it must have the same H and A.
class FinalFactors {
 public:
  /// Pivoting is dearer, and is needed unless H is convex and curves in most directions. See ModelVectors for the
  /// stiffness, which may be empty.
  FinalFactors(const Model& model, bool pivots, bool is_independent = true, Vector stiffness = {});

  /// How the solution moves while its working set stays. It is linear in the change, so a unit of that gives the
  /// derivatives. There is no answer if the solution would jump, or the factors would not fit.
  std::optional<SolutionChange> respond(const Model& model, const Iterate& solution, const DataChange& change,
                                        const Options& options, Monitor& monitor);
  /// The same for states that fit the change as they are.
  std::optional<SolutionChange> respond(const Model& model, std::vector<State> states, ModelVectors change,
                                        const Options& options, Monitor& monitor);
  /// The solution for other vectors on the same working set, found from the old one.
  std::optional<Iterate> solve(const Model& model, Iterate solution, ModelVectors vectors, const Options& options,
                               Monitor& monitor);

 private:
  /// Returns the error that refinement leaves, and the one that it started from.
  std::pair<Real, Real> refine(const Model& model, Iterate first, ModelVectors vectors, const Options& options,
                               Monitor& monitor);

  WorkingSetEquations equations_;
  Vector stiffness_;
};

}  // namespace l1qp::L1QP_PRECISION
