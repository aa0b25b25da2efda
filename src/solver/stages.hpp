#pragma once

#include <optional>

#include "model/answer.hpp"
#include "model/monitor.hpp"
#include "penalty/preconditioning.hpp"

namespace l1qp::L1QP_PRECISION {

/// What the stages established about a model.
struct Finding {
  /// With a certificate, the iterate violates least. After `find_least_objective` its multipliers belong to the least
  /// objective among such points, unless the outcome says that this has no minimum or was not reached.
  Answer answer;
  std::optional<Vector> certificate;
  /// With a certificate: the solution of the violation problem, for a later solve to start from.
  std::optional<Iterate> least_violation;
  /// Whether the certificate is about the hard sides alone: those that the user, or mode l1-bounded, made so.
  bool is_hard_conflict = false;
  /// How far the stages went with an infeasible model.
  enum class Depth { first_proof, least_violation, least_objective };
  Depth depth = Depth::least_violation;
};

/// How far the options ask the stages to go.
Finding::Depth wanted_depth(const Options& options);

/// Solutions of a related problem. One of its violation problem says that this one is likely to be infeasible too.
struct WarmStart {
  std::optional<Iterate> solution;
  std::optional<Iterate> least_violation;
  bool is_point_alone = false;  ///< The solution's states were only inferred from its x.
};

/// What the methods keep from one solve to the next, for the stages of one model. Its A must outlive this.
class MethodMemory {
 public:
  explicit MethodMemory(const SparseMatrix& A) : A_(A) {}

  Preconditioning& preconditioning(const Model& stage, const Options& options);

 private:
  const SparseMatrix& A_;
  std::optional<Preconditioning> with_objective_;
  std::optional<Preconditioning> without_objective_;
};

/// Takes a model through as many as it needs of three stages, each a start followed by the method:
///
///  1. the model itself;
///  2. if hard sides stay violated, the violation problem, which finds a feasible point or proves there is none;
///  3. the model again from that point, or the least objective among the points of least violation.
class Stages {
 public:
  Stages(bool is_convex, MethodMemory& memory, const Options& options, Monitor& monitor)
      : is_convex_(is_convex), memory_(memory), options_(options), monitor_(monitor) {}

  /// Ends after stage 2 if the hard sides conflict.
  Finding solve(const Model& model, const WarmStart& warm);
  /// Stage 3 after a conflict that is not among the hard sides alone.
  Finding find_least_objective(const Model& model, Finding conflict, const WarmStart& warm);

 private:
  Finding satisfy_hard_sides(const Model& model, const WarmStart& warm, bool weighs_all_sides);
  /// `feasible`, a point known to be so, is the start only where there would otherwise be a cold one.
  Answer start_and_solve(const Model& model, const std::optional<Iterate>& warm, const Iterate* feasible = nullptr);
  Answer solve_from(const Model& model, const std::optional<Iterate>& warm, const Iterate& feasible);
  std::optional<Finding> first_proof(const Model& model, const Answer& answer) const;
  Answer run_method(const Model& model, const Iterate* guess);
  [[nodiscard]] bool is_convex(const Model& stage) const { return is_convex_ || !stage.has_objective; }
  [[nodiscard]] bool starts_inside(const Model& model) const;

  bool is_convex_;
  MethodMemory& memory_;
  const Options& options_;
  Monitor& monitor_;
  bool gave_up_early_ = false;  // the last interior start did, and is worth repeating if the hard sides can hold
  std::optional<Vector> ray_;   // that the last interior start found, and that only lacks a feasible point
};

}  // namespace l1qp::L1QP_PRECISION
