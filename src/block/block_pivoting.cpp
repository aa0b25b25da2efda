#include "block/block_pivoting.hpp"

#include "linalg/dense/dense_ldl.hpp"
#include "linalg/products.hpp"
#include "model/residuals.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Contradictions below these shares of the point's size are taken for errors: of one solve, and of a refined one.
constexpr Real rough_share = digits(7);
constexpr Real fine_share = digits(13);
/// So many terms may always be exchanged at once.
constexpr int few = 8;

/// Says when the steps have stopped paying. Work is counted in steps on the whole matrix.
class Patience {
 public:
  /// An interior point's prediction is all but right, or else degenerate.
  explicit Patience(bool is_polishing) : is_polishing_(is_polishing) {}
  [[nodiscard]] bool is_setback(int contradictions) const { return last_ > 0 && contradictions >= last_; }
  /// The work so far still counts.
  void begin_anew() { least_ = l1qp::infinity; }

  /// A working set whose equations have no solution gives multipliers that say little about the next.
  bool allows_more(int contradictions, double cost, bool is_overdetermined) {
    constexpr double least_work = 0.15;  // for the passes over all terms
    constexpr double most_idle_work = 2.5;
    constexpr double most_work = 16;
    constexpr double most_blind_work = 1.5;
    constexpr double most_polishing_steps = 5;
    if (is_polishing_)
      return !is_overdetermined && contradictions < std::exchange(least_, contradictions) &&
             ++work_ < most_polishing_steps;
    const double work = std::max(cost, least_work);
    const bool has_gained = contradictions < 0.8 * least_;
    idle_work_ = has_gained ? 0 : idle_work_ + (contradictions < last_ ? work / 2 : work);
    last_ = contradictions;
    if (has_gained) least_ = contradictions;
    work_ += work;
    if (is_overdetermined && !has_gained) blind_work_ += contradictions > least_ ? 2 * cost : cost;
    return idle_work_ < most_idle_work && work_ < most_work && blind_work_ < most_blind_work;
  }

 private:
  bool is_polishing_;
  int last_ = 0;
  double least_ = l1qp::infinity;
  double idle_work_ = 0;
  double work_ = 0;
  double blind_work_ = 0;
};

/// Full steps overshoot where the limits are narrow beside them, and the working sets then swing to and fro. Proximal
/// terms on x and u shorten the steps. They come in once, at the first trouble, and fade from there.
struct Damping {
  /// Returns whether it has just come in.
  bool advance(bool is_needed, bool has_settled) {
    constexpr Real fading = Real(0.55);
    weight = has_settled || weight < noise::estimate ? 0 : fading * weight;
    if (!is_needed || std::exchange(is_spent, true)) return false;
    weight = 1;
    return true;
  }

  Real weight = 0;
  bool is_spent = false;
};

/// A full H is costly to factorize, so the free variables are found from none upwards, unless many rows need them.
bool prefers_bounds(const Model& model) {
  return DenseLdl::suits(model.n(), model.H.entries().nonZeros() / 2, no_limit) && few * model.m() <= model.n();
}

State on_limit(const Model& model, int term, Side side) {
  if (std::isinf(model.limit[side][term])) return State::between;
  return model.is_equality(term) ? State::equal : side == Side::lower ? State::lower : State::upper;
}

}  // namespace

bool BlockPivoting::suits(const Model& model) {
  if (!model.H.is_explicit() || model.H.is_zero()) return false;
  const int n = model.n();
  int flat = 0;
  for (int j = 0; j < n; ++j) {
    if (model.H.entries().innerVector(j).nonZeros() > 0 || model.is_hard_equality(j)) continue;
    bool is_determined = false;
    for (Entry entry(model.A, j); entry && !is_determined; ++entry)
      is_determined = model.is_equality(n + entry.index());
    if (!is_determined) return false;
    ++flat;
  }
  int equations = 0;
  for (int term = n; term < model.terms(); ++term) equations += model.is_hard_equality(term) ? 1 : 0;
  return flat <= equations;
}

