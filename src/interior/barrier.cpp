#include "interior/barrier.hpp"

#include "linalg/products.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// The proximal weights start large enough for any matrix, and fall only where they hold the steps back.
constexpr Real first_proximal = digits(8);
constexpr Real least_proximal = digits(15);
constexpr Real most_proximal = digits(6);
/// For each unit of its multiplier. It keeps the miss of a row that does not conflict far within the tolerance.
constexpr Real soft_row_miss = digits(11);
constexpr Real steep_rise = 1000;
/// The share of a residual that a proximal term may leave behind.
constexpr Real proximal_share = digits(2);
/// Relative residuals of a solve: one that does not slow Newton's method, and one that calls for more regularisation.
constexpr Real good_solve = digits(7);
constexpr Real poor_solve = digits(5);
/// How much larger than the iterate a feasible point would have to be, for the model to look infeasible.
constexpr Real infeasible_ratio = 10;

/// Which slacks belong with the others: those not cut off from the size of the values by a gap of a millionfold.
/// A limit beyond such a gap is a stand-in for infinity.
void find_near_sides(const Eigen::Ref<const Array>& slack, Real value_size, Array& is_near) {
  constexpr Real gap = 1e6;
  Array& distances = is_near = slack.abs();
  Real furthest = std::max(value_size, Real(1));
  // Only those beyond the first gap need be in order.
  const auto far = std::partition(distances.begin(), distances.end(), [&](Real one) { return one <= gap * furthest; });
  if (far != distances.begin()) furthest = std::max(furthest, *std::max_element(distances.begin(), far));
  std::sort(far, distances.end());
  for (auto distance = far; distance != distances.end() && *distance <= gap * furthest; ++distance)
    furthest = *distance;
  is_near = (slack <= furthest).cast<Real>();
}

/// Mehrotra's shifts, which make every slack and multiplier positive and their products alike. A far limit would
/// swamp the means, so it takes no part in them.
void shift_inside(Eigen::Ref<Array> slack, Eigen::Ref<Array> multiplier, const Array& is_near) {
  constexpr Real least = Real(0.01);
  if (slack.size() == 0) return;
  slack = (slack + std::max(Real(-1.5) * slack.minCoeff(), Real(0))).max(least);
  multiplier = (multiplier + std::max(Real(-1.5) * multiplier.minCoeff(), Real(0))).max(least);
  const Real product = std::max((is_near * slack * multiplier).sum(), least * least);
  const Real slack_lift = product / (2 * std::max((is_near * multiplier).sum(), least));
  multiplier += product / (2 * std::max((is_near * slack).sum(), least));
  slack += slack_lift;
}

}  // namespace

void SideList::assign(const Model& model) {
  const auto for_each_side = [&](bool is_soft, auto visit) {
    for (int t = 0; t < model.terms(); ++t) {
      for (const Side side : {Side::lower, Side::upper}) {
        if (std::isfinite(model.limit[side][t]) && (model.weight[side][t] < infinity) == is_soft &&
            !model.is_hard_equality(t))
          visit(t, side);
      }
    }
  };
  std::array counts{0, 0};
  for (const bool is_soft : {true, false}) for_each_side(is_soft, [&](int, Side) { ++counts.at(is_soft ? 0 : 1); });
  weight.resize(counts[0]);
  sign.resize(counts[0] + counts[1]);
  limit.resize(sign.size());
  term.clear();
  term.reserve(sign.size());
  for (const bool is_soft : {true, false}) {
    for_each_side(is_soft, [&](int t, Side side) {
      sign[size()] = side == Side::lower ? 1 : -1;
      limit[size()] = model.limit[side][t];
      if (is_soft) weight[size()] = model.weight[side][t];
      term.push_back(t);
    });
  }
  equalities.clear();
  for (int t = 0; t < model.terms(); ++t) {
    if (model.is_hard_equality(t)) equalities.push_back(t);
  }
}

