#include "active_set/tolerances.hpp"

#include "model/accuracy.hpp"
#include "support/clock.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// In tolerances. Both stay within what the check allows.
constexpr Real forgivable = 100;
constexpr Real forgivable_excess = 1e4;
constexpr Real large_variable = 1e3;

}  // namespace

Tolerances::Tolerances(const Model& model, const Options& options)
    : model_(model),
      feasibility_(working_tolerance(options)),
      optimality_(attainable(options.multiplier_tolerance, noise::solve)),
      primal_(feasibility_ * model.scale.cwiseMin(1)),
      dual_(Vector::Constant(model.terms(), optimality_)),
      forgiven_violation_(Vector::Zero(model.terms())),
      forgiven_excess_(Vector::Zero(model.terms())),
      most_excess_(forgivable_excess * dual_) {}

void Tolerances::update(const VectorView& x, const Vector& u, bool has_objective) {
  const int n = model_.n();
  objective_size_ = std::min(model_.cost_scale, Real(1)) + std::abs(model_.objective(x));
  primal_ = feasibility_ * model_.scale.cwiseMin(1) + noise::sum * model_.magnitude(x);
  primal_ = primal_.cwiseMax(forgiven_violation_).cwiseMax(floor_);

  // A row's multiplier is judged by what it adds to the most sensitive of its columns.
  const Real cost_scale = has_objective ? model_.cost_scale : 1;
  const Vector magnitude = has_objective ? model_.dual_magnitude(x, u) : model_.absolute_combination(u);
  Array unit = (cost_scale / model_.scale.head(n).array()).min(1);
  // An error in a multiplier, times its variable, is missing from the certificate's sum.
  if (!model_.has_objective) unit = unit.min(large_variable / x.array().abs());
  dual_.head(n) = optimality_ * unit.matrix() + noise::solve * magnitude;
  dual_.tail(model_.m()).setConstant(std::numeric_limits<Real>::max());
  for (int j = 0; j < n; ++j) {
    for (Entry entry(model_.A, j); entry; ++entry) {
      dual_[n + entry.row()] = std::min(dual_[n + entry.row()], dual_[j] / std::abs(entry.value()));
    }
  }
  most_excess_ = (forgivable_excess * dual_).cwiseMax(100 * floor_);
  dual_ = dual_.cwiseMax(forgiven_excess_).cwiseMax(floor_);
}

bool Tolerances::allow_gaps(const Vector& gaps, const Vector& u) const {
  constexpr Real rounding_share = Real(1) / 16;
  const Real worst = max_abs(gaps.array() / primal_.array());
  if (worst <= rounding_share) return true;
  return worst <= 2 && gaps.cwiseAbs().dot(u.cwiseAbs()) <= feasibility_ * objective_size_;
}

bool Tolerances::forgive_violation(int term, Real violation) {
  if (forgiven_violation_[term] > 0 || violation > forgivable * primal_[term]) return false;
  primal_[term] = forgiven_violation_[term] = 2 * violation;
  return true;
}

void Tolerances::forgive_multiplier(int term, Real excess) {
  if (excess > most_excess_[term]) throw NumericalFailure("a multiplier promised a descent that its edge did not give");
  dual_[term] = forgiven_excess_[term] = 2 * excess;
}

}  // namespace l1qp::L1QP_PRECISION