BlockPivoting::End BlockPivoting::solve(const Model& model, const std::optional<Iterate>& warm, const Options& options,
                                        Monitor& monitor) try {
  model_ = &model;
  warm ? adopt(*warm) : choose_first_states();
  refresh();
  const bool is_polishing = warm && warm->is_interior;
  Damping damping;
  for (Patience patience(is_polishing);;) {
    monitor.deadline.poll();
    kkt_.factorize(model, iterate_.states, damping.weight, options.max_factor_entries, monitor);
    const bool is_damped = damping.weight > 0;
    const bool is_overdetermined = take_step(is_polishing, is_damped);
    if (!std::isfinite(scale())) return End::lost;
    const bool has_news = monitor.counts.block_iterations > 0 || (!warm && wrong_.empty());
    if (has_news && monitor.wants_report(monitor.iterations())) report(monitor);
    if (wrong_.empty() && !is_damped) return conclude(options);

    const bool is_in_trouble = is_overdetermined || patience.is_setback(length(wrong_));
    const bool is_cheap = model.m() <= model.n() && (kkt_.is_dense() || kkt_.cost() < 1) && !is_polishing;
    if (damping.advance(is_in_trouble && is_cheap, wrong_.empty())) patience.begin_anew();
    if (!wrong_.empty() && !patience.allows_more(length(wrong_), kkt_.cost(), is_overdetermined && damping.weight == 0))
      return warm && length(wrong_) <= few && !is_overdetermined && !is_damped ? End::near : give_up();
    monitor.begin_iteration();
    ++monitor.counts.block_iterations;
    exchange(is_overdetermined);
    if (is_overdetermined) iterate_.u.setZero();
  }
} catch (const TooMuchFill&) {
  return End::lost;
}

/// Solves on the working set, and lists the contradictions. Returns whether its equations have no solution.
bool BlockPivoting::take_step(bool is_polishing, bool is_damped) {
  place_point(is_polishing || is_damped, is_damped);
  const Real error = correct();
  if (largest_move_ * noise::estimate > scale()) refresh();
  price(rough_share);
  if (is_damped) return false;
  if (wrong_.empty() || is_polishing) {
    refine();
    price(fine_share);
  }
  return error > noise::estimate * scale();
}

const Iterate& BlockPivoting::solve_on(const Model& model, const Iterate& start, const Options& options,
                                       Monitor& monitor) {
  model_ = &model;
  iterate_ = start;
  kkt_.factorize(model, iterate_.states, 0, options.max_factor_entries, monitor);
  refresh();
  place_point(false, false);
  refine();
  return iterate_;
}

/// So few free variables are a sign of a solution near a vertex, which single steps reach cheaply from a cold start.
BlockPivoting::End BlockPivoting::give_up() {
  constexpr double small_share = 0.02;
  if (!prefers_bounds(*model_) || kkt_.share() > small_share) return End::lost;
  iterate_ = model_->first_iterate();
  return End::near;
}

/// Unless all variables start on a bound, each does if its own part of q would take it there.
void BlockPivoting::choose_first_states() {
  const Model& model = *model_;
  const int n = model.n();
  const bool from_bounds = prefers_bounds(model);
  iterate_ = model.first_iterate();
  iterate_.states.assign(model.terms(), State::between);
  for (int term = 0; term < model.terms(); ++term) {
    if (model.is_equality(term)) iterate_.states[term] = State::equal;
    if (term >= n) continue;
    const Real aim = -model.g[term] * kkt_.norms()[term] * kkt_.norms()[term];
    const Real above = aim - model.limit.lower[term];
    const Real below = model.limit.upper[term] - aim;
    if (from_bounds || std::min(above, below) < 0)
      iterate_.states[term] = on_limit(model, term, above <= below ? Side::lower : Side::upper);
  }
}

void BlockPivoting::adopt(const Iterate& warm) {
  iterate_ = {warm.x, warm.u, warm.states};
  for (int term = 0; term < model_->terms(); ++term) {
    State& state = iterate_.states[term];
    const bool is_upper = state == State::upper || state == State::above || (state == State::equal && warm.u[term] < 0);
    const Side side = is_upper ? Side::upper : Side::lower;
    if (is_violated(state) && model_->weight[side][term] < infinity) continue;
    state = is_on_limit(state) || is_violated(state) || model_->is_equality(term) ? on_limit(*model_, term, side)
                                                                                  : State::between;
  }
}

