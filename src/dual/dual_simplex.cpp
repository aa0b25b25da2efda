#include "dual/dual_simplex.hpp"

#include "model/accuracy.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Costs are perturbed by about this share, which breaks the ties that would stall the method.
constexpr Real perturbation = digits(6);
/// In a scaled model. A smaller pivot is more likely a zero, and would spoil the basis if it were not.
constexpr Real least_pivot = digits(7);
/// How far beyond all limits a variable without one is held, and by how much that grows if it was not far enough.
constexpr Real far_factor = 1e3;
/// Each takes the perturbation away, or moves the held variables further out.
constexpr int most_clean_ups = 4;

SparseOptions simplex_settings() {
  SparseOptions settings;
  // The basis goes by its operation counts; this only bounds the drift of the updates.
  settings.factorization_frequency = 2000;
  settings.lu.update_tolerance = 100;
  return settings;
}

Real largest_limit(const Model& model) {
  const auto largest = [](const Vector& limits) { return max_abs(limits.array().isFinite().select(limits, 0)); };
  return std::max({largest(model.limit.lower), largest(model.limit.upper), Real(1)});
}

}  // namespace

DualSimplex::DualSimplex(const Model& model, const Options& options, Monitor& monitor)
    : model_(model),
      monitor_(monitor),
      settings_(simplex_settings()),
      basis_(model, settings_, monitor),
      pricing_(model.terms()),
      primal_tolerance_(std::max(working_tolerance(options), noise::update)),
      dual_tolerance_(std::clamp(static_cast<Real>(options.multiplier_tolerance), noise::solve, noise::update)),
      far_(far_factor * largest_limit(model)),
      states_(model.terms(), State::between),
      costs_(stack(model.g, Vector::Zero(model.m()))),
      values_(Vector::Zero(model.terms())),
      u_(costs_),
      allowed_(model.terms()),
      flip_(model.terms()),
      row_(model.terms()),
      edge_(model.terms()),
      products_(model.terms()),
      amounts_(model.terms()) {}

End DualSimplex::minimize(double most_work) {
  perturb_costs();
  rebuild();
  // A model that suits the method sheds its gaps early, while the basis is still sparse.
  constexpr double share_without_progress = 0.25;
  constexpr int iterations_for_a_forecast = 200;
  // A term seldom joins and leaves more than a few times, so more iterations than these are a cycle.
  const double most_iterations = 30.0 * model_.terms() + 1000;
  int most_gaps = 0;
  double iterations = 0;
  for (double allowed = share_without_progress * most_work; work() < allowed && iterations < most_iterations;) {
    most_gaps = std::max(most_gaps, pricing_.count());
    if (2 * pricing_.count() < most_gaps) allowed = most_work;
    // Each gap needs an iteration as a rule, and the iterations only get dearer.
    if (++iterations > iterations_for_a_forecast && pricing_.count() * work() > most_work * iterations) break;
    if (pricing_.count() == 0) {
      if (const std::optional<End> end = conclude()) return *end;
      continue;
    }
    const Pivoted pivoted = pivot(pricing_.worst());
    if (pivoted == Pivoted::blocked && basis_.updates() == 0) return End::conflict;
    if (pivoted == Pivoted::inaccurate && basis_.updates() == 0)
      throw NumericalFailure("a pivot is inaccurate even with new factors");
    if (pivoted == Pivoted::done && !basis_.wants_factorization()) continue;
    report();
    rebuild();
  }
  return End::gave_up;
}

/// Each cost moves so that its variable is pressed harder against the limit that it starts on.
void DualSimplex::perturb_costs() {
  std::minstd_rand random;  // NOLINT(cert-msc*): runs must repeat
  for (int j = 0; j < model_.n(); ++j) {
    const bool has_lower = std::isfinite(model_.limit.lower[j]);
    const bool has_upper = std::isfinite(model_.limit.upper[j]);
    const Real sign = has_lower == has_upper ? (costs_[j] < 0 ? -1 : 1) : has_lower ? 1 : -1;
    if (has_lower || has_upper)
      costs_[j] += sign * perturbation * (1 + std::abs(costs_[j])) * (1 + random_share(random));
    const State state = state_on(model_.limit, j, sign > 0 ? Side::lower : Side::upper);
    place(j, state == State::between ? State::held : state);
    u_[j] = costs_[j];
    if (!fit_to_multiplier(j)) hold_far_out(j, u_[j] > 0 ? -1 : 1);
  }
  for (int term = model_.n(); term < model_.terms(); ++term) place(term, State::between);
}

void DualSimplex::place(int term, State state) {
  states_[term] = state;
  const Real way = state == State::lower ? 1 : state == State::upper ? -1 : 0;
  const bool can_flip = way != 0 && model_.weight.pressed(term, -way) == infinity;
  flip_[term] = can_flip ? way * (model_.limit.upper[term] - model_.limit.lower[term]) : 0;
  if (is_on_limit(state)) values_[term] = model_.limit[side_of(state)][term];
  allowed_[term] = is_on_limit(state) || state == State::held ? multiplier_interval(model_.weight, term, state)
                                                              : value_interval(model_.limit, term, state);
}

