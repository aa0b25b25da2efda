#include "interior/barrier.hpp"

#include "model/products.hpp"

namespace l1qp {
namespace {

#define knob(name, value) ([] { static const Real v = getenv(name) ? atof(getenv(name)) : value; return v; }())
constexpr Real first_proximal = digits(8);
const Real least_proximal = knob("LP", 1e-14);

}  // namespace

SideList::SideList(const Model& model) {
  std::vector<Real> signs;
  std::vector<Real> limits;
  std::vector<Real> weights;
  for (const bool soft_pass : {true, false}) {
    for (int t = 0; t < model.terms(); ++t) {
      if (model.is_equality(t) && model.weight.lower[t] == infinity && model.weight.upper[t] == infinity) {
        if (soft_pass) equalities.push_back(t);
        continue;
      }
      for (const auto side : {&Sides::lower, &Sides::upper}) {
        if (std::isinf((model.limit.*side)[t]) || ((model.weight.*side)[t] < infinity) != soft_pass) continue;
        term.push_back(t);
        signs.push_back(side == &Sides::lower ? 1 : -1);
        limits.push_back((model.limit.*side)[t]);
        if (soft_pass) weights.push_back((model.weight.*side)[t]);
      }
    }
  }
  sign = Array::Map(signs.data(), size());
  limit = Array::Map(limits.data(), size());
  weight = Array::Map(weights.data(), length(weights));
}

Barrier::Barrier(const Model& model, Real shift, std::int64_t max_entries, Monitor& monitor)
    : model_(model),
      shift_(shift),
      sides_(model),
      matrix_(model, max_entries, monitor),
      primal_proximal_(first_proximal),
      dual_proximal_(first_proximal),
      side_residual_(sides_.size()) {}

/// After Mehrotra: least-squares estimates of x and of u, then shifts that make every pair positive and balanced.
BarrierPoint Barrier::first_point() {
  const int n = model_.n();
  const int m = model_.m();
  const int count = sides_.size();
  constexpr Real firm = 1e4;
  stiffness_.setConstant(n + m, 1 / firm);
  for (const int term : sides_.term) stiffness_[term] = 1;
  for (const int term : sides_.equalities) stiffness_[term] = firm;
  work_ = stack(stiffness_.head(n) + shift_, stiffness_.tail(m).inverse());
  matrix_.factorize(work_);

  BarrierPoint point;
  work_ = model_.limit.lower.cwiseMax(0).cwiseMin(model_.limit.upper);
  work_.head(n).array() *= stiffness_.head(n);
  matrix_.solve(work_);
  point.x = work_.head(n);
  values_ = model_.values(point.x);
  work_ = stack(model_.gradient(point.x), Vector::Zero(m));
  matrix_.solve(work_);
  const Vector estimate = stack(stiffness_.head(n) * work_.head(n).array(), work_.tail(m));

  Array slack(count);
  Array multiplier(count);
  for (int k = 0; k < count; ++k) {
    slack[k] = sides_.sign[k] * (values_[sides_.term[k]] - sides_.limit[k]);
    multiplier[k] = sides_.sign[k] * estimate[sides_.term[k]];
  }
  // A far limit would swamp the means, so it takes no part in them, and gets the multiplier that centres it.
  Array sorted = slack.abs();
  std::sort(sorted.begin(), sorted.end());
  Real near = max_abs(values_);
  for (const Real distance : sorted) {
    if (near == 0 || distance <= knob("FAR", 1e3) * near) near = std::max(near, distance);
  }
  const Real far = 2 * near + 1;
  const Array is_near = (slack < far).cast<Real>();
  const Real near_count = std::max(is_near.sum(), Real(1));
  if (count > 0) {
    slack += std::max(Real(-1.5) * slack.minCoeff(), Real(0));
    multiplier += std::max(Real(-1.5) * multiplier.minCoeff(), Real(0));
  }
  const Real least = knob("LEAST", 1e-2);
  slack = slack.max(least);
  multiplier = multiplier.max(least);
  const Real product = std::max((is_near * slack * multiplier).sum(), least * least);
  const Real slack_lift = product / (2 * std::max((is_near * multiplier).sum(), least));
  multiplier += product / (2 * std::max((is_near * slack).sum(), least));
  slack += slack_lift;
  const int soft = sides_.soft();
  multiplier.head(soft) = multiplier.head(soft).min(sides_.weight / 2);
  const Real mu = std::max((is_near * slack * multiplier).sum() / near_count, least * least);
  multiplier = (is_near > 0).select(multiplier, multiplier.min(mu / slack));

  const Array room = sides_.weight - multiplier.head(soft);
  point.primal = stack(slack, (slack * multiplier).head(soft) / room);
  point.dual = stack(multiplier, room);
  point.u = Vector::Zero(n + m);
  for (const int term : sides_.equalities) point.u[term] = estimate[term];
  for (int k = 0; k < count; ++k) point.u[sides_.term[k]] += sides_.sign[k] * multiplier[k];
  return point;
}

Barrier::Errors Barrier::evaluate(const BarrierPoint& point) {
  const int count = sides_.size();
  const int soft = sides_.soft();
  values_ = model_.values(point.x);
  gradient_ = model_.gradient(point.x);
  dual_residual_ = gradient_ - model_.combination(point.u);

  for (int k = 0; k < count; ++k) side_residual_[k] = values_[sides_.term[k]];
  side_residual_ = sides_.sign * (side_residual_ - sides_.limit) - point.primal.head(count);
  side_residual_.head(soft) += point.primal.tail(soft);
  // The slack of a far limit cannot be accurate, and need not be.
  primal_residual_size_ = max_abs((side_residual_.abs() - 4 * epsilon * point.primal.head(count)).max(0));
  for (const int term : sides_.equalities) {
    primal_residual_size_ = std::max(primal_residual_size_, std::abs(values_[term] - model_.limit.lower[term]));
  }

  const Real merit = (gradient_ + model_.g).dot(point.x) / 2 + (sides_.weight * point.primal.tail(soft)).sum();
  return {.primal = primal_residual_size_ / (1 + max_abs(values_)),
          .dual = max_abs(dual_residual_) / (1 + max_abs(gradient_) + max_abs(point.u)),
          .gap = (point.primal * point.dual).sum() / (1 + std::min(std::abs(merit), std::abs(merit + model_.f)))};
}

/// Any x that satisfies the sides has u'Cx >= the limits weighted by u. If that sum is far above what C'u allows for
/// points of the present size, there is no such x nearby.
bool Barrier::looks_infeasible(const BarrierPoint& point) const {
  if (sides_.soft() == sides_.size() && sides_.equalities.empty()) return false;
  Real weighted = (sides_.sign * sides_.limit * point.dual.head(sides_.size())).sum();
  for (const int term : sides_.equalities) weighted += point.u[term] * model_.limit.lower[term];
  const Real possible = ((gradient_ - dual_residual_).array().abs() * (1 + point.x.array().abs())).sum();
  return weighted > knob("INF", 1e4) * (possible + 1);
}

void Barrier::factorize(const BarrierPoint& point) {
  const int n = model_.n();
  const int count = sides_.size();
  side_stiffness_ = point.primal.head(count) / point.dual.head(count);
  side_stiffness_.head(sides_.soft()) += point.primal.tail(sides_.soft()) / point.dual.tail(sides_.soft());
  stiffness_.setZero();
  for (int k = 0; k < count; ++k) {
    side_stiffness_[k] = 1 / (side_stiffness_[k] + (sides_.term[k] < n ? 0 : dual_proximal_));
    stiffness_[sides_.term[k]] += side_stiffness_[k];
  }
  for (const int term : sides_.equalities) stiffness_[term] = 1 / dual_proximal_;
  // A row that the current stage has freed.
  stiffness_.tail(model_.m()) = stiffness_.tail(model_.m()).max(epsilon * epsilon);
  work_.head(n) = stiffness_.head(n) + (shift_ + primal_proximal_);
  work_.tail(model_.m()) = stiffness_.tail(model_.m()).inverse();
  matrix_.factorize(work_);
}

void Barrier::solve(const BarrierPoint& point, const Array& target, bool refine, BarrierPoint& step) {
  const int n = model_.n();
  const int m = model_.m();
  const int count = sides_.size();
  const int soft = sides_.soft();

  // Each side's equation is  sign dc + dlambda / side_stiffness = pull.
  pull_ = target.head(count) / point.dual.head(count) - side_residual_;
  pull_.head(soft) -= target.tail(soft) / point.dual.tail(soft);
  force_.setZero(n + m);
  for (int k = 0; k < count; ++k) force_[sides_.term[k]] += sides_.sign[k] * side_stiffness_[k] * pull_[k];
  for (const int term : sides_.equalities) force_[term] = stiffness_[term] * (model_.limit.lower[term] - values_[term]);

  work_.head(n) = force_.head(n).matrix() - dual_residual_;
  work_.tail(m) = force_.tail(m) / stiffness_.tail(m);
  if (refine) {
    matrix_.solve_and_refine(work_);
  } else {
    matrix_.solve(work_);
  }
  step.x = work_.head(n);
  step.u.resize(n + m);
  step.u.head(n) = force_.head(n) - stiffness_.head(n) * step.x.array();
  step.u.tail(m) = -work_.tail(m);
  work_.tail(m) = (force_.tail(m) + work_.tail(m).array()) / stiffness_.tail(m);  // now dc

  step.dual.resize(count + soft);
  for (int k = 0; k < count; ++k) step.dual[k] = side_stiffness_[k] * (pull_[k] - sides_.sign[k] * work_[sides_.term[k]]);
  step.dual.tail(soft) = -step.dual.head(soft);
  step.primal = (target - point.primal * step.dual) / point.dual;
}

void Barrier::adapt_regularization(const BarrierPoint& step) {
  if (getenv("IPMLOG")) printf("     rho %.1e delta %.1e err %.1e |dx| %.1e |dy| %.1e\n", primal_proximal_, dual_proximal_, matrix_.error(), max_abs(step.x), max_abs(step.u.tail(model_.m())));
  if (matrix_.error() > knob("SE", 1e-5)) {
    primal_proximal_ = std::min(10 * primal_proximal_, first_proximal);
    dual_proximal_ = std::min(10 * dual_proximal_, first_proximal);
    return;
  }
  const auto adapt = [](Real& proximal, Real change, Real residual) {
    const Real share = knob("SH", 1e-2);
    if (proximal * change > share * residual) proximal = std::max({share * residual / change, proximal / 100, least_proximal});
  };
  adapt(primal_proximal_, max_abs(step.x), max_abs(dual_residual_));
  adapt(dual_proximal_, max_abs(step.u.tail(model_.m())), primal_residual_size_);
}

}  // namespace l1qp
