#include "check/level_check.hpp"

#include "check/goal_models.hpp"
#include "linalg/products.hpp"
#include "model/accuracy.hpp"
#include "model/certificate.hpp"
#include "preprocess/sides.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Whether the conflict is far beyond what rounding the data could explain, whatever the units.
bool is_plain_conflict(const Model& model, const Vector& certificate, const Evaluation& at_x) {
  Real gap = 0;
  Real size = 0;
  for (int term = 0; term < model.terms(); ++term) {
    if (certificate[term] == 0) continue;
    const Real limit = model.limit.pressed(term, certificate[term]);
    gap += certificate[term] * limit;
    size += std::abs(certificate[term]) * (at_x.magnitude[term] + 2 * std::abs(limit));
  }
  return gap > size * std::sqrt(Accuracy::default_feasibility_tolerance);
}

}  // namespace

bool LevelCheck::adopt_proof(const Model& model, const Ranking& ranking, std::span<const Vector> proofs,
                             const Evaluation& at_x, const Options& options, Outcome& outcome) {
  by_squares_ = options.measure == Measure::squares;
  const Iterate& best = outcome.iterate;
  const std::optional<Residuals> residuals = measure(model, ranking, proofs, best.u, at_x);
  if (!residuals || !(residuals->worst() <= options.check_tolerance)) return false;
  Iterate least = std::move(outcome.spare);
  least = best;
  least.u = *std::ranges::find_if(proofs, [](const Vector& proof) { return max_abs(proof) > 0; });
  for (int term = 0; term < model.terms(); ++term) {
    const Real excess = least.u[term] == 0 ? 0 : model.excess(term, at_x.values[term]);
    if (excess != 0 && least.states[term] == State::between)
      least.states[term] = excess < 0 ? State::below : State::above;
  }
  const bool is_plain = Accuracy(options).is_usual() && is_plain_conflict(model, least.u, at_x);
  if (!is_plain && !proves_violation(least_violation_model(model), least, options)) return false;
  outcome.iterate.states = least.states;
  outcome.infeasibility = {std::move(least), false, Infeasibility::Depth::least_objective, residuals};
  return true;
}

std::optional<Residuals> LevelCheck::measure(const Model& model, const Ranking& ranking, std::span<const Vector> proofs,
                                             const Vector& u, const Evaluation& at_x) {
  limit_ = model.limit;
  is_pinned_.assign(model.terms(), 0);
  Residuals residuals;
  for (int level = 0; level < length(proofs); ++level) {
    if (!is_complementary(model, ranking, level, proofs[level], at_x)) return std::nullopt;
    const Real force = force_of(model, proofs[level]);
    residuals.proof = std::max<double>(residuals.proof, force);
    if (force <= (by_squares_ ? noise::update : noise::direction)) continue;
    // Along a chain of rows the entries fade into rounding errors, which only the general check can weigh.
    if (by_squares_ || length(proofs) > 1) return std::nullopt;
    const Farkas farkas = weigh_certificate(model, model.measure, proofs[level], Accuracy());
    if (!farkas.holds(Accuracy())) return std::nullopt;
    residuals.proof = farkas.residual;
  }
  if (!is_complementary(model, ranking, length(proofs), u, at_x)) return std::nullopt;
  residuals.dual = slope_error(model, u, at_x);
  return residuals.dual <= digits(7) ? std::optional(residuals) : std::nullopt;
}

/// sum = -C'u, and size = |C|'|u|
void LevelCheck::combine(const Model& model, const Vector& u) {
  sum_ = -u.head(model.n());
  size_ = sum_.cwiseAbs();
  subtract_transposed_product_and_size(model.A, u.data() + model.n(), sum_.data(), size_.data());
}

