#include "penalty/tolerances.hpp"

namespace l1qp {
namespace {

constexpr Real absolute = digits(10);
constexpr Real primal_relative = digits(14);
constexpr Real dual_relative = digits(12);
constexpr Real forgivable = 100;

}  // namespace

Tolerances::Tolerances(const Model& model)
    : model_(model),
      primal_(absolute * model.scale.cwiseMin(1)),
      dual_(Vector::Constant(model.terms(), absolute)),
      forgiven_violation_(Vector::Zero(model.terms())),
      forgiven_excess_(Vector::Zero(model.terms())) {}

void Tolerances::update(const Point& point) {
  const int n = model_.n();
  primal_ = slack_ * (absolute * model_.scale.cwiseMin(1) + primal_relative * model_.reach(point.x()));
  primal_ = primal_.cwiseMax(forgiven_violation_);

  // A row's multiplier is judged by what it adds to the most sensitive of its columns.
  dual_.head(n) = slack_ * (absolute * (model_.cost_scale / model_.scale.head(n).array()).min(1).matrix() +
                            dual_relative * model_.dual_reach(point.x(), point.multipliers()));
  dual_.tail(model_.m()).setConstant(std::numeric_limits<Real>::max());
  for (int j = 0; j < n; ++j) {
    for (Entry entry(model_.A, j); entry; ++entry) {
      dual_[n + entry.row()] = std::min(dual_[n + entry.row()], dual_[j] / std::abs(entry.value()));
    }
  }
  dual_ = dual_.cwiseMax(forgiven_excess_);
}

bool Tolerances::forgive_violation(int term, Real violation) {
  if (forgiven_violation_[term] > 0 || violation > forgivable * primal_[term]) return false;
  primal_[term] = forgiven_violation_[term] = 2 * violation;
  return true;
}

void Tolerances::forgive_multiplier(int term, Real excess) { dual_[term] = forgiven_excess_[term] = 2 * excess; }

}  // namespace l1qp
