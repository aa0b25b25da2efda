#pragma once

#include "check/grade.hpp"
#include "kkt/regularized_kkt.hpp"
#include "preprocess/presolver.hpp"

namespace l1qp::L1QP_PRECISION {

/// A linear program whose interior factors fill in is often far quicker by the dual simplex method, and sometimes far
/// slower. This is what a step has to do with that method.
enum class Simplex {
  unused,
  may_go_first,  ///< The interior engine may give way to it before its first step.
  runs,          ///< The working-set engine begins with it.
};

/// What an engine is given for one run.
struct Task {
  const Model& model;    ///< As presolved.
  const Iterate* start;  ///< In its terms; null for a cold start.
  bool is_convex;
  const Outset& outset;
  Presolver& presolver;
  const Grade& grade;
  Evaluator& evaluator;
  /// The interior engine leaves its analysed matrix here, and block pivoting borrows it. The interior engine of a
  /// re-solve takes it up again.
  std::unique_ptr<RegularizedKkt>& analysis;
  bool is_in_sequence;  ///< Of solves, so that buffers are worth keeping.
  Simplex simplex;
  double simplex_work;  ///< What the interior engine has granted that method, on giving way to it.
  const Options& options;
  Monitor& monitor;
};

/// Improves a point. It neither chooses another engine nor decides whether its answer stands. It may keep factors for
/// the next task, which has the same H and A unless the presolver's version has changed.
class Engine {
 public:
  virtual ~Engine() = default;

  /// The next task has other entries in H or A. The engine keeps what depends only on their patterns.
  virtual void forget_matrices() {}
  /// For what only the presolved model or the start can show; the plan has seen to the rest.
  virtual bool can_take(const Task& /*task*/) { return true; }
  /// A limit is an end like any other, with the point that was reached.
  virtual void run(const Task& task, Outcome& outcome) = 0;
};

}  // namespace l1qp::L1QP_PRECISION
