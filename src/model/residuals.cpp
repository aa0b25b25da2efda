#include "model/residuals.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Storing x and u costs one rounding of each term of Hx + g - C'u, and finding them a few more.
constexpr Real roundings = 8;
/// With an exact objective, the size of its terms excuses this share of the tolerance: a few hundred roundings.
constexpr Real exact_objective_share = Real(1e-7);

/// Rounding errors must be below this share of a slope for its sign to be certain.
constexpr Real resolved_share = digits(3);

/// Of a term's unit. A larger miss may be a conflict, however large the term's own parts are.
constexpr Real harmless_miss = Real(0.1);

/// error / (size + floor()). Most errors are negligible without the floor, which saves finding the model's units.
template <class Floor>
Real relative(Real error, Real size, Floor floor) {
  if (error <= 0) return 0;
  return error / (error <= noise::pivot * size ? size : size + floor());
}

/// What an error in this entry of the gradient is measured against; and a lower bound on that, which needs no units.
Real slope_size(const Model& model, int j, Real gradient, const Accuracy& accuracy) {
  const Real share = model.exact().objective && accuracy.is_usual() ? exact_objective_share : 1;
  return accuracy.slope(model, j) + std::abs(gradient) +
         share * (std::abs(gradient - model.g[j]) + std::abs(model.g[j]));
}
Real least_slope_size(const Model& model, int j, Real gradient) {
  return std::abs(gradient) + exact_objective_share * std::abs(model.g[j]);
}

/// Zero unless the side is hard.
Real hard_excess(const Model& model, int term, Real excess) {
  return excess == 0 || model.weight.pressed(term, -excess) < infinity ? 0 : std::abs(excess);
}

Real primal_error(const Model& model, int term, Real excess, Real magnitude, const Accuracy& accuracy) {
  return relative(hard_excess(model, term, excess), magnitude, [&] { return accuracy.unit(model, term); });
}

/// The errors in the terms' values, with what the dual residual is measured against.
struct TermErrors {
  Real primal = 0;
  Real complementarity = 0;
  Real merit_size = 0;
};

TermErrors term_errors(const Model& model, const Evaluation& at_x, const Accuracy& accuracy) {
  TermErrors errors{.merit_size = std::abs(at_x.objective)};
  Real gap = 0;
  for (int term = 0; term < model.terms(); ++term) {
    const Real multiplier = at_x.multipliers[term];
    const Real value = at_x.values[term];
    if (multiplier == 0 && value >= model.limit.lower[term] && value <= model.limit.upper[term]) continue;
    const Real magnitude = at_x.magnitude[term];
    const Real excess = model.excess(term, value);
    const bool is_missed = hard_excess(model, term, excess) > 0;
    const Real weight = excess == 0 || is_missed ? 0 : model.price(term, excess < 0 ? Side::lower : Side::upper, value);
    const Real cost = weight * std::abs(excess);
    const Real distance = multiplier == 0 ? 0 : value - model.limit.pressed(term, multiplier);
    const Real slack = std::abs(multiplier * (distance - (is_missed && accuracy.accepts_misses() ? excess : 0)) + cost);
    Real rounding = 4 * epsilon * magnitude * std::abs(multiplier);
    // A row with huge terms is violated by their rounding, which can rival a small least violation.
    if (!model.has_objective && std::abs(excess) <= noise::sum * magnitude) rounding += 2 * cost;
    errors.primal = std::max(errors.primal, primal_error(model, term, excess, magnitude, accuracy));
    errors.merit_size += cost;
    gap += std::max(slack - rounding, Real(0));

    // A large objective, as one dominant cost makes it, must not hide a term that is wrong by its own measure.
    const Real pull = std::max(std::abs(multiplier), weight);
    if (is_missed || slack <= pull * Accuracy::rounding(magnitude)) continue;
    const Real unit = accuracy.unit(model, term);
    const Real size =
        unit + accuracy.share_for(model.exact().limits) * magnitude + std::abs(distance) + std::abs(excess);
    errors.complementarity = std::max(errors.complementarity, slack / (size * (pull + accuracy.cost(model) / unit)));
  }
  errors.complementarity =
      std::max(errors.complementarity, relative(gap, errors.merit_size, [&] { return accuracy.cost(model); }));
  return errors;
}