Barrier::Barrier(const Model& model, Real shift, KktShape limits, Monitor& monitor,
                 std::unique_ptr<RegularizedKkt> earlier, Memory& memory)
    : model_(model),
      shift_(shift),
      shift_in_use_(shift),
      memory_(memory),
      matrix_(earlier ? std::move(earlier) : std::make_unique<RegularizedKkt>(shift == 0)),
      primal_proximal_(first_proximal),
      dual_proximal_(first_proximal) {
  sides_.assign(model);
  side_residual_.resize(sides_.size());
  work_.resize(model.terms());
  memory.is_present.assign(model.terms(), 1);
  matrix_->forget_entries();
  limits.is_convex = shift == 0;
  matrix_->analyse(model, RegularizedKkt::Form::whole, memory.is_present, limits, monitor);
}

/// Least-squares estimates of x and of u, shifted inside.
void Barrier::find_first_point(BarrierPoint& point) {
  const int n = model_.n();
  const int m = model_.m();
  const int count = sides_.size();
  constexpr Real firm = 1e4;
  diagonal_.setConstant(n + m, 1 / firm);
  for (const int term : sides_.term) diagonal_[term] = 1;
  for (const int term : sides_.equalities) diagonal_[term] = firm;
  work_.head(n) = diagonal_.head(n) + shift_;
  work_.tail(m) = diagonal_.tail(m).inverse();
  matrix_->factorize(work_);

  work_ = model_.limit.lower.cwiseMax(0).cwiseMin(model_.limit.upper);
  work_.head(n).array() *= diagonal_.head(n);
  matrix_->solve(work_);
  point.x = work_.head(n);
  // Steps from a point of symmetry would stay on it, and end at a saddle.
  if (shift_ > 0) point.x += Real(0.01) * random_signs(n, 0);
  model_.find_values(point.x, values_);
  work_.setZero().head(n) = model_.g;
  model_.H.add_product(point.x, 1, work_.head(n));
  matrix_->solve(work_);
  work_.head(n).array() *= diagonal_.head(n);
  const Vector& estimate = work_;

  point.primal.resize(sides_.pairs());
  point.dual.resize(sides_.pairs());
  auto slack = point.primal.head(count);
  auto multiplier = point.dual.head(count);
  for (int k = 0; k < count; ++k) {
    slack[k] = sides_.sign[k] * (values_[sides_.term[k]] - sides_.limit[k]);
    multiplier[k] = sides_.sign[k] * estimate[sides_.term[k]];
  }
  Array& is_near = pull_;
  find_near_sides(slack, max_abs(values_), is_near);
  shift_inside(slack, multiplier, is_near);
  const int soft = sides_.soft();
  // A multiplier falls far more easily than it climbs, so one with a weight starts within sight of it.
  multiplier.head(soft) = multiplier.head(soft).max(sides_.weight / 10).min(sides_.weight / 2);
  if (is_near.sum() > 0) {
    const Real mu = (is_near * slack * multiplier).sum() / is_near.sum();
    first_slack_ = (is_near * slack).sum() / is_near.sum();
    first_multiplier_ = mu / first_slack_;
    multiplier = (is_near > 0).select(multiplier, multiplier.min(mu / slack));
  }

  point.dual.tail(soft) = sides_.weight - multiplier.head(soft);
  point.primal.tail(soft) = (slack * multiplier).head(soft) / point.dual.tail(soft);
  point.u.setZero(n + m);
  for (const int term : sides_.equalities) point.u[term] = estimate[term];
  for (int k = 0; k < count; ++k) point.u[sides_.term[k]] += sides_.sign[k] * multiplier[k];
}

Barrier::Errors Barrier::evaluate(const BarrierPoint& point) {
  const int count = sides_.size();
  const int soft = sides_.soft();
  model_.find_values(point.x, values_);
  gradient_ = model_.g;
  model_.H.add_product(point.x, 1, gradient_);
  dual_residual_ = gradient_ - point.u.head(model_.n());
  add_transposed_product(model_.A, point.u.data() + model_.n(), -1, dual_residual_);

  if (softness_ > 0) values_.tail(model_.m()) += softness_ * point.u.tail(model_.m());
  for (int k = 0; k < count; ++k) side_residual_[k] = values_[sides_.term[k]];
  side_residual_ = sides_.sign * (side_residual_ - sides_.limit) - point.primal.head(count);
  side_residual_.head(soft) += point.primal.tail(soft);
  // The slack of a far limit cannot be accurate, and need not be.
  primal_residual_size_ = max_abs((side_residual_.abs() - 4 * epsilon * point.primal.head(count)).max(0));
  Real missed = 0;
  for (const int term : sides_.equalities)
    missed = std::max(missed, std::abs(values_[term] - model_.limit.lower[term]));
  primal_residual_size_ = std::max(primal_residual_size_, missed);

  const Real merit = (gradient_ + model_.g).dot(point.x) / 2 + (sides_.weight * point.primal.tail(soft)).sum();
  const Real merit_size = 1 + std::min(std::abs(merit), std::abs(merit + model_.f));
  return {.primal = primal_residual_size_ / (1 + max_abs(values_)),
          .dual = max_abs(dual_residual_) / (1 + max_abs(gradient_) + max_abs(point.u)),
          .gap = (point.primal * point.dual).sum() / merit_size,
          .shift = std::abs(dual_residual_.dot(point.x)) / merit_size,
          .equations = missed / (1 + max_abs(values_))};
}

