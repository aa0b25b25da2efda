#include "recovery/augmented_lagrangian.hpp"

#include "kkt/refinement.hpp"
#include "model/evaluation.hpp"
#include "model/term_rules.hpp"

namespace l1qp::L1QP_PRECISION {

bool AugmentedLagrangian::minimize(Iterate& centre) {
  constexpr int most_steps = 50;
  Evaluation at_centre(model_, centre.x, centre.u);
  at_centre.compensate(model_, centre.x);  // so that each round refines the last, however stiff H is
  const Array first = at_centre.multipliers;
  lower_ = first + (model_.limit.lower - at_centre.values).array() / delta;
  upper_ = first + (model_.limit.upper - at_centre.values).array() / delta;
  du_.setZero(model_.terms());

  Vector moved = Vector::Zero(model_.n());
  Real last_size = infinity;
  bool has_converged = false;
  for (int count = 0;; ++count) {
    centre.u = multipliers(du_, 0);
    const std::vector<State> before = std::exchange(centre.states, states());
    const Vector pull = centre.u.array() - first;
    Vector gradient = at_centre.imbalance - model_.combination(pull) + model_.H * moved;
    if (count > 0) gradient.array() += shift_ * moved.array();

    // Rockafellar's relative test; or the steps on one piece have reached the level of rounding.
    const Real size = max_abs(gradient);
    const Real allowed = std::max(sigma * max_abs(moved), std::sqrt(sigma * delta) * max_abs(pull)) / 10;
    has_converged =
        size == 0 || (count > 0 && (size <= allowed || (centre.states == before && !(size < last_size / 2))));
    if (has_converged || count == most_steps) break;
    last_size = size;

    monitor_.begin_iteration();
    ++monitor_.counts.recovery_iterations;
    const Real old_sigma = sigma;
    factorize(centre.states);
    gradient += (sigma - old_sigma) * moved;
    find_direction(gradient);
    const Real step = line_search(gradient);
    moved += step * dx_;
    lower_ += step * du_;
    upper_ += step * du_;
    if (monitor_.wants_report(monitor_.iterations())) {
      const Iterate now{centre.x + moved, multipliers(du_, 0), states()};
      monitor_.report({.phase = Progress::Phase::recovery, .rho = model_.sufficient_rho(now.u), .step = step}, model_,
                      now.x, [&] { return now; });
    }
  }
  centre.x += moved;
  return has_converged;
}

Array AugmentedLagrangian::multipliers(const Array& change, Real step) const {
  return (lower_ + step * change).max(0).min(model_.weight.lower.array()) +
         (upper_ + step * change).min(0).max(-model_.weight.upper.array());
}

std::vector<State> AugmentedLagrangian::states() const {
  std::vector<State> states(model_.terms(), State::between);
  for (int term = 0; term < model_.terms(); ++term) {
    if (lower_[term] >= model_.weight.lower[term]) {
      states[term] = State::below;
    } else if (-upper_[term] >= model_.weight.upper[term]) {
      states[term] = State::above;
    } else if (lower_[term] >= 0 || upper_[term] <= 0) {
      states[term] = state_on(lower_[term] >= 0 ? Side::lower : Side::upper, model_.is_equality(term));
    }
  }
  return states;
}

void AugmentedLagrangian::factorize(const std::vector<State>& states) {
  const int n = model_.n();
  Flags is_active(model_.terms());
  for (int term = 0; term < model_.terms(); ++term) is_active[term] = static_cast<char>(is_on_limit(states[term]));
  if (is_active == is_active_ && factorized_with_ == std::pair(sigma, delta)) return;
  is_active_ = std::move(is_active);
  is_present_ = is_active_;
  std::fill_n(is_present_.begin(), n, 1);
  active_rows_ = static_cast<int>(std::ranges::count(is_present_, 1)) - n;
  // Without pivoting, an error of epsilon / delta is added to H, which sigma must hide. That is many times quicker on a
  // large matrix.
  factorize(is_small() || (sigma * delta < epsilon && can_pivot()));
}

/// A free variable without curvature needs a row for its pivot. If far more need one than there are rows, most are
/// left with sigma in any order, and the search for better pivots only fills the matrix in.
bool AugmentedLagrangian::can_pivot() const {
  constexpr int most_unmatched = 500;
  int unmatched = -active_rows_;
  for (int j = 0; j < model_.n(); ++j) {
    if (is_active_[j] == 0 && model_.H.entries().innerVector(j).nonZeros() == 0) ++unmatched;
  }
  return unmatched <= most_unmatched;
}

void AugmentedLagrangian::factorize(bool pivots) {
  const int n = model_.n();
  has_pivoted_ = pivots;
  const Array diagonal = Vector(model_.H.entries().diagonal());
  const KktShape shape{.is_convex = is_convex_ && !is_small(), .null_tolerance = 0, .cancellation = 0};
  matrix_.analyse(model_, pivots ? RegularizedKkt::Form::pivoted : RegularizedKkt::Form::submatrix, is_present_, shape,
                  monitor_);
  for (;; sigma = std::max(10 * sigma, epsilon * model_.H.largest())) {
    shift_ = sigma + epsilon * diagonal.abs();
    Vector added = stack(shift_, Vector::Constant(model_.m(), delta));
    for (int j = 0; j < n; ++j) added[j] += is_active_[j] != 0 ? 1 / delta : 0;
    const FactorSummary& summary = matrix_.factorize(added);
    if (!pivots && summary.corrected > 0 && !is_convex_) return factorize(true);
    const bool lacks_curvature =
        summary.negative > active_rows_ || std::ranges::any_of(summary.null, [&](int k) { return k < n; });
    if (!pivots || !lacks_curvature || model_.H.is_zero()) break;
    if (!(sigma < static_cast<Real>(n + 1) * model_.H.largest()))
      throw NumericalFailure("no shift made the regularised matrix convex");
  }
  factorized_with_ = {sigma, delta};
}

void AugmentedLagrangian::find_direction(const Vector& gradient) {
  constexpr int most_passes = 2;
  constexpr Real rough_direction = Real(0.1);
  const int n = model_.n();
  const Vector right_side = stack(-gradient, Vector::Zero(model_.m()));
  Vector solution = right_side;
  matrix_.solve(solution);
  // The residual hides the errors of so ill-conditioned a matrix, so the size of the correction measures them.
  const auto pass = [&] {
    Vector correction;
    matrix_.find_residual(right_side, solution, correction);
    matrix_.solve(correction);
    solution += correction;
    return max_abs(correction.head(n)) / max_abs(solution.head(n));
  };
  // Pivoted factors need no help, since the next Newton step refines too.
  const Real error = has_pivoted_ ? 0 : refine_until(noise::estimate, most_passes, pass);
  if (!has_pivoted_ && !(error <= rough_direction) && can_pivot()) {
    factorize(true);
    return find_direction(gradient);
  }
  if (!solution.allFinite()) throw NumericalFailure("the regularised equations overflowed");
  dx_ = solution.head(n);
  du_ = model_.values(dx_) / -delta;
  for (int term = n; term < model_.terms(); ++term) {
    if (is_active_[term] != 0) du_[term] = -solution[term];
  }
}

/// The slope is piecewise linear in the step, and rises. A bisection among the breakpoints finds its zero.
Real AugmentedLagrangian::line_search(const Vector& gradient) const {
  const Real first_slope = gradient.dot(dx_);
  const Real curvature = dx_.dot(model_.H * dx_) + (shift_ * dx_.array().square()).sum();
  const Array first = multipliers(du_, 0);
  const auto slope_at = [&](Real step) {
    return first_slope + step * curvature + delta * (du_ * (multipliers(du_, step) - first)).sum();
  };
  std::vector<Real> steps{0, 1};
  for (int term = 0; term < model_.terms(); ++term) {
    if (du_[term] == 0) continue;
    const Real from_zero = model_.is_equality(term) ? infinity : 0;  // an equality has no kink there
    for (const Real room : {from_zero - lower_[term], model_.weight.lower[term] - lower_[term],
                            from_zero - upper_[term], -model_.weight.upper[term] - upper_[term]}) {
      if (const Real step = room / du_[term]; step > 0 && step < 1) steps.push_back(step);
    }
  }
  // On one piece the Newton step is exact, and the slopes may be mere rounding error.
  if (steps.size() == 2 || slope_at(1) <= 0) return 1;
  if (!(first_slope < 0)) return 0;
  std::sort(steps.begin(), steps.end());
  const auto right =
      std::partition_point(steps.begin() + 1, steps.end() - 1, [&](Real step) { return slope_at(step) < 0; });
  const Real left = *(right - 1);
  const Real falling = slope_at(left);
  return left + (*right - left) * falling / (falling - slope_at(*right));
}

}  // namespace l1qp::L1QP_PRECISION