/// The tolerance is on what is left after cancellation; the terms themselves excuse only their rounding. A slope that
/// passes may still be worth much: for a convex q, `gain` bounds its fall while each x_j moves by its own size.
Real slope_error(const Model& model, const Vector& x, const Evaluation& at_x, Real merit_size,
                 const Accuracy& accuracy) {
  Real slope = 0;
  Real gain = 0;
  for (int j = 0; j < model.n(); ++j) {
    const Real rounding = roundings * epsilon * at_x.dual_magnitude[j];
    // A large x excuses nothing: its share of the rounding must stay far below any slope that matters.
    const Real of_x = roundings * epsilon * at_x.curved_magnitude[j];
    const auto size = [&] { return slope_size(model, j, at_x.gradient[j], accuracy); };
    const bool is_far = of_x > resolved_share * least_slope_size(model, j, at_x.gradient[j]);
    const Real beyond =
        std::abs(at_x.imbalance[j]) - rounding + (is_far ? std::max(of_x - resolved_share * size(), Real(0)) : 0);
    if (!(beyond > 0)) continue;
    slope = std::max(slope,
                     beyond / (size() + exact_objective_share * (at_x.dual_magnitude[j] - at_x.curved_magnitude[j])));
    const Side ahead = at_x.imbalance[j] > 0 ? Side::lower : Side::upper;
    const Real room = model.weight[ahead][j] < infinity ? infinity : std::abs(model.limit[ahead][j] - x[j]);
    gain += beyond * std::min(room, std::abs(x[j]));
  }
  return std::max(slope, relative(gain, merit_size, [&] { return accuracy.cost(model); }));
}

/// Far enough along a flat direction, any slope is lost in the rounding of Hx. What q would gain by coming back is not.
Real error_from_afar(const Model& model, const Vector& x, const Evaluation& at_x, Real merit_size,
                     const Accuracy& accuracy) {
  const Real objective_size = merit_size + std::abs(model.f) + at_x.multipliers.cwiseAbs().dot(at_x.magnitude);
  const Real linear_size = model.g.cwiseAbs().dot(x.cwiseAbs());
  const Real at_stake = std::abs(at_x.imbalance.dot(x));
  const Real rounding = std::min(4 * epsilon * at_x.dual_magnitude.dot(x.cwiseAbs()),
                                 10 * noise::estimate * (objective_size + linear_size));
  // Nor can rounding excuse a good part of the objective itself, however much the terms of g'x cancel.
  const Real excused = std::min(rounding, objective_size / 10);
  return relative(at_stake - excused, objective_size + linear_size, [&] { return accuracy.cost(model); });
}

/// Whether some limit is lost beside the rows' terms. As a rule none is, which saves finding the model's units.
bool dwarfs_a_limit(const Model& model, const Evaluation& at_x) {
  const Real dwarfed = noise::update * max_abs(at_x.magnitude.tail(model.m()));
  const auto has_dwarfed = [&](const Vector& limits) {
    return (limits.array() != 0).select(limits.array().abs(), infinity).minCoeff() < dwarfed;
  };
  return !is_single && model.m() > 0 && (has_dwarfed(model.limit.lower) || has_dwarfed(model.limit.upper));
}

}  // namespace

Real primal_residual(const Model& model, const Vector& x, const Accuracy& accuracy) {
  const Vector excess = model.excess(model.values(x));
  const Vector magnitude = model.magnitude(x);
  Real worst = 0;
  for (int term = 0; term < model.terms(); ++term)
    worst = std::max(worst, primal_error(model, term, excess[term], magnitude[term], accuracy));
  return worst;
}

Real violation_ratio(const Model& model, const Evaluation& at_x, const Accuracy& accuracy) {
  Real worst = 0;
  for (int term = 0; term < model.terms(); ++term) {
    const Real excess = hard_excess(model, term, model.excess(term, at_x.values[term]));
    if (excess <= Accuracy::rounding(at_x.magnitude[term])) continue;
    worst = std::max(worst, excess / accuracy.allowed_miss(model, term, at_x.magnitude[term]));
  }
  return worst;
}

