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
template <class Change>
Real longest_step(const Array& values, const Change& change, Real most) {
  return values.size() == 0 ? most : 1 / std::max((-change / values).maxCoeff(), 1 / most);
}

StepLengths lengths_of(const BarrierPoint& point, const BarrierPoint& step, Real most) {
  return {longest_step(point.primal, step.primal, most), longest_step(point.dual, step.dual, most)};
}

auto products(const BarrierPoint& point, const BarrierPoint& step, StepLengths lengths) {
  return (point.primal + lengths.primal * step.primal) * (point.dual + lengths.dual * step.dual);
}

Real sum_of(StepLengths lengths) { return lengths.primal + lengths.dual; }

/// A correction that overshoots as a whole often gains in part (Colombo and Gondzio). Scales it down in `corrected` if
/// so, and returns the lengths that it allows.
StepLengths weigh_correction(const BarrierPoint& point, const BarrierPoint& step, StepLengths before,
                             BarrierPoint& corrected) {
  StepLengths best = lengths_of(point, corrected, 1);
  Real best_weight = 1;
  for (const Real weight : {Real(0.7), Real(0.4), Real(0.2)}) {
    if (std::min(best.primal, best.dual) >= long_enough) break;
    const StepLengths lengths{longest_step(point.primal, step.primal + weight * (corrected.primal - step.primal), 1),
                              longest_step(point.dual, step.dual + weight * (corrected.dual - step.dual), 1)};
    if (sum_of(lengths) > sum_of(best)) {
      std::tie(best, best_weight) = std::pair(lengths, weight);
    } else if (sum_of(best) > sum_of(before)) {
      break;
    }
  }
  if (best_weight == 1) return best;
  const auto blend = [&](auto part) { corrected.*part = step.*part + best_weight * (corrected.*part - step.*part); };
  blend(&BarrierPoint::x);
  blend(&BarrierPoint::u);
  blend(&BarrierPoint::primal);
  blend(&BarrierPoint::dual);
  return best;
}

}  // namespace

Real PredictorCorrector::advance(BarrierPoint& point, const Barrier::Errors& errors) {
  assert(!(point.primal < 0).any() && !(point.dual < 0).any());
  barrier_.factorize(point);
  const Real mu = point.mu();
  if (first_mu_ == 0) {
    std::tie(first_mu_, first_residual_) = std::pair(mu, barrier_.primal_residual());
    trial_ = point;  // so that a run takes all its memory at once
  }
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
  const bool is_mu_ahead = mu * first_residual_ < central_spread * barrier_.primal_residual() * first_mu_;
  const bool is_held_back =
      shorter < short_step && errors.primal > least_jammed_residual && is_mu_ahead && !barrier_.is_shifted();
  short_steps_ = is_held_back ? short_steps_ + 1 : 0;
  return shorter;
}

/// Aims at a longer step, and pulls the products that would be outliers there back towards the centre.
void PredictorCorrector::improve_centrality(const BarrierPoint& point, Real centre) {
  const auto longer = [](Real length) { return std::min(Real(1.5) * length + Real(0.2), Real(1)); };
  const auto corrections =
      static_cast<int>(std::min(1 + barrier_.solves_per_factorization() / solves_per_correction, max_corrections));
  StepLengths lengths = lengths_of(point, step_, 1);
  const auto wants_more = [&](int count) {
    const Real shorter = std::min(lengths.primal, lengths.dual);
    return shorter < long_enough && count < corrections + (shorter < short_step ? 1 : 0);
  };
  for (int count = 0; wants_more(count); ++count) {
    const auto reached = products(point, step_, {longer(lengths.primal), longer(lengths.dual)});
    target_ =
        point.primal * step_.dual + point.dual * step_.primal +
        (reached.max(centre / central_spread).min(central_spread * centre) - reached).max(-central_spread * centre);
    barrier_.solve(point, target_, /*refine=*/true, trial_);
    const StepLengths gained = weigh_correction(point, step_, lengths, trial_);
    if (!(sum_of(gained) > Real(1.01) * sum_of(lengths))) return;
    std::swap(step_, trial_);
    lengths = gained;
  }
}

}  // namespace l1qp::L1QP_PRECISION
