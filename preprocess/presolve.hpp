#pragma once

#include "model/constraints.hpp"
#include "model/outcome.hpp"
#include "preprocess/dependent_equations.hpp"
#include "preprocess/reduction.hpp"
#include "preprocess/scaling.hpp"
#include "preprocess/simplification.hpp"
#include "preprocess/singletons.hpp"

namespace l1qp::L1QP_PRECISION {

/// A model reduced and scaled, with the way there and back.
class Presolve final : public Postsolve {
 public:
  /// It goes on from the model that `singletons` leaves, which must outlive this, or from a simplification on that.
  Presolve(const Singletons& singletons, const ScaleOptions& options,
           std::unique_ptr<const Simplification> simplification = nullptr)
      : singletons_(singletons),
        simplification_(std::move(simplification)),
        reduction_(simplification_ ? simplification_->model() : singletons.model()),
        model_(reduction_.reduced_model()),
        scaling_(model_, options),
        variables_(singletons.model().n()) {}

  /// Follows the singletons to their next model. If it returns false that needs another presolve, and this is of no
  /// use.
  bool refresh() {
    equations_.forget_limits();
    if (simplification_ || !reduction_.refit(singletons_.model())) return false;
    reduction_.reduce_vectors(model_);
    return scaling_.scale_vectors(model_);
  }

  /// See DependentEquations.
  bool set_aside_dependent_equations(Monitor& monitor) { return equations_.set_aside(model_, monitor); }
  bool take_back_missed_equations(const Outcome& outcome, const Accuracy& accuracy) {
    return equations_.take_back_missed(model_, outcome.iterate.x, outcome.ray, accuracy);
  }

  [[nodiscard]] const Model& model() const { return model_; }
  /// After a simplification only x is kept, and need not be as feasible as it was.
  [[nodiscard]] Iterate reduce(const Iterate& iterate) const {
    Iterate reduced = scaling_.scale(reduction_.reduce(singletons_.reduce(iterate)));
    if (simplification_) return {reduced.x, Vector::Zero(model_.terms()), {}};
    return reduced;
  }

  [[nodiscard]] Iterate restore(Iterate iterate) const override {
    iterate = reduction_.restore(scaling_.unscale(std::move(iterate)));
    return singletons_.restore(simplification_ ? simplification_->restore(std::move(iterate)) : std::move(iterate));
  }
  [[nodiscard]] Constraint restore(Constraint constraint) const override {
    constraint = constraint_of(reduction_.original_term(term_of(constraint, model_.n())), constraint.side, variables_);
    return singletons_.restore(simplification_ ? simplification_->restore(constraint) : constraint);
  }
  /// There must be no ray after a simplification.
  [[nodiscard]] Outcome restore(Outcome outcome) const {
    outcome.iterate = restore(std::move(outcome.iterate));
    assert(!simplification_ || outcome.ray.size() == 0);
    if (outcome.ray.size() > 0)
      outcome.ray = singletons_.restore_ray(reduction_.restore_ray(scaling_.unscale_ray(outcome.ray)));
    return outcome;
  }

 private:
  const Singletons& singletons_;
  std::unique_ptr<const Simplification> simplification_;
  Reduction reduction_;
  Model model_;
  Scaling scaling_;
  int variables_;
  DependentEquations equations_;
};

}  // namespace l1qp::L1QP_PRECISION
