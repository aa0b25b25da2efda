#pragma once

#include "check/level_check.hpp"
#include "engines/engines.hpp"
#include "model/validate.hpp"
#include "solver/conflict_site.hpp"
#include "solver/large_penalty.hpp"
#include "solver/plan.hpp"
#include "solver/warm_start.hpp"

namespace l1qp::L1QP_PRECISION {

inline const Iterate* or_null(const std::optional<Iterate>& point) { return point ? &*point : nullptr; }

inline bool is_ranked(const Problem& problem, const Options& options) {
  return options.measure == Measure::squares || (options.measure == Measure::sum && has_priorities(problem));
}

/// Whole solves of a valid problem, up to the checked result. Between them its vectors, rho and the limits on work may
/// change, and after `forget_matrices` the entries of H and A; anything else needs a new Driver. solve.cpp says
/// which file has what.
class Driver {
 public:
  Driver() = default;
  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;

  /// `warm` is replaced by where the solve ended. `result` is overwritten, so that its memory can be used again.
  void solve(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor, Result& result);
  void forget_matrices();

 private:
  /// What one goal keeps for the next solve.
  struct Workspace {
    Presolver presolver;
    Engines engines;
    Iterate start;
    std::unique_ptr<RegularizedKkt> analysis;  ///< See Task.
  };
  /// What the goals of one solve share.
  struct Context {
    const Options& options;
    Monitor& monitor;
    const WarmStart& warm;
    ProblemShape shape;
    bool is_warm = false;
    bool is_in_doubt = false;          ///< The large penalty has failed from the last solve's point.
    const Problem* problem = nullptr;  ///< For its priorities; null for a model that is not the user's.
    bool conflict_has_moved = false;   ///< See History.
  };

  const Model& build_model(const Problem& problem, const Options& options, Monitor& monitor);
  ProblemShape find_shape(const Problem& problem, bool is_warm, const Options& options, Monitor& monitor);

  void pursue_goals(const Model& model, Context& context, Outcome& outcome);
  void confirm_feasibility(const Model& model, Context& context, Outcome& outcome);
  bool try_parts(const Model& model, const Model& violation, ConflictSite& site, Context& context, Outcome& outcome);
  static Outcome solve_linear(Goal goal, const Model& model, Context& context);
  static Outcome minimize_violation_of_part(const Model& violation, const Flags& has_row, Context& context);
  Outcome minimize_violation(const Model& violation, const std::optional<Iterate>& guess, Context& context);
  Outcome resume(Goal goal, const Model& model, const Outcome& attempt, const Iterate& feasible, Context& context);
  static Vector find_ray(const Model& model, Context& context);
  Outcome find_best_point(const Model& model, const Model& violation, Outcome least, Context& context);
  bool try_levels(const Model& model, const Iterate* guess, Context& context, Outcome& outcome);
  void write_levels(Result& result, const Options& options) const;
  bool try_large_penalty(const Model& model, Context& context, Outcome& outcome);
  void try_exact_penalty(const Model& model, Context& context, Outcome& outcome);

  void walk(Goal goal, const Model& model, const Outset& outset, Context& context, Outcome& outcome);
  Workspace& workspace(Goal goal);

  std::unique_ptr<Model> model_;
  std::optional<bool> is_convex_;
  std::optional<Vector> raise_;  // of the diagonal of the model's H, if that is convex but for rounding
  std::array<std::unique_ptr<Workspace>, 7> workspaces_;  // by goal
  bool has_solved_ = false;
  bool has_new_matrices_ = false;
  LargePenalty large_penalty_;
  Ranking ranking_;
  LevelCheck level_check_;
  Evaluator evaluator_;
  Outcome outcome_;
};

/// What the solves of one problem keep between them.
struct Drivers {
  Driver main;
  Driver composite;  ///< For the composite objective of elastic mode.

  void forget_matrices() {
    main.forget_matrices();
    composite.forget_matrices();
  }
};

}  // namespace l1qp::L1QP_PRECISION