/// Gives x and u what the states say. The members' multipliers usually start from zero, since those of a dependent
/// working set are huge, and would spoil the next solve.
void BlockPivoting::place_point(bool keeps_multipliers, bool keeps_within_bounds) {
  const Model& model = *model_;
  dx_.setZero(model.n());
  for (int term = 0; term < model.terms(); ++term) {
    const State state = iterate_.states[term];
    if (!keeps_multipliers || !is_on_limit(state))
      iterate_.u[term] = state == State::below   ? model.weight.lower[term]
                         : state == State::above ? -model.weight.upper[term]
                                                 : 0;
    if (term >= model.n()) continue;
    Real value = iterate_.x[term];
    if (keeps_within_bounds && state == State::between)
      value = std::clamp(value, model.limit.lower[term], model.limit.upper[term]);
    if (is_on_limit(state)) value = model.limit[side_of(state)][term];
    dx_[term] = value - std::exchange(iterate_.x[term], value);
  }
  move(dx_);
  balance();
}

/// Follows a change that has been made to x.
void BlockPivoting::move(const Vector& dx) {
  model_->H.add_product(dx, 1, gradient_);
  add_product(model_->A, dx, 1, values_.tail(model_->m()));
  values_.head(model_->n()) = iterate_.x;
  largest_move_ = std::max(largest_move_, max_abs(dx.array() / kkt_.norms().head(model_->n())));
}

void BlockPivoting::refresh() {
  gradient_ = model_->gradient(iterate_.x);
  values_ = model_->values(iterate_.x);
  largest_move_ = 0;
}

/// The members among the bounds take up what the other multipliers leave of the gradient.
void BlockPivoting::balance() {
  const int n = model_->n();
  residual_ = gradient_ - iterate_.u.head(n);
  if (max_abs(iterate_.u.tail(model_->m())) > 0) residual_ -= transposed_product(model_->A, iterate_.u.data() + n);
  for (int j = 0; j < n; ++j) {
    if (is_on_limit(iterate_.states[j])) iterate_.u[j] += std::exchange(residual_[j], 0);
  }
  gaps_.resize(model_->m());
  for (int term = n; term < model_->terms(); ++term) {
    const State state = iterate_.states[term];
    gaps_[term - n] = is_on_limit(state) ? model_->limit[side_of(state)][term] - values_[term] : 0;
  }
}

/// A Newton step on the working set. Returns the error that it leaves.
Real BlockPivoting::correct() {
  kkt_.solve(residual_, gaps_, dx_, dy_);
  iterate_.x += dx_;
  iterate_.u.tail(model_->m()) += dy_;
  move(dx_);
  balance();
  return std::max(max_abs(residual_.array() * kkt_.norms().head(model_->n())),
                  max_abs(gaps_.array() / kkt_.norms().tail(model_->m())));
}

void BlockPivoting::refine() {
  constexpr int most_passes = 8;
  refresh();
  balance();
  Real last = infinity;
  for (int pass = 0; pass < most_passes; ++pass) {
    const Real error = correct();
    if (error <= 4 * epsilon * scale() || !(error < std::exchange(last, error) / 4)) return;
  }
}

Real BlockPivoting::scale() const {
  const auto norms = kkt_.norms().head(model_->n());
  return (iterate_.x.array() / norms).abs().max((gradient_.array() * norms).abs()).maxCoeff<Eigen::PropagateNaN>();
}

void BlockPivoting::price(Real share) {
  const Model& model = *model_;
  const Real allowed = share * scale();
  wrong_.clear();
  for (int term = 0; term < model.terms(); ++term) {
    const State state = iterate_.states[term];
    const Real norm = kkt_.norms()[term];
    if (is_on_limit(state)) {
      const Real over = iterate_.u[term] - (state == State::upper ? 0 : model.weight.lower[term]);
      const Real under = (state == State::lower ? 0 : -model.weight.upper[term]) - iterate_.u[term];
      if (std::max(over, under) * norm <= allowed) continue;
      const State due = over > 0 ? (state == State::upper ? State::between : State::below)
                                 : (state == State::lower ? State::between : State::above);
      wrong_.push_back({term, due, std::max(over, under) * norm});
      continue;
    }
    const Real under = model.limit.lower[term] - values_[term];
    const Real over = values_[term] - model.limit.upper[term];
    const Real distance = state == State::below ? -under : state == State::above ? -over : std::max(under, over);
    if (distance <= allowed * norm) continue;
    const bool is_lower = state == State::below || (state == State::between && under > 0);
    wrong_.push_back({term, on_limit(model, term, is_lower ? Side::lower : Side::upper), distance / norm});
  }
}

