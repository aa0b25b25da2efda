// Where a piece ends: the inequalities that its values and multipliers must keep.

#include "sensitivity/piece.hpp"

namespace l1qp {
namespace {

/// A gap below this share of its terms is a tie. The engines hold their equations to a tenth of it, or better.
constexpr Real tie_share = noise::update;
/// Where the terms of a multiplier's own equations vanish, this share of the largest stands in for them.
constexpr Real floor_share = digits(3);
/// Two points that differ by less than this share are the same, since the check can tell no more.
constexpr Real same_share = digits(6);

void narrow(Range& steps, Real gap, Real rate) {
  (rate < 0 ? steps.most : steps.least) =
      rate < 0 ? std::min(steps.most, gap / -rate) : std::max(steps.least, -gap / rate);
}

}  // namespace

const Vector& Piece::noise_of(int k) {
  Stage& stage = stages_[k];
  if (stage.noise.size() > 0) return stage.noise;
  const Model& model = data_->model;
  const int n = model.n();
  const Units& units = model.units();
  const auto balance = units.balance.head(n).array();
  Array size = k == last() ? model.dual_magnitude(x_, stage.u) : model.absolute_combination(stage.u);
  if (k == last() && rho_ > 0) size += rho_ * model.absolute_combination(stages_.front().u).array();
  const Real largest = max_abs(size * balance);
  size += largest > 0 ? Array(floor_share * largest / balance) : Array(units.slope);
  stage.noise.setConstant(model.terms(), infinity);
  stage.noise.head(n) = size;
  for (int j = 0; j < n; ++j) {
    for (Entry entry(model.A, j); entry; ++entry)
      stage.noise[n + entry.row()] = std::min(stage.noise[n + entry.row()], size[j] / std::abs(entry.value()));
  }
  // An empty row has only its own multiplier to go by.
  stage.noise = tie_share * (stage.noise.array() < infinity).select(stage.noise, stage.u.cwiseAbs());
  return stage.noise;
}

const Vector& Piece::value_noise() {
  const Model& model = data_->model;
  if (value_noise_.size() == 0) value_noise_ = tie_share * (model.magnitude(x_) + model.units().term);
  return value_noise_;
}

/// visit(term, gap, its noise, its rate, the rate's noise) for each figure that must not fall below zero.
template <class Visit>
void Piece::for_each_gap(const TermDirection& direction, const Rates* rates, Visit visit) {
  const Model& model = data_->model;
  const Sides& limit = data_->limit;
  const Array& sizes = value_noise().array();
  // A rate that is zero comes out as the rounding error of the fastest, when each is taken beside its own figure.
  Real fastest = 0;
  for (int k = 0; rates != nullptr && k <= last(); ++k)
    fastest =
        std::max(fastest, max_abs((noise_of(k).array() > 0).select(rates->u[k].array() / noise_of(k).array(), 0)));
  if (rates != nullptr) fastest = std::max(fastest, max_abs(rates->values.array() / sizes));
  const Real blur = noise::direction * fastest;

  for (int term = 0; term < model.terms(); ++term) {
    const State region = region_[term];
    const bool is_equation = limit.lower[term] == limit.upper[term];
    const Real moves = rates != nullptr ? rates->values[term] : 0;
    for (const Side side : {Side::lower, Side::upper}) {
      const bool counts =
          !is_dropped(term, side) || direction.weight[side][term] != 0 || direction.square[side][term] != 0;
      const bool is_other = region == State::between || region == State::held || side != side_[term];
      if (!counts || std::isinf(limit[side][term]) || (is_violated(region) && is_other) ||
          (is_on_limit(region) && (!is_other || is_equation)))
        continue;
      const Real sign = (side == Side::lower) == is_other ? 1 : -1;
      visit(term, sign * (values_[term] - limit[side][term]), sizes[term], sign * (moves - direction.limit[side][term]),
            blur * sizes[term]);
    }
    const Real widens = direction.limit.upper[term] - direction.limit.lower[term];
    if (widens != 0 && std::isfinite(limit.upper[term] - limit.lower[term]))
      visit(term, limit.upper[term] - limit.lower[term], 0, widens, 0);

    bool is_pressed = false;
    for (int k = 0; k <= last(); ++k) {
      const State state = stages_[k].states[term];
      if (!is_on_limit(state) && state != State::held) continue;
      const Real u = stages_[k].u[term];
      const Real du = rates != nullptr ? rates->u[k][term] : 0;
      const Real least = noise_of(k)[term];
      Interval ends = interval_of(k, term);
      // An equation that opens is held by the side that is pressed.
      if (state == State::equal && widens != 0 && !is_pressed)
        (side_[term] == Side::lower ? ends.least : ends.most) = 0;
      is_pressed = is_pressed || std::abs(u) > least;
      const auto end_rate = [&](Side side) {
        return state == state_on(side, false) || state == State::equal
                   ? linear_share(k, term, side) * direction.weight[side][term]
                   : 0;
      };
      if (ends.most < infinity)
        visit(term, ends.most - u, least, (ends.most != 0 || widens == 0 ? end_rate(Side::lower) : 0) - du,
              blur * least);
      if (ends.least > -infinity)
        visit(term, u - ends.least, least, du + (ends.least != 0 || widens == 0 ? end_rate(Side::upper) : 0),
              blur * least);
    }
  }
}

Range Piece::reach(const TermDirection& direction, const Rates& rates) {
  Range steps;
  for_each_gap(direction, &rates, [&](int /*term*/, Real gap, Real least_gap, Real rate, Real least_rate) {
    if (std::abs(rate) > least_rate) narrow(steps, gap > least_gap ? gap : 0, rate);
  });
  return steps;
}

std::optional<int> Piece::find_tie() {
  std::optional<int> tied;
  for_each_gap(TermDirection(data_->model), nullptr, [&](int term, Real gap, Real least_gap, Real, Real) {
    if (!tied && !(gap > least_gap)) tied = term;
  });
  return tied;
}

bool Piece::holds() {
  bool all_hold = true;
  for_each_gap(TermDirection(data_->model), nullptr,
               [&](int, Real gap, Real least_gap, Real, Real) { all_hold = all_hold && gap >= -least_gap; });
  return all_hold;
}

bool Piece::has_point_of(const Piece& other) const {
  const Array size = x_.cwiseAbs() + data_->model.units().term.head(length(x_));
  return ((x_ - other.x_).array().abs() <= same_share * size).all();
}

bool Piece::has_multipliers_of(const Piece& other) {
  if (other.last() != last()) return false;
  for (int k = 0; k <= last(); ++k) {
    Vector difference = stages_[k].u - other.stages_[k].u;
    if (!(difference.array().abs() <= same_share / tie_share * noise_of(k).array()).all()) return false;
  }
  return true;
}

std::optional<Range> Piece::reach_of_held_cost(int column) const {
  if (!is_on_limit(region_[column])) return std::nullopt;
  const Interval ends = interval_of(last(), column);
  const Real u = ends.clamp(stages_.back().u[column]);
  return Range{ends.least - u, ends.most - u};
}

std::optional<Range> Piece::reach_of_idle_limit(int term, Side side) const {
  if (is_on_limit(region_[term]) || spring_[term] != never) return std::nullopt;
  const Sides& limit = data_->limit;
  if (std::isinf(limit[side][term])) return Range{};
  Range steps;
  const Real inward = side == Side::lower ? 1 : -1;
  const Real outward = is_violated(region_[term]) ? -inward : inward;
  if (!is_dropped(term, side))
    narrow(steps, std::max(outward * (values_[term] - limit[side][term]), Real(0)), -outward);
  if (limit.lower[term] != limit.upper[term]) narrow(steps, limit.upper[term] - limit.lower[term], -inward);
  return steps;
}

}  // namespace l1qp
