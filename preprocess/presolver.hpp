#pragma once

#include "model/outcome.hpp"
#include "preprocess/dependent_equations.hpp"
#include "preprocess/reduction.hpp"
#include "preprocess/scaling.hpp"
#include "preprocess/simplification.hpp"
#include "preprocess/singletons.hpp"
#include "preprocess/square_slacks.hpp"

namespace l1qp::L1QP_PRECISION {

/// How far a model is presolved for an engine. Each level includes those before it.
enum class Level {
  none,
  singletons,  ///< Only the vectors change from one solve to the next, so an engine keeps its factors.
  scaled,      ///< Without the free rows and the fixed variables, and equilibrated.
  full,        ///< With the rules that hold only if the model is feasible.
};

/// Takes a model to a level, and knows the way there and back. Every model given to it must have the same H and A.
class Presolver final : public Postsolve {
 public:
  enum class Finding { ready, pointless, conflict };

  /// It does no work yet. Without `applies_rules` no term is removed that is not free or fixed already.
  void begin(const Model& model, bool applies_rules);
  /// The next model may have other matrices.
  void forget_matrices();
  /// Only the full level can be pointless, or find that the hard sides conflict.
  Finding prepare(Level level, const Options& options, Monitor& monitor);

  /// From now on the full level is pointless.
  void abandon_full_level() {
    finding_ = Finding::pointless;
    level_ = Level::singletons;
  }

  [[nodiscard]] Level level() const { return level_; }
  [[nodiscard]] const Model& model() const;
  /// It changes whenever the scaled model gets other matrices.
  [[nodiscard]] int version() const { return version_; }

  /// See DependentEquations. These are for the last two levels.
  bool set_aside_dependent_equations(Monitor& monitor) { return scaled_->equations.set_aside(scaled_->model, monitor); }
  bool take_back_missed_equations(const Outcome& outcome, const Accuracy& accuracy);

  /// At the full level only x is kept, and need not be as feasible as it was.
  [[nodiscard]] Iterate reduce(const Iterate& iterate) const;
  /// The same in memory of its own, which lasts until the next call.
  const Iterate& reduce_start(const Iterate& start) { return reduce(start, whole_start_, reduced_start_); }
  /// Gives an engine's iterate memory of the present level's sizes, if an earlier solve has left some.
  void lend_memory(Iterate& iterate);
  [[nodiscard]] Iterate restore(Iterate iterate) const override;
  [[nodiscard]] Constraint restore(Constraint constraint) const override;
  /// There must be no ray at the full level.
  void restore(Outcome& outcome) const;

 private:
  struct Scaled {
    Scaled(const Model& from, const ScaleOptions& options)
        : reduction(from), model(reduction.reduced_model()), scaling(model, options) {}

    Reduction reduction;
    Model model;
    Scaling scaling;
    DependentEquations equations;
  };

  const Iterate& reduce(const Iterate& iterate, Iterate& whole, Iterate& reduced) const;
  [[nodiscard]] Iterate& spare_for(const Model& model) const;
  bool refit(const Options& options);
  void remove_singletons(const Options& options, Monitor& monitor);
  Finding simplify(const Options& options, Monitor& monitor);
  void scale(Level level, const Options& options, Monitor& monitor);

  const Model* given_ = nullptr;
  bool applies_rules_ = false;
  Level level_ = Level::none;
  bool has_singletons_ = false;
  std::optional<Finding> finding_;  // of the full level
  SquareSlacks squares_;
  Singletons singletons_;
  std::unique_ptr<const Simplification> simplification_;
  std::optional<Scaled> scaled_;
  Level scaled_for_ = Level::none;
  bool has_new_matrices_ = false;                                       // since the model was scaled
  std::optional<std::pair<Eigen::Index, Eigen::Index>> pointless_for_;  // the entries of A, and the equations
  int version_ = 0;
  Iterate whole_start_;
  Iterate reduced_start_;
  mutable std::array<Iterate, 2> spares_;  // of the sizes that an engine's iterate does not have at present
};

}  // namespace l1qp::L1QP_PRECISION
