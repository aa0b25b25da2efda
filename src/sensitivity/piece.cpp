// The equations of a piece: which they are, their solution along a direction, and its transpose.

#include "sensitivity/piece.hpp"

#include "linalg/products.hpp"
#include "model/constraints.hpp"
#include "relaxation/crossed_limits.hpp"

namespace l1qp {
namespace {

Options without_limits(const Options& given) {
  const Options plain;
  Options options = without_posing(given);
  options.time_limit = options.cpu_time_limit = infinity;
  options.iteration_limit = plain.iteration_limit;
  options.work_limit = no_limit;
  options.objective_limit = plain.objective_limit;
  options.interrupt = nullptr;
  options.should_stop = nullptr;
  options.on_progress = nullptr;
  options.print = {};
  options.files = {};
  return options;
}

void require_minimizer(const Result& result, const Options& options) {
  if (result.precision != Precision::double_precision) throw NoDerivative("sensitivities need double precision");
  if (!result.crossings.empty()) throw NoDerivative("some limits cross; mend those first");
  if (result.status == Status::optimal || result.status == Status::local_minimizer) return;
  if (result.status == Status::dead_point)
    throw NoDerivative("x is a dead point, and not a strict minimiser, so the least change may move it far");
  const bool has_best =
      result.relaxation ? result.relaxation->has_best_objective : result.least_violation && result.rho.g > 0;
  if (result.status != Status::infeasible || !has_best || result.mode != Mode::qp)
    throw NoDerivative(std::string("there is no solution and no best point to differentiate: ") + result.message);
  if (options.elastic != ElasticOptions())
    throw NoDerivative("the elastic options give no best point to differentiate");
}

/// The equations may be dependent, and the rounding errors of a sum that cancels would not be consistent with them.
void clear_rounding(Vector& sums, const Vector& sizes) {
  sums = (sums.array().abs() > noise::direction * sizes.array()).select(sums, 0);
}

}  // namespace

Piece::Data::Data(const Problem& given, const Options& given_options)
    : problem(given),
      options(without_limits(given_options)),
      model(make_model(problem, options.mode, fixed_rho(options), true)),
      limit(limits_of(problem)),
      weight(weights_by_term(problem.bound_weights, problem.row_weights, model, 1)),
      square(options.mode == Mode::qp
                 ? weights_by_term({}, {}, model, 0)
                 : weights_by_term(problem.bound_square_weights, problem.row_square_weights, model, 0)) {}

Piece::Piece(std::shared_ptr<const Data> data, const Result& result)
    : data_(std::move(data)), is_convex_(result.status != Status::local_minimizer), x_(result.x) {
  require_minimizer(result, data_->options);
  require_fit(result, data_->problem);
  const int terms = data_->model.terms();
  values_ = data_->model.values(x_);
  side_.resize(terms);
  region_.resize(terms);
  spring_.assign(terms, never);
  is_broken_.assign(2 * std::size_t(terms), 0);
  add_stages(result);
  const std::vector<State> states = states_by_term(result);
  for (int term = 0; term < terms; ++term) classify(term, states[term]);
}

void Piece::add_stages(const Result& result) {
  const Model& model = data_->model;
  Vector u = model.sense * stack(result.z, result.y);
  if (const std::optional<Relaxation>& relaxation = result.relaxation) {
    by_squares_ = relaxation->measure == Measure::squares;
    for (const Constraint& side : relaxation->broken)
      is_broken_[2 * std::size_t(term_of(side, model.n())) + std::size_t(side.side)] = 1;
    for (int level = 0; relaxation->measure != Measure::count && level < length(relaxation->levels); ++level)
      stages_.push_back(
          {relaxation->levels[level].priority, dense_multipliers(relaxation->proofs.at(level), data_->problem)});
  } else if (result.status == Status::infeasible) {
    rho_ = result.rho.g;
    stages_.push_back({0, stack(result.certificate.value().z, result.certificate.value().y)});
    u -= rho_ * stages_.front().u;
  }
  stages_.push_back({std::nullopt, std::move(u)});
  for (Stage& stage : stages_) {
    stage.states.resize(model.terms());
    stage.open.assign(model.terms(), 0);
  }
}

bool Piece::is_dropped(int term, Side side) const {
  return is_broken_[2 * std::size_t(term) + std::size_t(side)] != 0 || std::isinf(data_->model.limit[side][term]);
}

bool Piece::is_own_stage(int stage, int term, Side side) const {
  if (data_->weight[side][term] == infinity) return false;
  if (data_->options.mode != Mode::qp) return term >= length(x_) || data_->options.mode == Mode::l1;
  if (stage == last()) return false;
  return rho_ > 0 || stages_[stage].priority == priority_of(data_->problem, constraint_of(term, side, length(x_)));
}

Real Piece::linear_share(int stage, int term, Side side) const {
  if (by_squares_ || !is_own_stage(stage, term, side)) return 0;
  if (data_->options.mode == Mode::qp) return 1;
  return term < length(x_) ? fixed_rho(data_->options).b : fixed_rho(data_->options).g;
}

Real Piece::weight_in(int stage, int term, Side side) const {
  const Real weight = data_->weight[side][term];
  if (is_dropped(term, side)) return 0;
  if (is_own_stage(stage, term, side)) return linear_share(stage, term, side) * weight;
  if (weight == infinity || !is_best_point()) return infinity;
  // A side that its squares have kept is hard from then on.
  const std::optional<int> now = stages_[stage].priority;
  const bool is_kept =
      by_squares_ && (!now || *now < priority_of(data_->problem, constraint_of(term, side, length(x_))));
  return is_kept ? infinity : 0;
}

Real Piece::stiffness_of(int term) const { return (by_squares_ ? data_->weight : data_->square)[side_[term]][term]; }

Interval Piece::interval_of(int stage, int term) const {
  const Interval ends = multiplier_interval(stages_[stage].states[term], weight_in(stage, term, Side::lower),
                                            weight_in(stage, term, Side::upper));
  const char open = stages_[stage].open[term];
  return {(open & open_least) != 0 ? -infinity : ends.least, (open & open_most) != 0 ? infinity : ends.most};
}

void Piece::classify(int term, State state) {
  const Sides& limit = data_->limit;
  Real pull = 0;  // the first multiplier that is more than noise
  for (int stage = 0; stage <= last() && pull == 0; ++stage) {
    const Real u = stages_[stage].u[term];
    if (u != 0 && ((is_on_limit(state) && !is_best_point()) || std::abs(u) > noise_of(stage)[term])) pull = u;
  }
  const bool is_nearer_lower = values_[term] - limit.lower[term] <= limit.upper[term] - values_[term];
  const bool is_free_of_limits = pull == 0 && !is_on_limit(state) && !is_violated(state);
  const Side side = side_[term] = !is_free_of_limits ? side_of(state, pull)
                                  : is_nearer_lower  ? Side::lower
                                                     : Side::upper;
  const bool is_equation = limit.lower[term] == limit.upper[term];
  const bool can_give = data_->weight[side][term] < infinity;
  const State on_limit = state == State::held                ? State::held
                         : is_free_of_limits && !is_equation ? State::between
                                                             : state_on(limit, term, side);

  State region = is_violated(state) && can_give ? state_beyond(side) : on_limit;
  char open = 0;
  for (int k = 0; k <= last(); ++k) {
    Stage& stage = stages_[k];
    stage.states[term] = region;
    if (region == State::held && k < last()) stage.states[term] = State::between;
    if (!is_on_limit(region)) continue;
    stage.open[term] = open;
    if (k == last() && is_on_limit(state)) break;
    const Interval ends = interval_of(k, term);
    const Real u = stage.u[term];
    const Real room = u == 0 ? 0 : noise_of(k)[term];
    bool is_least = u <= ends.least + room;
    bool is_most = u >= ends.most - room;
    // Where the interval is a point, only a square takes the multiplier beyond it.
    if (by_squares_ && std::abs(u) > room && is_own_stage(k, term, side)) {
      region = state_beyond(side);
      for (int earlier = 0; earlier <= k; ++earlier) stages_[earlier].states[term] = region;
      continue;
    }
    open = static_cast<char>(open | (is_least ? 0 : open_least) | (is_most ? 0 : open_most));
    if (!is_least && !is_most) continue;
    is_most = is_most && !is_least && region != State::upper;
    is_least = is_least && !is_most && region != State::lower && ends.least < ends.most;
    stage.states[term] = is_most ? State::below : is_least ? State::above : State::between;
    // In the last stage a multiplier of zero may be at either end, and the earlier ones tell which.
    if (k < last()) continue;
    const bool binds_most = (open & open_most) == 0 && (open & open_least) != 0;
    const bool binds_least = (open & open_least) == 0 && (open & open_most) != 0;
    region = binds_most && region != State::upper    ? State::below
             : binds_least && region != State::lower ? State::above
                                                     : State::between;
    stage.states[term] = region;
    if (is_violated(region)) side_[term] = side_of(region, 0);
  }
  region_[term] = region;
  if (!is_violated(region) || is_dropped(term, side_[term]) || !(stiffness_of(term) > 0)) return;
  for (int k = 0; k <= last(); ++k) {
    if (is_own_stage(k, term, side_[term])) spring_[term] = k;
  }
}

bool Piece::is_target(int stage, int term) const {
  const State state = stages_[stage].states[term];
  return is_on_limit(state) || state == State::held || (spring_[term] != never && spring_[term] <= stage);
}

std::optional<SolutionChange> Piece::solve(int k, const Vector& force, Vector target, bool is_adjoint) {
  const Model& model = data_->model;
  // Only springs pass the targets on to a later stage.
  const bool heeds_targets = k == last() || is_adjoint || std::ranges::count(spring_, k) > 0;
  for (int term = 0; term < model.terms(); ++term) {
    if (!heeds_targets || !is_target(k, term)) target[term] = 0;
  }
  if (max_abs(target) == 0 && max_abs(force) == 0) return SolutionChange{Vector::Zero(model.n()), target};

  std::shared_ptr<StageEquations>& equations = stages_[k].equations;
  if (!equations) {
    std::vector<State> states(model.terms(), State::between);
    Vector stiffness;
    for (int term = 0; term < model.terms(); ++term) {
      if (is_target(k, term) && (spring_[term] != k || term >= model.n())) states[term] = State::lower;
      if (spring_[term] != k) continue;
      if (stiffness.size() == 0) stiffness.setZero(model.terms());
      stiffness[term] = stiffness_of(term);
    }
    equations =
        std::make_shared<StageEquations>(model, k == last(), is_convex_, std::move(states), std::move(stiffness));
  }
  return is_adjoint && k == last() ? equations->solve_holding(force, target, data_->options)
                                   : equations->solve(force, target, data_->options);
}

template <class MakeLoad>
std::optional<Piece::Rates> Piece::cascade(const Vector& target, MakeLoad make_load) {
  const Model& model = data_->model;
  Rates found;
  Vector aims = target;
  for (int k = 0; k <= last(); ++k) {
    auto [force, extra, size] = make_load(k);
    if (max_abs(extra) > 0) {
      force -= model.combination(extra);
      size += model.absolute_combination(extra);
    }
    clear_rounding(force, size);
    const std::optional<SolutionChange> change = solve(k, force, aims, false);
    if (!change) return std::nullopt;
    found.x = change->dx;
    found.values = model.values(found.x);
    found.u.emplace_back(change->du + extra);
    if (k == last() || !by_squares_) continue;
    const Vector& balance = model.units().balance;
    Real largest = max_abs(aims.cwiseQuotient(balance));
    for (int term = 0; term < model.terms(); ++term) {
      if (spring_[term] != k) continue;
      aims[term] = found.values[term];
      largest = std::max(largest, std::abs(extra[term]) / stiffness_of(term) / balance[term]);
    }
    clear_rounding(aims, largest * balance);
  }
  return found;
}

std::optional<Piece::Rates> Piece::rates(const TermDirection& direction) {
  const Model& model = data_->model;
  Vector shift = Vector::Zero(model.terms());  // of the values, at the same x
  if (direction.A.size() > 0) add_product(direction.A, x_, 1, shift.tail(model.m()));
  Vector target = -shift;
  for (int term = 0; term < model.terms(); ++term)
    target[term] += region_[term] == State::held ? 0 : direction.limit[side_[term]][term];
  if (direction.A.size() > 0) clear_rounding(target, stack(Vector::Zero(model.n()), absolute_product(direction.A, x_)));

  std::optional<Rates> found = cascade(target, [&](int k) {
    Load load{k == last() ? direction.g : Vector::Zero(model.n()), Vector::Zero(model.terms()),
              Vector::Zero(model.n())};
    if (k == last() && direction.H.size() > 0) add_product(direction.H, x_, 1, load.force);
    if (direction.A.size() > 0) {
      load.force -= transposed_product(direction.A, stages_[k].u.data() + model.n());
      load.size = absolute_transposed_product(direction.A, stages_[k].u.tail(model.m()));
    }
    for (int term = 0; term < model.terms(); ++term) {
      const State state = stages_[k].states[term];
      if (!is_violated(state)) continue;
      const Side side = side_of(state, 0);
      if (!is_own_stage(k, term, side) || is_broken_[2 * std::size_t(term) + std::size_t(side)] != 0) continue;
      load.extra[term] = (side == Side::lower ? 1 : -1) * linear_share(k, term, side) * direction.weight[side][term];
      if (by_squares_ || data_->options.mode != Mode::qp)
        load.extra[term] += (by_squares_ ? direction.weight : direction.square)[side][term] * shortfall(term);
    }
    return load;
  });
  if (found) found->values += shift;
  return found;
}

std::optional<Piece> Piece::moved_to(std::shared_ptr<const Data> data) const {
  Piece moved = *this;
  moved.data_ = std::move(data);
  moved.value_noise_.resize(0);
  for (Stage& stage : moved.stages_) stage = {stage.priority, stage.u, stage.states, stage.open};
  const Model& model = moved.data_->model;
  moved.values_ = model.values(x_);
  Vector target = Vector::Zero(model.terms());
  for (int term = 0; term < model.terms(); ++term) {
    if (region_[term] != State::held && is_target(last(), term)) target[term] = moved.shortfall(term);
  }
  clear_rounding(target, model.magnitude(x_) + model.units().term);
  // The equations are linear, so one Newton step solves them.
  const std::optional<Rates> step = moved.cascade(target, [&](int k) {
    const Vector& u = stages_[k].u;
    Load load{-model.combination(u), Vector::Zero(model.terms()),
              k == last() ? model.dual_magnitude(x_, u) : model.absolute_combination(u)};
    if (k == last()) load.force += model.gradient(x_);
    for (int term = 0; term < model.terms(); ++term) {
      if (is_target(k, term) && spring_[term] != k) continue;
      const Interval fixed = multiplier_interval(stages_[k].states[term], moved.weight_in(k, term, Side::lower),
                                                 moved.weight_in(k, term, Side::upper));
      load.extra[term] = fixed.least - u[term];
    }
    return load;
  });
  if (!step) return std::nullopt;
  moved.x_ += step->x;
  moved.values_ = model.values(moved.x_);
  for (int k = 0; k <= last(); ++k) moved.stages_[k].u += step->u[k];
  return moved;
}

Vector Piece::multipliers(const Rates& rates) const { return rates.u.back() + rho_ * rates.u.front(); }

/// Each stage's equations are symmetric, so the transpose of `rates` runs the same solves from the last stage back.
std::optional<Gradient> Piece::gradient(const Vector& x_seed, const Vector& u_seed, Real objective_seed) {
  const Model& model = data_->model;
  const int n = model.n();
  const int m = model.m();
  TermDirection slopes(model);
  Vector target = Vector::Zero(model.terms());  // the slope of each
  Gradient found;
  found.A = {Eigen::MatrixXd(m, last() + 2), Eigen::MatrixXd(n, last() + 2)};
  for (int k = last(); k >= 0; --k) {
    Vector seed = k == last() ? x_seed : Vector::Zero(n);
    if (k == last() && objective_seed != 0) seed += objective_seed * model.gradient(x_);
    Vector passed = Vector::Zero(model.terms());
    for (int term = 0; term < model.terms(); ++term) {
      if (spring_[term] == k) passed[term] = std::exchange(target[term], 0);
    }
    if (max_abs(passed) > 0) {
      seed += model.combination(passed);
      clear_rounding(seed, model.absolute_combination(passed));
    }
    const Vector pull_seed = (k == last() ? 1 : k == 0 ? rho_ : 0) * u_seed;
    const std::optional<SolutionChange> adjoint = solve(k, -seed, -pull_seed, true);
    if (!adjoint) return std::nullopt;
    if (k == last()) slopes.g = -adjoint->dx;
    target -= adjoint->du;
    found.A.left.col(k) = stages_[k].u.tail(m);
    found.A.right.col(k) = adjoint->dx;

    const std::vector<State>& states = stages_[k].states;
    if (std::ranges::none_of(states, is_violated)) continue;
    const Vector extra = pull_seed + model.values(adjoint->dx);
    for (int term = 0; term < model.terms(); ++term) {
      const Side side = side_of(states[term], 0);
      if (!is_violated(states[term]) || !is_own_stage(k, term, side) ||
          is_broken_[2 * std::size_t(term) + std::size_t(side)] != 0)
        continue;
      slopes.weight[side][term] += (side == Side::lower ? 1 : -1) * linear_share(k, term, side) * extra[term];
      if (by_squares_ || data_->options.mode != Mode::qp)
        (by_squares_ ? slopes.weight : slopes.square)[side][term] += shortfall(term) * extra[term];
    }
  }
  for (int term = 0; term < model.terms(); ++term)
    slopes.limit[side_[term]][term] = region_[term] == State::held ? 0 : target[term];
  found.A.left.col(last() + 1) = -target.tail(m);
  found.A.right.col(last() + 1) = x_;
  const Vector half = model.sense / 2 * (slopes.g + objective_seed / 2 * x_);
  found.H = {Eigen::MatrixXd(n, 2), Eigen::MatrixXd(n, 2)};
  found.H.left << half, x_;
  found.H.right << x_, half;
  found.g = model.sense * (slopes.g + objective_seed * x_);
  const auto split = [&](const Sides& sides, Vector& bound_lower, Vector& bound_upper, Vector& row_lower,
                         Vector& row_upper) {
    std::tie(bound_lower, bound_upper) = std::pair(sides.lower.head(n), sides.upper.head(n));
    std::tie(row_lower, row_upper) = std::pair(sides.lower.tail(m), sides.upper.tail(m));
  };
  split(slopes.limit, found.xl, found.xu, found.cl, found.cu);
  split(slopes.weight, found.bound_weights.lower, found.bound_weights.upper, found.row_weights.lower,
        found.row_weights.upper);
  split(slopes.square, found.bound_square_weights.lower, found.bound_square_weights.upper,
        found.row_square_weights.lower, found.row_square_weights.upper);
  return found;
}

}  // namespace l1qp
