#pragma once

#include "block/block_pivoting.hpp"
#include "dual/dense_levels.hpp"
#include "engines/engine.hpp"
#include "interior/interior_start.hpp"
#include "precond/preconditioning.hpp"

namespace l1qp::L1QP_PRECISION {

/// With many rows it generates them. Otherwise it allocates nothing after its first run.
class DenseDualEngine final : public Engine {
 public:
  /// Returns whether H is definite by a safe margin.
  bool factorize(const Model& model, Monitor& monitor);
  [[nodiscard]] bool has_factors() const { return method_ && method_->is_usable(); }
  void forget_matrices() override;
  bool can_take(const Task& task) override;
  void run(const Task& task, Outcome& outcome) override;
  /// Goes on through a conflict to the best point, by the problem's priorities and the options' measure. If it ends
  /// `solved`, the levels have the proofs, and the evaluator has the point.
  End run_levels(const Model& model, const Ranking& ranking, const Iterate* start, Evaluator& evaluator,
                 const Options& options, Monitor& monitor);
  [[nodiscard]] const DenseLevels& levels() const { return levels_; }

 private:
  std::optional<DenseDual> method_;
  DenseLevels levels_;
  bool is_stale_ = false;
};

class BlockEngine final : public Engine {
 public:
  void forget_matrices() override { is_stale_ = true; }
  bool can_take(const Task& task) override;
  void run(const Task& task, Outcome& outcome) override;

 private:
  std::optional<BlockPivoting> method_;
  std::optional<BlockPivoting> polisher_;
  std::array<Evaluator, 2> evaluators_;  // for each, on a presolved model: the task's has other sizes
  bool is_stale_ = false;
};

/// It only predicts the working set, so it never ends `solved`.
class InteriorEngine final : public Engine {
 public:
  bool can_take(const Task& task) override;
  void run(const Task& task, Outcome& outcome) override;

 private:
  InteriorMemory memory_;
};

/// The penalty method's loop, or the two-phase method that the options name. From a solution it makes only a crossover.
class WorkingSetEngine final : public Engine {
 public:
  [[nodiscard]] bool has_factors() const { return preconditioning_.has_value(); }
  void forget_matrices() override { preconditioning_.reset(); }
  void run(const Task& task, Outcome& outcome) override;

 private:
  Outcome minimize(const Task& task, const Iterate& start);

  std::optional<Preconditioning> preconditioning_;
  int version_ = 0;  // of the presolved model that it belongs to
};

/// Finds an independent working set for a solution, without factors that involve H.
Outcome cross_over(const Model& model, const Iterate& solution, const Options& options, Monitor& monitor);

/// It starts from the best of the points that the grade has kept.
class ProximalEngine final : public Engine {
 public:
  bool can_take(const Task& task) override;
  void run(const Task& task, Outcome& outcome) override;
};

struct Engines {
  Engine& operator[](SolveStep::Engine name) {
    switch (name) {
      case SolveStep::Engine::dense_dual:
        return dense_dual;
      case SolveStep::Engine::block_pivoting:
        return block;
      case SolveStep::Engine::interior:
        return interior;
      case SolveStep::Engine::proximal:
        return proximal;
      default:
        return working_set;
    }
  }

  DenseDualEngine dense_dual;
  BlockEngine block;
  InteriorEngine interior;
  WorkingSetEngine working_set;
  ProximalEngine proximal;
};

}  // namespace l1qp::L1QP_PRECISION