void DualSimplex::hold_far_out(int term, Real sign) {
  const Side side = sign < 0 ? Side::lower : Side::upper;
  const Real price = std::isinf(model_.limit[side][term]) ? 0 : model_.weight[side][term];
  place(term, State::held);
  values_[term] = sign * far_;
  allowed_[term] = sign < 0 ? Interval{price, infinity} : Interval{-infinity, -price};
}

/// How far a member's multiplier is beyond its interval; zero within the tolerance.
Real DualSimplex::multiplier_excess(int term) const {
  const Real excess = u_[term] - allowed_[term].clamp(u_[term]);
  return std::abs(excess) <= dual_tolerance_ ? 0 : excess;
}

bool DualSimplex::fit_to_multiplier(int term) {
  const Real excess = multiplier_excess(term);
  if (excess == 0) return true;
  if (range(term, excess) == infinity) return false;
  place(term, excess > 0 ? State::lower : State::upper);
  return true;
}

/// Of a member whose multiplier leaves its interval in this direction: the way to its other limit, if that is hard.
Real DualSimplex::range(int term, Real change) const {
  return flip_[term] * change < 0 ? std::abs(flip_[term]) : infinity;
}

void DualSimplex::shift_cost(int term, Real multiplier) {
  costs_[term] += multiplier - u_[term];
  u_[term] = multiplier;
}

Real DualSimplex::gap(int term) const {
  const Real value = values_[term];
  const Real gap = std::max(allowed_[term].least - value, Real(0)) + std::min(allowed_[term].most - value, Real(0));
  return std::abs(gap) > primal_tolerance_ + noise::solve * std::abs(value) ? gap : 0;
}

void DualSimplex::find_multipliers() {
  for (const int term : basis_.terms()) u_[term] = multiplier_interval(model_.weight, term, states_[term]).least;
  const Vector& y = basis_.prices(costs_ - u_);
  for (int term = 0; term < model_.terms(); ++term) {
    if (!basis_.contains(term)) u_[term] = costs_[term] - basis_.product(term, y);
  }
}

/// New factors, and all figures anew from them.
void DualSimplex::rebuild() {
  std::vector<int> basic;
  const auto is_basic = [&](int term) { return states_[term] == State::between || is_violated(states_[term]); };
  for (int term = 0; term < model_.terms(); ++term) {
    if (is_basic(term)) basic.push_back(term);
  }
  basis_.factorize(basic);
  // A singular basis has exchanged some terms for slacks.
  for (const int term : basis_.terms()) {
    if (!is_basic(term)) place(term, State::between);
  }
  for (const int term : basic) {
    if (basis_.contains(term)) continue;
    pricing_.set_gap(term, 0);
    const bool is_lower = values_[term] - model_.limit.lower[term] <= model_.limit.upper[term] - values_[term];
    const State state = state_on(model_.limit, term, is_lower ? Side::lower : Side::upper);
    place(term, state == State::between ? State::held : state);
  }
  find_multipliers();
  for (int term = 0; term < model_.terms(); ++term) {
    if (!basis_.contains(term) && !fit_to_multiplier(term)) shift_cost(term, allowed_[term].clamp(u_[term]));
  }
  basis_.satisfy_rows(values_);
  if (!values_.allFinite() || !u_.allFinite()) throw NumericalFailure("the basis is too ill-conditioned");
  for (const int term : basis_.terms()) pricing_.set_gap(term, gap(term));
  work_ += 3.0 * static_cast<double>(model_.A.nonZeros()) + 10.0 * model_.terms();
}

void DualSimplex::list_breakpoints(int leaving, Side side, Real sign) {
  // Without branches, since the signs along a row are beyond prediction.
  LongStep::Breakpoint* const first = long_step_.make_room(length(row_.terms) + 1);
  LongStep::Breakpoint* next = first;
  for (const int term : row_.terms) {
    const Real change = sign * row_.values[term];
    const std::array rooms{u_[term] - allowed_[term].least, allowed_[term].most - u_[term]};
    const std::size_t way = change > 0 ? 1 : 0;
    *next = {term, change, rooms[way], 0};
    next += static_cast<int>(rooms[way] < infinity) & static_cast<int>(std::abs(change) > least_pivot);
  }
  for (LongStep::Breakpoint* point = first; point != next; ++point) {
    point->range = range(point->term, point->pivot);
    point->pivot = std::abs(point->pivot);
  }
  // The leaving term's own multiplier may cross its whole interval.
  const Real room = model_.weight[side][leaving];
  if (room < infinity) *next++ = {leaving, 1, room, infinity};
  long_step_.end_at(next);
}