/// Whatever shrinks the matrix is done in full. Variables are freed only in proportion to those that
/// there are, and the worst first: most of the others will not be needed. So are rows added, if they outnumber the
/// variables, and never more than could be independent.
void BlockPivoting::exchange(bool is_overdetermined) {
  const int n = model_->n();
  std::vector<State>& states = iterate_.states;
  const auto free = static_cast<int>(n - std::count_if(states.begin(), states.begin() + n, is_on_limit));
  const auto rows = static_cast<int>(std::count_if(states.begin() + n, states.end(), is_on_limit));
  const auto keep_worst = [&](auto is_meant, int most) {
    const auto first = std::partition(wrong_.begin(), wrong_.end(), std::not_fn(is_meant));
    if (wrong_.end() - first <= most) return;
    std::ranges::nth_element(first, first + most, wrong_.end(), std::greater(), &Contradiction::size);
    wrong_.erase(first + most, wrong_.end());
  };
  keep_worst([&](const Contradiction& c) { return c.term < n && !is_on_limit(c.due); },
             std::max({few, free / 2, rows}));
  const int most_rows = model_->m() > n ? std::min((free - rows) / 2, rows) : free - rows;
  keep_worst([&](const Contradiction& c) { return c.term >= n && is_on_limit(c.due); }, std::max(few, most_rows));
  // All the multipliers of a conflict pass their weights, but only the first to do so need give way.
  if (is_overdetermined) {
    for (Contradiction& c : wrong_)
      c.size = std::abs(iterate_.u[c.term]) / model_->weight.pressed(c.term, iterate_.u[c.term]);
    keep_worst([](const Contradiction& c) { return is_violated(c.due); }, 1);
  }
  for (const Contradiction& wrong : wrong_) states[wrong.term] = wrong.due;
}

/// Random multipliers, once damped, leave a combination of dependent rows. Adding it to the solution's clears the
/// multiplier of one of them, which then leaves. Returns false if there are more than a few.
bool BlockPivoting::drop_dependent_rows() {
  const int n = model_->n();
  const int m = model_->m();
  const auto norms = kkt_.norms().tail(m);
  std::minstd_rand random;  // NOLINT(cert-msc*): runs must repeat
  std::vector<std::pair<Eigen::Index, Vector>> found;
  while (m > 0 && length(found) <= few) {
    Vector y(m);
    for (int i = 0; i < m; ++i) y[i] = (2 * random_share(random) - 1) / norms[i];
    for (int pass = 0; pass < 3 && max_abs(y.array() * norms) > noise::estimate; ++pass) {
      kkt_.keep_idle_part(y);
      for (const auto& [row, idle] : found) y -= y[row] * idle;
    }
    Eigen::Index row = 0;
    if (!((y.array() * norms).abs().maxCoeff(&row) > noise::estimate)) break;
    y /= y[row];
    iterate_.u.tail(m) -= iterate_.u[n + row] * y;
    iterate_.states[n + row] = State::between;
    found.emplace_back(row, std::move(y));
  }
  if (!found.empty()) balance();
  return length(found) <= few;
}

BlockPivoting::End BlockPivoting::conclude(const Options& options) {
  const Iterate found = iterate_;
  const bool is_independent = drop_dependent_rows();
  End end = is_independent ? grade(options) : End::lost;
  if (end == End::solved) return end;
  // Clearing the multipliers of dependent rows may have given others the wrong sign.
  iterate_ = found;
  end = grade(options);
  return end == End::solved ? End::degenerate : end;
}

BlockPivoting::End BlockPivoting::grade(const Options& options) {
  const Evaluation at_x(*model_, iterate_.x, iterate_.u);
  const Residuals residuals = optimality_residuals(*model_, iterate_.x, at_x);
  iterate_.u = at_x.multipliers;
  if (!(residuals.worst() <= rounded_dependence)) return End::lost;
  const bool is_exact = residuals.worst() <= noise::direction && residuals.primal <= noise::pivot &&
                        error_ratios(*model_, iterate_.x, at_x, Accuracy(options)).worst() <= 1;
  return is_exact ? End::solved : End::near;
}

void BlockPivoting::report(Monitor& monitor) const {
  const Progress news{.rho = model_->sufficient_rho(iterate_.u),
                      .step = 1,
                      .working_terms = static_cast<int>(std::ranges::count_if(iterate_.states, is_on_limit))};
  monitor.report(news, *model_, iterate_.x, [&] { return iterate_; });
}

}  // namespace l1qp::L1QP_PRECISION
