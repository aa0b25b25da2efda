#pragma once

#include "engines/engine.hpp"
#include "solver/cost_model.hpp"

namespace l1qp::L1QP_PRECISION {

/// All that the plan knows of a problem.
struct ProblemShape {
  explicit ProblemShape(const Model& model);

  CostModel cost;
  bool is_explicit;             ///< H is not known by its products alone.
  int free_variables = 0;       ///< Those that are not fixed.
  bool has_inequality = false;  ///< Without one the working set is known, and there is nothing to predict.
  bool has_curvature = false;   ///< See BlockPivoting::suits.
  int equations = 0;
  bool has_squares;
  bool matrices_change = false;  ///< They did before this solve, so no factors are kept.
  bool is_convex = false;
  bool is_definite = false;  ///< It is found out only where `prefers_dense_dual`.
};

/// What the last solve and the earlier goals have left.
struct History {
  bool has_point = false;
  bool has_working_set = false;
  bool knows_feasible = false;
  bool was_infeasible = false;
  bool conflict_has_moved = false;  ///< The last solve's certificate no longer stands.
  bool dense_dual_has_factors = false;
  bool loop_has_factors = false;
  bool is_ranked = false;  ///< The problem has priorities, or its measure is the squares.
};

/// The kind of point that is in hand between two steps. They are bits, so that a step can name those that it takes.
enum Footing : unsigned {
  from_lost = 1,        ///< There is none, or an engine has given up from it.
  from_near = 2,        ///< A warm start, or an engine's point.
  from_predicted = 4,   ///< By the interior engine, at the present level.
  from_degenerate = 8,  ///< A solution at that level, whose working set is dependent.
  from_rough = 16,      ///< No working set would hold from it.
  from_deferred = 32,   ///< There is none, and the interior engine has given way to the dual simplex method.
};

struct PlanStep {
  SolveStep::Engine engine{};
  Level level = Level::none;
  unsigned footings = 0;             ///< From any other, the step is passed over.
  std::int64_t patience = no_limit;  ///< Iterations.
  /// For a step that goes on to the best point: by the goal `penalty`, with a plan of its own, or by levels.
  enum class Through { nothing, large_penalty, levels } through = Through::nothing;
  Simplex simplex = Simplex::unused;
};

/// The steps, in the order in which they are tried. It lives on the stack, so that a small re-solve allocates nothing.
class Plan {
 public:
  void add(const PlanStep& step) { steps_.at(size_++) = step; }
  [[nodiscard]] const PlanStep* begin() const { return steps_.data(); }
  [[nodiscard]] const PlanStep* end() const { return steps_.data() + size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }

  bool presolves = false;

 private:
  std::array<PlanStep, 20> steps_;
  std::size_t size_ = 0;
};

inline bool has_choice_of_engines(const Options& options) {
  return options.method == Method::penalty && options.start == Start::automatic;
}

/// Only an option that an engine cannot honour keeps it out of the plan.
Plan make_plan(Goal goal, const ProblemShape& shape, const History& history, const Options& options);

/// Whether the plan would begin with the dense dual engine, if H were definite.
bool prefers_dense_dual(const ProblemShape& shape, bool is_warm, const Options& options);

/// Whether a conflict is first sought in a part of the model.
bool prefers_parts(const ProblemShape& shape, bool is_warm, const Options& options);

/// Whether a ray is sought by a linear program of its own, once interior steps have diverged on a feasible model.
bool prefers_ray_goal(const ProblemShape& shape, const Options& options);

/// Whether a first solve asks the grade about its warm start, before any engine makes factors to find the same.
bool prefers_grading_the_start(const ProblemShape& shape, const Options& options);

/// The result's `strategy`, once this step has begun.
Strategy strategy_after(std::optional<Strategy> before, const PlanStep& step, bool is_warm);

}  // namespace l1qp::L1QP_PRECISION