DualSimplex::Pivoted DualSimplex::pivot(int leaving) {
  monitor_.begin_iteration();
  ++monitor_.counts.dual_iterations;
  work_ += pricing_.count() / 2.0;
  const Real sign = gap(leaving) > 0 ? 1 : -1;
  const Side side = (sign > 0) == (states_[leaving] == State::between) ? Side::lower : Side::upper;
  basis_.find_pivot_row(leaving, row_);
  list_breakpoints(leaving, side, sign);
  const LongStep::Breakpoint* const blocker = long_step_.choose(std::abs(gap(leaving)), dual_tolerance_);
  if (blocker == nullptr) {
    row_.insert(leaving, 1);
    row_.values *= sign;
    return Pivoted::blocked;
  }
  const int entering = blocker->term;
  if (entering != leaving) {
    basis_.find_edge(entering, 1, edge_);
    // The row and the column give the same pivot, unless the factors have decayed.
    if (!(std::abs(edge_.values[leaving] + row_.values[entering]) <= noise::estimate * blocker->pivot))
      return Pivoted::inaccurate;
  }

  const Real step = std::max(blocker->room, Real(0)) / blocker->pivot;
  for (const int term : row_.terms) u_[term] += sign * step * row_.values[term];
  u_[leaving] += sign * step;
  flip_passed_terms();
  if (entering == leaving) {
    place(leaving, states_[leaving] == State::between ? state_beyond(side) : State::between);
    u_[leaving] = multiplier_interval(model_.weight, leaving, states_[leaving]).least;
    pricing_.set_gap(leaving, gap(leaving));
    return Pivoted::done;
  }

  basis_.find_row_products(products_);
  pricing_.note_exchange(entering, leaving, edge_, products_);
  shift_cost(entering, allowed_[entering].end(sign * row_.values[entering]));
  place(entering, state_on_leaving(u_[entering]));
  move(edge_, (model_.limit[side][leaving] - values_[leaving]) / edge_.values[leaving]);
  place(leaving, state_on(model_.limit, leaving, side));
  pricing_.set_gap(leaving, 0);
  basis_.exchange(entering, leaving, edge_);
  return Pivoted::done;
}

void DualSimplex::flip_passed_terms() {
  if (long_step_.flips().empty()) return;
  flipped_.clear();
  for (const LongStep::Breakpoint& passed : long_step_.flips()) {
    amounts_[length(flipped_)] = flip_[passed.term];
    flipped_.push_back(passed.term);
  }
  basis_.find_motion(flipped_, amounts_, products_);
  move(products_, 1);
  for (const int term : flipped_) {
    place(term, states_[term] == State::lower ? State::upper : State::lower);
    pricing_.set_gap(term, 0);
  }
}

void DualSimplex::move(const TermVector& motion, Real step) {
  for (const int term : motion.terms) {
    values_[term] += step * motion.values[term];
    pricing_.set_gap(term, gap(term));
  }
}

/// The vertex is feasible. Returns nothing if it is no longer so with new factors, or with the true costs.
std::optional<End> DualSimplex::conclude() {
  if (basis_.updates() > 0) {
    report();
    rebuild();
  }
  if (pricing_.count() > 0) return std::nullopt;
  if (++clean_ups_ > most_clean_ups) return End::near;

  const auto is_far_out = [&](int term) { return states_[term] == State::held && std::abs(values_[term]) >= far_; };
  std::vector<int> far_out;
  for (int j = 0; j < model_.n(); ++j) {
    if (is_far_out(j)) far_out.push_back(j);
  }
  if (!far_out.empty()) {
    if (clean_ups_ > 1) throw NumericalFailure("the objective seems to fall for ever");
    far_ *= far_factor;
    for (const int j : far_out) values_[j] *= far_factor;
    rebuild();
    return std::nullopt;
  }

  costs_ = stack(model_.g, Vector::Zero(model_.m()));
  find_multipliers();
  bool is_optimal = true;
  for (int term = 0; term < model_.terms(); ++term) {
    const Real excess = basis_.contains(term) ? 0 : multiplier_excess(term);
    if (excess == 0) continue;
    if (range(term, excess) == infinity) return End::near;
    is_optimal = false;
  }
  if (!is_optimal) {
    rebuild();
    return std::nullopt;
  }
  basis_.satisfy_rows(values_);  // as a step of refinement
  return End::solved;
}

Iterate DualSimplex::iterate() const {
  Iterate iterate{values_.head(model_.n()), u_, states_};
  for (int term = 0; term < model_.terms(); ++term)
    iterate.u[term] = multiplier_interval(model_.weight, term, states_[term]).clamp(u_[term]);
  return iterate;
}

/// Only once for each factorization, since a report costs as much as dozens of iterations.
void DualSimplex::report() {
  if (!monitor_.wants_report(0)) return;
  const Progress news{.rho = model_.sufficient_rho(u_), .working_terms = model_.n(), .schur_size = basis_.updates()};
  monitor_.report(news, model_, values_.head(model_.n()), [&] { return iterate(); });
}

}  // namespace l1qp::L1QP_PRECISION