Real miss_from_afar(const Model& model, const Evaluation& at_x, const Accuracy& accuracy) {
  if (!accuracy.is_usual() || !dwarfs_a_limit(model, at_x)) return 0;
  constexpr Real most_lever = 1e6;  // that the rows may have, between x and what has moved it
  const Units& units = model.units();
  const Real objective_size = std::abs(at_x.objective) + std::abs(model.f);
  const Real reach =
      most_lever * std::max(forced_size(model, units.balance), units.size() * objective_size / units.cost);
  Real worst = 0;
  Real at_stake = 0;
  for (int term = model.n(); term < model.terms(); ++term) {
    if (at_x.magnitude[term] <= reach * units.balance[term]) continue;
    const Real excess = hard_excess(model, term, model.excess(term, at_x.values[term]));
    worst = std::max(worst, excess / (harmless_miss * units.term[term]));
    if (model.has_objective) at_stake += epsilon * at_x.magnitude[term] * std::abs(at_x.multipliers[term]);
  }
  return std::max(worst, at_stake / (static_cast<Real>(accuracy.optimality) * (units.cost + objective_size)));
}

bool may_hide_conflict(const Model& model, const Evaluation& at_x) {
  if (!dwarfs_a_limit(model, at_x)) return false;
  for (int term = model.n(); term < model.terms(); ++term) {
    const bool has_limit = std::isfinite(model.limit.lower[term]) || std::isfinite(model.limit.upper[term]);
    if (has_limit && Accuracy::rounding(at_x.magnitude[term]) > harmless_miss * model.units().term[term]) return true;
  }
  return false;
}

bool hides_slopes(const Model& model, const Vector& x) {
  if (model.H.is_zero()) return false;
  const auto is_hidden = [&](int j, Real gradient, Real magnitude) {
    const Real doubt = 100 * noise::solve * magnitude;
    return doubt > least_slope_size(model, j, gradient) && doubt > slope_size(model, j, gradient, Accuracy());
  };
  const bool is_explicit = model.H.is_explicit();
  const Vector gradients = is_explicit ? Vector() : model.gradient(x);
  const Vector magnitudes = is_explicit ? Vector() : model.H.absolute_product(x);
  for (int j = 0; j < model.n(); ++j) {
    Real gradient = is_explicit ? model.g[j] : gradients[j];
    Real magnitude = is_explicit ? 0 : magnitudes[j];
    for (Entry entry(model.H.entries(), j); is_explicit && entry; ++entry) {
      gradient += entry.value() * x[entry.index()];
      magnitude += std::abs(entry.value() * x[entry.index()]);
    }
    if (is_hidden(j, gradient, magnitude)) return true;
  }
  return false;
}

Real independence(const Model& model, const Vector& u) {
  const Real largest = max_abs(u.cwiseProduct(model.term_sizes()));
  return largest > 0 ? model.combination(u).lpNorm<1>() / largest : 1;
}

Residuals optimality_residuals(const Model& model, const Vector& x, const Evaluation& at_x, const Accuracy& accuracy) {
  const auto [primal, complementarity, merit_size] = term_errors(model, at_x, accuracy);
  return {.primal = primal,
          .dual = std::max(slope_error(model, x, at_x, merit_size, accuracy),
                           error_from_afar(model, x, at_x, merit_size, accuracy)),
          .complementarity = complementarity};
}

Residuals optimality_residuals(const Model& model, const Vector& x, const Vector& u, const Vector& u_error,
                               const Accuracy& accuracy) {
  Evaluation at_x(model, x, u);
  if (u_error.size() > 0) {
    const Vector excused = model.absolute_combination(u_error);
    at_x.imbalance -= at_x.imbalance.cwiseMin(excused).cwiseMax(-excused);
    at_x.multipliers = (at_x.multipliers.array().abs() > u_error.array().abs()).select(at_x.multipliers, 0);
  }
  return optimality_residuals(model, x, at_x, accuracy);
}

}  // namespace l1qp::L1QP_PRECISION