/// For the multipliers u of the hard sides, any x that satisfies those has u'Cx >= the limits weighted by u. If that
/// sum is far above what C'u allows for points of the present size, there is no such x nearby.
bool Barrier::looks_infeasible(const BarrierPoint& point, const BarrierPoint& multipliers) {
  if (sides_.soft() == sides_.size() && sides_.equalities.empty()) return false;
  Real weighted = 0;
  work_.setZero();
  for (int k = sides_.soft(); k < sides_.size(); ++k) {
    const Real multiplier = sides_.sign[k] * std::max(multipliers.dual[k], Real(0));
    weighted += multiplier * sides_.limit[k];
    work_[sides_.term[k]] += multiplier;
  }
  for (const int term : sides_.equalities) weighted += (work_[term] = multipliers.u[term]) * model_.limit.lower[term];
  if (!(weighted > infeasible_ratio)) return false;
  add_transposed_product(model_.A, work_.data() + model_.n(), 1, work_.head(model_.n()));
  const Real possible = (work_.head(model_.n()).array().abs() * (1 + point.x.array().abs())).sum();
  return weighted > infeasible_ratio * (possible + 1);
}

void Barrier::factorize(const BarrierPoint& point) {
  const int n = model_.n();
  const int count = sides_.size();
  side_diagonal_ = point.primal.head(count) / point.dual.head(count);
  side_diagonal_.head(sides_.soft()) += point.primal.tail(sides_.soft()) / point.dual.tail(sides_.soft());
  diagonal_.setZero();
  for (int k = 0; k < count; ++k) {
    side_diagonal_[k] = 1 / (side_diagonal_[k] + (sides_.term[k] < n ? 0 : dual_proximal_));
    diagonal_[sides_.term[k]] += side_diagonal_[k];
  }
  for (const int term : sides_.equalities) diagonal_[term] = 1 / dual_proximal_;
  // A row that the current stage has freed.
  diagonal_.tail(model_.m()) = diagonal_.tail(model_.m()).max(epsilon * epsilon);
  work_.tail(model_.m()) = diagonal_.tail(model_.m()).inverse();
  // As terms near their limits, the barrier diagonal takes over from the shift. So less is tried first.
  constexpr Real least_shift_share = digits(5);
  const Real least_shift = least_shift_share * shift_;
  shift_in_use_ = shift_in_use_ > least_shift ? shift_in_use_ / 3 : 0;
  while (true) {
    work_.head(n) = diagonal_.head(n) + (shift_in_use_ + primal_proximal_);
    // The pivots of a stand-in for H say nothing of its curvature.
    const bool looks_convex = matrix_->factorize(work_).corrected == 0 && model_.H.is_explicit();
    if (shift_in_use_ >= shift_ || looks_convex) return;
    shift_in_use_ = std::clamp(4 * shift_in_use_, 10 * least_shift, shift_);
  }
}

