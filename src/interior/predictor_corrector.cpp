#include "interior/predictor_corrector.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A step goes at least this share of the way to the boundary.
constexpr Real least_fraction = Real(0.995);
/// The most that mu may fall in a step, and the nearest that a step may come to the boundary.
constexpr Real fastest_fall = digits(6);
constexpr Real least_margin = digits(4);
/// A step this long is not worth a further correction.
constexpr Real long_enough = Real(0.8);
/// A shorter step is blocked early. The predictor's second-order term then overstates what the step will meet.
constexpr Real short_step = Real(0.3);
/// Short steps in a row, far from feasible, show that mu has fallen ahead of the residuals: the multipliers are too
/// small for the solution, and would take dozens of steps to grow. A step that aims at a far larger mu frees them.
constexpr int short_steps_in_a_jam = 2;
constexpr Real least_jammed_residual = digits(6);
constexpr Real rise_from_a_jam = 100;
constexpr double solves_per_correction = 8;
constexpr double max_corrections = 4;
/// Products within this factor of their target are left alone.
constexpr Real central_spread = 10;

struct StepLengths {
  Real primal;
  Real dual;
};

/// The longest step, up to `most`, that keeps a positive vector so.
Real longest_step(const Array& values, const Array& change, Real most) {
  return values.size() == 0 ? most : 1 / std::max((-change / values).maxCoeff(), 1 / most);
}

StepLengths lengths_of(const BarrierPoint& point, const BarrierPoint& step, Real most) {
  return {longest_step(point.primal, step.primal, most), longest_step(point.dual, step.dual, most)};
}

auto products(const BarrierPoint& point, const BarrierPoint& step, StepLengths lengths) {
  return (point.primal + lengths.primal * step.primal) * (point.dual + lengths.dual * step.dual);
}

}  // namespace

Real PredictorCorrector::advance(BarrierPoint& point, const Barrier::Errors& errors) {
  assert(!(point.primal < 0).any() && !(point.dual < 0).any());
  barrier_.factorize(point);
  const Real mu = point.mu();
  target_ = -point.primal * point.dual;
  barrier_.solve(point, target_, /*refine=*/mu == 0, step_);
  StepLengths lengths = lengths_of(point, step_, 1);
  if (mu > 0) {
    const Real fall = products(point, step_, lengths).mean() / mu;
    // A shifted step is only one of descent. If mu ran ahead of it, the point would jam against the wrong limits.
    const Real least_fall = !barrier_.is_shifted() ? fastest_fall : errors.gap < errors.dual ? 1 : Real(0.2);
    const bool is_jammed = short_steps_ >= short_steps_in_a_jam;
    if (is_jammed) short_steps_ = 0;
    const Real centre = mu * (is_jammed ? rise_from_a_jam : std::clamp(fall * fall * fall, least_fall, Real(1)));
    const Real trust =
        barrier_.is_shifted() ? 1 : std::min(std::min(lengths.primal, lengths.dual) / short_step, Real(1));
    target_ += centre - trust * step_.primal * step_.dual;
    barrier_.solve(point, target_, /*refine=*/true, step_);
    improve_centrality(point, centre);
    const Real fraction = std::max(least_fraction, 1 - std::max(fall, least_margin));
    lengths = lengths_of(point, step_, 1 / fraction);
    lengths = {fraction * lengths.primal, fraction * lengths.dual};
  }
  barrier_.adapt_regularization(step_, mu);
  point.x += lengths.primal * step_.x;
  point.primal += lengths.primal * step_.primal;
  point.u += lengths.dual * step_.u;
  point.dual += lengths.dual * step_.dual;
  const Real shorter = std::min(lengths.primal, lengths.dual);
  const bool is_held_back = shorter < short_step && errors.primal > least_jammed_residual && !barrier_.is_shifted();
  short_steps_ = is_held_back ? short_steps_ + 1 : 0;
  return shorter;
}

/// Aims at a longer step, and pulls the products that would be outliers there back towards the centre.
void PredictorCorrector::improve_centrality(const BarrierPoint& point, Real centre) {
  const auto longer = [](Real length) { return std::min(Real(1.5) * length + Real(0.2), Real(1)); };
  const auto corrections =
      static_cast<int>(std::min(1 + barrier_.solves_per_factorization() / solves_per_correction, max_corrections));
  StepLengths lengths = lengths_of(point, step_, 1);
  for (int count = 0; count < corrections && std::min(lengths.primal, lengths.dual) < long_enough; ++count) {
    const auto reached = products(point, step_, {longer(lengths.primal), longer(lengths.dual)});
    target_ +=
        (reached.max(centre / central_spread).min(central_spread * centre) - reached).max(-central_spread * centre);
    barrier_.solve(point, target_, /*refine=*/true, trial_);
    const StepLengths gained = lengths_of(point, trial_, 1);
    if (!(gained.primal + gained.dual > Real(1.01) * (lengths.primal + lengths.dual))) return;
    std::swap(step_, trial_);
    lengths = gained;
  }
}

}  // namespace l1qp::L1QP_PRECISION