/// Of C'u = 0, entry by entry. A column of which only rounding errors take part is measured against the others.
Real LevelCheck::force_of(const Model& model, const Vector& u) {
  if (max_abs(u) == 0) return 0;
  combine(model, u);
  Real worst = 0;
  std::optional<Real> largest;
  for (int j = 0; j < model.n(); ++j) {
    const Real left = std::abs(sum_[j]);
    if (left == 0) continue;
    if (!(left <= noise::direction * size_[j]) && by_squares_) {
      if (!largest) largest = max_abs(u.cwiseProduct(model.units().balance));
      if (left * model.units().balance[j] <= noise::pivot * *largest) continue;
    }
    if (!(left <= worst * size_[j])) worst = left / size_[j];
  }
  return worst;
}

/// Of C'u = Hx + g, as in the general check: the terms themselves excuse only their rounding.
Real LevelCheck::slope_error(const Model& model, const Vector& u, const Evaluation& at_x) {
  if (u == at_x.multipliers) {
    sum_ = at_x.imbalance;
    size_ = at_x.dual_magnitude;
  } else {
    combine(model, u);
    sum_ += at_x.gradient;
    size_ += at_x.curved_magnitude + model.g.cwiseAbs();
  }
  Real worst = 0;
  for (int j = 0; j < model.n(); ++j) {
    const Real beyond = std::abs(sum_[j]) - noise::sum * size_[j];
    if (beyond <= 0) continue;
    const Real slope = std::abs(at_x.gradient[j]);
    const Real error = beyond / (slope + (beyond <= noise::update * slope ? 0 : model.units().slope[j]));
    if (!(error <= worst)) worst = error;
  }
  return worst;
}

/// The sides of earlier levels must hold, this level's multipliers must be what their violations cost, and those of
/// later levels are absent. It then moves the limits to where this level leaves them.
bool LevelCheck::is_complementary(const Model& model, const Ranking& ranking, int level, const Vector& u,
                                  const Evaluation& at_x) {
  const Real share = by_squares_ ? noise::update : noise::direction;
  const Real reach = max_abs(at_x.values.head(model.n()));
  for (int term = 0; term < model.terms(); ++term) {
    const Real value = at_x.values[term];
    if (u[term] == 0 && value >= limit_.lower[term] && value <= limit_.upper[term]) continue;
    for (const Side side : both_sides) {
      const Real pull = std::max(inward(side) * u[term], Real(0));
      const int own = is_pinned_[term] != 0 ? Ranking::none : ranking.level_of(term, side);
      const Real limit = limit_[side][term];
      if (own > level || std::isinf(limit)) {
        if (pull != 0) return false;
        continue;
      }
      const Real miss = inward(side) * (limit - value);
      Real allowed = share * (at_x.magnitude[term] + std::abs(limit));
      // A term that is all but zero has nothing of its own to be measured against.
      if (std::abs(miss) > allowed && at_x.magnitude[term] < noise::estimate * reach && (miss > 0 || pull > 0))
        allowed += noise::update * model.units().term[term];
      const Real weight = own == level ? model.measure[side][term] : infinity;
      const bool is_right =
          own == level && by_squares_
              ? std::abs(pull - weight * std::max(miss, Real(0))) <= weight * allowed
              : pull <= weight && (pull == 0 || miss >= -allowed) && (miss <= allowed || pull == weight);
      if (!is_right) return false;
      if (own == level && by_squares_ && miss > 0) limit_[side][term] = value;
    }
    if (by_squares_ || u[term] == 0 || level == ranking.levels()) continue;
    const Side side = u[term] > 0 ? Side::lower : Side::upper;
    const bool may_pass = is_pinned_[term] == 0 && ranking.level_of(term, side) == level &&
                          std::abs(u[term]) == model.measure[side][term];
    limit_[opposite(side)][term] = limit_[side][term];
    if (may_pass) limit_[side][term] = -inward(side) * infinity;
    is_pinned_[term] = 1;
  }
  return true;
}

}  // namespace l1qp::L1QP_PRECISION