void Barrier::solve(const BarrierPoint& point, const Array& target, bool refine, BarrierPoint& step) {
  const int n = model_.n();
  const int m = model_.m();
  const int count = sides_.size();
  const int soft = sides_.soft();

  // Each side's equation is  sign dc + dlambda / side_diagonal = pull.
  pull_ = target.head(count) / point.dual.head(count) - side_residual_;
  pull_.head(soft) -= target.tail(soft) / point.dual.tail(soft);
  force_.setZero(n + m);
  for (int k = 0; k < count; ++k) force_[sides_.term[k]] += sides_.sign[k] * side_diagonal_[k] * pull_[k];
  for (const int term : sides_.equalities) force_[term] = diagonal_[term] * (model_.limit.lower[term] - values_[term]);

  work_.head(n) = force_.head(n).matrix() - dual_residual_;
  work_.tail(m) = force_.tail(m) / diagonal_.tail(m);
  if (refine) {
    solve_error_ = matrix_->solve_and_refine(work_, good_solve);
  } else {
    matrix_->solve(work_);
  }
  step.x = work_.head(n);
  step.u.resize(n + m);
  step.u.head(n) = force_.head(n) - diagonal_.head(n) * step.x.array();
  step.u.tail(m) = -work_.tail(m);
  work_.tail(m) = (force_.tail(m) + work_.tail(m).array()) / diagonal_.tail(m);  // now dc

  step.dual.resize(count + soft);
  for (int k = 0; k < count; ++k)
    step.dual[k] = side_diagonal_[k] * (pull_[k] - sides_.sign[k] * work_[sides_.term[k]]);
  step.dual.tail(soft) = -step.dual.head(soft);
  step.primal = (target - point.primal * step.dual) / point.dual;
}

/// Their multipliers are taken up by the equations that they depend on, which changes no other part of the next step.
void Barrier::drop_freed_equations(BarrierPoint& point) {
  std::erase_if(sides_.equalities, [&](int term) {
    if (model_.is_hard_equality(term)) return false;
    point.u[term] = 0;
    return true;
  });
  primal_proximal_ = dual_proximal_ = first_proximal;
  least_primal_proximal_ = least_dual_proximal_ = 0;
  expected_residual_ = expected_dual_residual_ = infinity;
}

void Barrier::soften_rows() { dual_proximal_ = softness_ = soft_row_miss; }

void Barrier::adapt_regularization(const BarrierPoint& step, Real mu) {
  // An exact step leaves no more of the primal residual than its proximal term does. More is the rounding error of the
  // pivots of dependent rows, which grows as the variables' own pivots shrink. Those are raised by no more than puts
  // that error well below notice, since their proximal term leaves a dual residual for good.
  const Real unnoticed = noise::update * (1 + max_abs(values_));
  if (primal_residual_size_ > std::max(2 * expected_residual_, unnoticed)) {
    const Real rise = std::min(10 * primal_residual_size_ / unnoticed, steep_rise);
    least_primal_proximal_ = primal_proximal_ = std::min(rise * primal_proximal_, most_proximal);
  }
  expected_residual_ = primal_residual_size_ + dual_proximal_ * max_abs(step.u.tail(model_.m()));
  // The same holds the other way round, for the pivots of variables that tight rows have swamped. With curvature, steps
  // of unequal lengths leave a residual of their own.
  const Real dual_size = max_abs(dual_residual_);
  if (model_.H.is_zero() && dual_size > std::max(2 * expected_dual_residual_, noise::update * (1 + max_abs(gradient_))))
    least_dual_proximal_ = dual_proximal_ = std::min(steep_rise / 10 * dual_proximal_, first_proximal);
  expected_dual_residual_ = dual_size + primal_proximal_ * max_abs(step.x);
  if (solve_error_ > poor_solve) {
    primal_proximal_ = std::max(primal_proximal_, std::min(10 * primal_proximal_, first_proximal));
    dual_proximal_ = std::max(softness_, std::min(10 * dual_proximal_, first_proximal));
    return;
  }
  const auto adapt = [](Real& proximal, Real change, Real residual) {
    if (proximal * change <= proximal_share * residual) return;
    proximal = std::max({proximal_share * residual / change, proximal / 100, least_proximal});
  };
  // A residual need not fall much faster than mu. If it did, x or u would run off along an unbounded optimal face.
  constexpr Real lead = digits(3);
  adapt(primal_proximal_, max_abs(step.x), std::max(dual_size, lead * mu / first_slack_));
  primal_proximal_ = std::max(primal_proximal_, least_primal_proximal_);
  adapt(dual_proximal_, max_abs(step.u.tail(model_.m())),
        std::max(primal_residual_size_, lead * mu / first_multiplier_));
  dual_proximal_ = std::max({dual_proximal_, least_dual_proximal_, softness_});
}

}  // namespace l1qp::L1QP_PRECISION
