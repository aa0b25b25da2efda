#include "solver/preprocessed.hpp"

#include "model/constraints.hpp"
#include "solver/stage_models.hpp"

namespace l1qp::L1QP_PRECISION {

bool Preprocessed::refresh(bool keep_fixed) {
  if (!reduction_.still_fits(keep_fixed)) return false;
  reduction_.reduce_vectors(model_);
  return scaling_.scale_vectors(model_);
}

Iterate Preprocessed::restore(Iterate iterate) const {
  return reduction_.restore(scaling_.unscale(std::move(iterate)));
}

Constraint Preprocessed::restore(Constraint constraint) const {
  return constraint_of(reduction_.original_term(term_of(constraint, model_.n())), constraint.side, original_.n());
}

// A violation problem has no objective, so its multipliers scale as a certificate does.

WarmStart Preprocessed::transform(const WarmStart& warm) const {
  WarmStart inside;
  inside.is_point_alone = warm.is_point_alone;
  if (warm.solution) inside.solution = scaling_.scale(reduction_.reduce(*warm.solution));
  if (warm.least_violation) {
    inside.least_violation = scaling_.scale(reduction_.reduce(*warm.least_violation));
    inside.least_violation->u /= model_.cost_scale;
  }
  return inside;
}

Finding Preprocessed::restore(Finding finding) const {
  Answer& answer = finding.answer;
  answer.iterate = restore(std::move(answer.iterate));
  if (answer.outcome == Outcome::unbounded) answer.ray = reduction_.restore_ray(scaling_.unscale_ray(answer.ray));
  if (finding.certificate) {
    finding.certificate = reduction_.restore_certificate(scaling_.unscale_certificate(*finding.certificate));
    finding.least_violation = restore(*finding.least_violation);
    finding.least_violation->u = *finding.certificate;
  }
  return finding;
}

bool Preprocessed::misses_fixed_variables(const Finding& restored, Mode mode) const {
  if (reduction_.removed_variables().empty() || restored.depth == Finding::Depth::first_proof) return false;
  if (!restored.certificate) {
    const Outcome outcome = restored.answer.outcome;
    const bool is_stationary = outcome == Outcome::minimizer || outcome == Outcome::dead_point;
    return is_stationary && reaches_weight(original_, restored.answer.iterate.u);
  }
  const Model soft = mode == Mode::qp ? least_violation_model(original_) : original_;
  return reaches_weight(restored.is_hard_conflict ? hard_violation_model(soft) : soft, *restored.certificate);
}

bool Preprocessed::reaches_weight(const Model& model, const Vector& u) const {
  return std::ranges::any_of(reduction_.removed_variables(), [&](int j) {
    const Real weight = model.weight.pressed(j, u[j]);
    return !model.is_equality(j) || std::abs(u[j]) >= (1 - digits(9)) * weight;
  });
}

}  // namespace l1qp::L1QP_PRECISION
