#include "block/block_pivoting.hpp"

#include "block/patience.hpp"
#include "linalg/dense/dense_ldl.hpp"
#include "model/term_rules.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Contradictions below these shares of the point's size are taken for errors: of one solve, and of a refined one.
constexpr Real rough_share = digits(7);
constexpr Real fine_share = digits(13);
/// So many single steps cost about as much as a factorization. So this many terms may always be exchanged at once, and
/// no more are left to be dealt with one by one.
constexpr int few = 8;

/// A full H is costly to factorize, so the free variables are found from none upwards, unless many rows need them.
bool prefers_bounds(const Model& model) {
  constexpr int variables_per_row = 8;  // each row frees a variable, and an eighth of them costs next to nothing
  return DenseLdl::suits(model.n(), model.H.entries().nonZeros() / 2, no_limit) &&
         variables_per_row * model.m() <= model.n();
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

End BlockPivoting::solve(const Model& model, const Iterate* warm, Evaluator& evaluator, const Options& options,
                         Monitor& monitor) {
  model_ = &model;
  const bool is_warm = warm != nullptr;
  wrong_.reserve(model.terms());
  is_warm ? start_from(*warm) : static_cast<void>(iterate_ = cold_start());
  equations_.start(model, ModelVectors::of(model));
  const bool is_polishing = is_warm && warm->is_interior;
  Damping damping;
  for (Patience patience(is_polishing);;) {
    monitor.deadline.poll();
    matrix_.factorize(model, iterate_.states, damping.weight, options.max_factor_entries, monitor);
    const bool is_damped = damping.weight > 0;
    const bool is_overdetermined = take_step(is_polishing, is_damped);
    if (!std::isfinite(equations_.scale())) return End::gave_up;
    const bool has_news = monitor.counts.block_iterations > 0 || (!is_warm && wrong_.empty());
    if (has_news && monitor.wants_report(monitor.iterations())) report(monitor);
    if (wrong_.empty() && !is_damped) return conclude(evaluator, is_polishing);

    const bool is_in_trouble = is_overdetermined || patience.is_setback(length(wrong_));
    const bool is_cheap = model.m() <= model.n() && (matrix_.is_dense() || matrix_.cost() < 1) && !is_polishing;
    if (damping.advance(is_in_trouble && is_cheap, wrong_.empty())) patience.begin_anew();
    if (!wrong_.empty() &&
        !patience.allows_more(length(wrong_), matrix_.cost(), is_overdetermined && damping.weight == 0))
      return is_warm && length(wrong_) <= few && !is_overdetermined && !is_damped ? End::near : give_up();
    monitor.begin_iteration();
    ++monitor.counts.block_iterations;
    exchange(is_overdetermined);
    if (is_overdetermined) iterate_.u.setZero();
  }
}

/// Solves on the working set, and lists the contradictions. Returns whether its equations have no solution.
bool BlockPivoting::take_step(bool is_polishing, bool is_damped) {
  equations_.place_point(is_polishing || is_damped, is_damped);
  // The multipliers of a conflict can fade to nothing along a chain of rows, and the slopes with them.
  if (is_polishing && !model_->has_objective) {
    const Real left = equations_.refine_apart() / equations_.scale();
    if (left <= rough_share) return price(fine_share, std::max(left, fine_share)), false;
  }
  const Real error = equations_.correct();
  price(rough_share, rough_share);
  if (is_damped) return false;
  if (wrong_.empty() || is_polishing) {
    equations_.refine();
    price(fine_share, fine_share);
  }
  return error > noise::estimate * equations_.scale();
}

/// So few free variables are a sign of a solution near a vertex, which single steps reach cheaply from a cold start.
End BlockPivoting::give_up() {
  constexpr double small_share = 0.02;  // of the entries, which is a seventh of the variables
  if (!prefers_bounds(*model_) || matrix_.share() > small_share) return End::gave_up;
  iterate_ = model_->first_iterate();
  return End::near;
}

/// Unless all variables start on a bound, each does if its own part of q would take it there.
Iterate BlockPivoting::cold_start() const {
  const Model& model = *model_;
  const int n = model.n();
  const bool from_bounds = prefers_bounds(model);
  Iterate first = model.first_iterate();
  first.states.assign(model.terms(), State::between);
  for (int term = 0; term < model.terms(); ++term) {
    if (model.is_equality(term)) first.states[term] = State::equal;
    if (term >= n) continue;
    const Real aim = -model.g[term] * matrix_.norms()[term] * matrix_.norms()[term];
    const Real above = aim - model.limit.lower[term];
    const Real below = model.limit.upper[term] - aim;
    if (from_bounds || std::min(above, below) < 0)
      first.states[term] = state_on(model.limit, term, above <= below ? Side::lower : Side::upper);
  }
  return first;
}

void BlockPivoting::start_from(const Iterate& warm) {
  std::tie(iterate_.x, iterate_.u, iterate_.states) = std::tie(warm.x, warm.u, warm.states);
  iterate_.is_interior = iterate_.needs_crossover = false;
  for (int term = 0; term < model_->terms(); ++term) {
    State& state = iterate_.states[term];
    state = fitted_state(*model_, term, state, warm.u[term]);
    if (state == State::between && model_->is_equality(term)) state = State::equal;
  }
}

void BlockPivoting::price(Real value_share, Real multiplier_share) {
  const Model& model = *model_;
  const Real scale = equations_.scale();
  wrong_.clear();
  for (int term = 0; term < model.terms(); ++term) {
    const State state = iterate_.states[term];
    const Real norm = matrix_.norms()[term];
    if (is_on_limit(state)) {
      const Interval ends = multiplier_interval(model.weight, term, state);
      const Real over = iterate_.u[term] - ends.most;
      const Real excess = std::max(over, ends.least - iterate_.u[term]) * norm;
      if (!(excess <= multiplier_share * scale)) wrong_.push_back({term, state_on_leaving(ends.end(over)), excess});
      continue;
    }
    const Interval range = value_interval(model.limit, term, state);
    const Real under = range.least - equations_.values()[term];
    const Real distance = std::max(under, equations_.values()[term] - range.most);
    if (distance <= value_share * scale * norm) continue;
    const bool is_lower = state == State::below || (state == State::between && under > 0);
    wrong_.push_back({term, state_on(model.limit, term, is_lower ? Side::lower : Side::upper), distance / norm});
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
  const auto norms = matrix_.norms().tail(m);
  std::minstd_rand random;  // NOLINT(cert-msc*): runs must repeat
  std::vector<std::pair<Eigen::Index, Vector>> found;
  while (m > 0 && length(found) <= few) {
    Vector& y = idle_;
    y.resize(m);
    for (int i = 0; i < m; ++i) y[i] = (2 * random_share(random) - 1) / norms[i];
    for (int pass = 0; pass < 3 && max_abs(y.array() * norms) > noise::estimate; ++pass) {
      matrix_.keep_idle_part(y);
      for (const auto& [row, idle] : found) y -= y[row] * idle;
    }
    Eigen::Index row = 0;
    if (!((y.array() * norms).abs().maxCoeff(&row) > noise::estimate)) break;
    y /= y[row];
    iterate_.u.tail(m) -= iterate_.u[n + row] * y;
    iterate_.states[n + row] = State::between;
    found.emplace_back(row, std::move(y));
  }
  if (!found.empty()) equations_.balance();
  return length(found) <= few;
}

End BlockPivoting::conclude(Evaluator& evaluator, bool is_polishing) {
  found_ = iterate_;
  if (drop_dependent_rows() && measure(evaluator, is_polishing) == End::solved) return End::solved;
  // Clearing the multipliers of dependent rows may have given others the wrong sign.
  iterate_ = found_;
  const End end = measure(evaluator, is_polishing);
  // To clear the last slopes of a violation problem, single steps would have to cross its large face of solutions.
  const bool is_for_the_grade = !model_->has_objective && evaluator.residuals().worst() <= rough_share;
  iterate_.needs_crossover = end == End::solved || is_for_the_grade;
  return iterate_.needs_crossover ? End::near : end;
}

End BlockPivoting::measure(Evaluator& evaluator, bool is_polishing) {
  iterate_.u = evaluator.evaluate(*model_, iterate_.x, iterate_.u).multipliers;
  if (evaluator.is_exact() && evaluator.residuals().primal <= noise::pivot) return End::solved;
  // Nearly dependent rows slow the refinement. The loop would only gain digits that no tolerance asks for.
  if (is_polishing && model_->has_objective && evaluator.residuals().worst() <= noise::update) return End::solved;
  return evaluator.residuals().worst() <= rounded_dependence ? End::near : End::gave_up;
}

void BlockPivoting::report(Monitor& monitor) const {
  const Progress news{.rho = model_->sufficient_rho(iterate_.u),
                      .step = 1,
                      .working_terms = static_cast<int>(std::ranges::count_if(iterate_.states, is_on_limit))};
  monitor.report(news, *model_, iterate_.x, [&] { return iterate_; });
}

}  // namespace l1qp::L1QP_PRECISION
