#include "dual/dense_dual.hpp"

#include "linalg/products.hpp"
#include "model/accuracy.hpp"
#include "model/constraints.hpp"
#include "support/vector_units.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// The share of a diagonal entry that must survive elimination: for H to be definite, and for a term to be independent.
constexpr Real definite_share = digits(9);
constexpr Real independent_share = digits(11);
constexpr int removals_between_rebuilds = 1000;

/// `column(k)` gives a vector of `size` entries, and the multiple of it to add.
template <class Column>
void add_columns(int count, int size, const Column& column, Real* into) {
  run_vectorized([&] {
    int k = 0;
    for (; k + 4 <= count; k += 4) {
      const std::array four{column(k), column(k + 1), column(k + 2), column(k + 3)};
      const std::array multiples{-four[0].second, -four[1].second, -four[2].second, -four[3].second};
      subtract_four_multiples({four[0].first, four[1].first, four[2].first, four[3].first}, multiples.data(), size,
                              into);
    }
    for (; k < count; ++k) add_multiple(column(k).first, column(k).second, size, into);
  });
}

}  // namespace

DenseDual::DenseDual(const Model& model) : model_(&model), hessian_(model.n()), gram_(model.n()), step_(model.n() + 1) {
  factorize(model);
}

void DenseDual::factorize(const Model& model) {
  model_ = &model;
  const int n = model.n();
  hessian_.clear();
  units_.find_roots(model);
  if ((units_.root == 0).any() || !hessian_.assign(model.H.entries(), definite_share)) return;
  is_full_ = model.m() > 0 && 8 * model.A.nonZeros() >= model.A.size();
  term_size_.setZero(model.terms());
  term_size_.head(n).setOnes();
  if (is_full_) {
    full_A_ = model.A;
    for (int j = 0; j < n; ++j) term_size_.tail(model.m()) += full_A_.col(j).cwiseAbs();
  } else if (model.m() > 0) {
    transpose(model.A, rows_);
    for (int i = 0; i < model.m(); ++i) term_size_[n + i] = rows_.col(i).cwiseAbs().sum();
  }
  term_size_ = (term_size_.array() > 0).select(term_size_, std::sqrt(std::numeric_limits<Real>::max()));
  inverse_size_ = term_size_.cwiseInverse();
  responses_.resize(model.terms(), std::min(model.terms(), 4 * n));
  slot_.assign(model.terms(), -1);
  owner_.assign(responses_.cols(), -1);
  iterate_.x.resize(n);
  iterate_.states.resize(model.terms());
  members_.clear();
  members_.reserve(responses_.cols() + 1);
  placed_.reserve(model.terms());
  is_member_.assign(model.terms(), 0);
  give_.setZero(model.terms());
  gram_.clear();
  removals_ = 0;
  for (Vector* by_term : {&iterate_.u, &base_, &values_, &range_.lower, &range_.upper, &score_})
    by_term->resize(model.terms());
}

/// Members that give way need not be independent, so they can outnumber the variables.
void DenseDual::make_room_for_squares() {
  const int capacity = length(owner_) - (length(owner_) < model_->terms() ? 1 : 0);  // a newcomer needs a column too
  if (gram_.capacity() >= capacity) return;
  while (!members_.empty()) remove(length(members_) - 1);
  gram_ = DenseCholesky(capacity);
  step_.resize(capacity + 1);
}

End DenseDual::solve(const Model& model, const Iterate* warm, const Options& options, Monitor& monitor,
                     std::optional<Real> face_error) {
  model_ = &model;
  if (model.has_squares()) make_room_for_squares();
  adopt(warm, face_error.has_value());
  // A member seldom joins and leaves more than twice, so more steps than these are a cycle. Each violated term has
  // taken a few steps of its own.
  const auto may_go_on = [&](int count) {
    const int plenty = 4 * (model_->n() + 15);
    return count < plenty || count < plenty + 3 * std::ranges::count_if(iterate_.states, is_violated);
  };
  for (int count = 0; may_go_on(count); ++count) {
    assert(gram_.size() == length(members_));
    aim_at_limits();
    const DualStep step = ratio_test(1);
    if (step.blocker < 0) {
      step_to(step);
      locate();
    }
    // An iteration is a change of the working set, with the full step that follows if nothing blocks it.
    if (count > 0 && monitor.wants_report(monitor.iterations())) report(step.blocker < 0 ? 1 : 0, monitor);
    const Newcomer newcomer = step.blocker < 0 ? price(working_tolerance(options), face_error.value_or(0)) : Newcomer();
    if (step.blocker < 0 && newcomer.term < 0) {
      // A cold solve that needs no iteration still shows its point once.
      if (count == 0 && warm == nullptr && monitor.wants_report(monitor.iterations())) report(1, monitor);
      return End::solved;
    }

    monitor.begin_iteration();
    ++monitor.counts.dual_iterations;
    joined_ = left_ = std::nullopt;
    if (step.blocker >= 0) step_to(step);
    if (newcomer.term >= 0 && gram_.size() == gram_.capacity() && gram_.size() > model.n()) break;
    if (newcomer.term >= 0 && !join(newcomer)) return End::conflict;
  }
  return End::gave_up;
}

Iterate DenseDual::current_iterate() {
  Vector values = base_;
  for (const int term : members_) add_response(term, iterate_.u[term], values);
  return {values.head(model_->n()), iterate_.u, iterate_.states};
}

void DenseDual::report(Real step, Monitor& monitor) {
  const Iterate now = current_iterate();
  const Progress news{.rho = model_->sufficient_rho(now.u),
                      .step = step,
                      .joined = joined_,
                      .left = left_,
                      .working_terms = length(members_)};
  monitor.report(news, *model_, now.x, [&] { return now; });
}

bool DenseDual::refine(Evaluator& evaluator, Monitor& monitor) {
  constexpr int most_refinements = 2;  // each gains the digits that H's condition leaves, which are seven at least
  // Large penalties cancel in x, and leave errors that no refinement removes.
  const bool has_penalties = std::ranges::any_of(iterate_.states, is_violated);
  if (has_penalties) tighten();
  for (int count = 0;; ++count) {
    const Evaluation& at_x = evaluator.evaluate(*model_, iterate_.x, iterate_.u);
    if (evaluator.residuals().worst() <= (has_penalties ? noise::direction : noise::pivot) || count == most_refinements)
      return evaluator.is_exact();
    correct(at_x);
    ++monitor.counts.refinements;
  }
}

void DenseDual::correct(const Evaluation& errors) {
  base_.head(model_->n()) = -errors.imbalance;
  find_values(base_.data());
  close_gaps(errors.values);
}

void DenseDual::tighten() {
  values_.setZero().head(model_->n()) = iterate_.x;
  add_product(model_->A, iterate_.x, 1, values_.tail(model_->m()));
  base_.setZero();
  close_gaps(values_);
}

/// Moves x by `base_`, and then by what puts the members where they should be. It had these values before.
void DenseDual::close_gaps(const Vector& values) {
  Vector& change = base_;
  for (int k = 0; k < length(members_); ++k) {
    const int term = members_[k];
    step_[k] = aim(term, iterate_.u[term]) - values[term] - change[term];
  }
  gram_.solve(step_.data());
  for (int k = 0; k < length(members_); ++k) {
    const int term = members_[k];
    iterate_.u[term] = interval(term).clamp(iterate_.u[term] + step_[k]);
    add_response(term, step_[k], change);
  }
  for (int j = 0; j < model_->n(); ++j) {
    if (is_member_[j] == 0 || give_[j] > 0) iterate_.x[j] += change[j];
  }
}

/// Replaces a force on the variables by the values C H^-1 force that it gives the terms.
void DenseDual::find_values(Real* force) const {
  hessian_.solve(force);
  const int n = model_->n();
  const int m = model_->m();
  auto rows = Vector::Map(force + n, m).setZero();
  if (!is_full_) return add_product(model_->A, Vector::Map(force, n), 1, rows);
  add_columns(
      n, m, [&](int j) { return std::pair(full_A_.col(j).data(), force[j]); }, rows.data());
}

/// How the values move with the term's multiplier.
const Real* DenseDual::response(int term) {
  if (slot_[term] >= 0) return responses_.col(slot_[term]).data();
  // The oldest column that is not a member's makes room.
  while (owner_[next_slot_] >= 0 && is_member_[owner_[next_slot_]] != 0) next_slot_ = (next_slot_ + 1) % length(owner_);
  if (const int former = std::exchange(owner_[next_slot_], term); former >= 0) slot_[former] = -1;
  slot_[term] = std::exchange(next_slot_, (next_slot_ + 1) % length(owner_));
  auto column = responses_.col(slot_[term]);
  column.setZero();
  if (term < model_->n()) {
    column[term] = 1;
  } else if (is_full_) {
    column.head(model_->n()) = full_A_.row(term - model_->n());
  } else {
    for (Entry entry(rows_, term - model_->n()); entry; ++entry) column[entry.row()] = entry.value();
  }
  find_values(column.data());
  return column.data();
}

void DenseDual::set_state(int term, State state) {
  iterate_.states[term] = state;
  Interval range = is_on_limit(state) ? Interval{-infinity, infinity} : value_interval(model_->limit, term, state);
  // With its multiplier at its weight, a term with a square weight is violated by nothing.
  if (give_in(term, state) > 0) range.least = range.most = model_->limit[side_of(state, 0)][term];
  range_.lower[term] = range.least;
  range_.upper[term] = range.most;
}

/// Any multipliers within their intervals are a start. The factors are kept for the members that stay.
void DenseDual::adopt(const Iterate* warm, bool implies_equations) {
  std::vector<State>& states = iterate_.states;
  std::ranges::fill(states, State::between);
  range_ = model_->limit;
  placed_.clear();
  for (int term = 0, terms = model_->terms(); term < terms; ++term) {
    if (warm != nullptr ? warm->states[term] == State::between : !model_->is_equality(term)) continue;
    set_state(term, warm != nullptr ? fitted_state(*model_, term, warm->states[term], warm->u[term]) : State::equal);
    placed_.push_back(term);
  }
  const bool rebuilds = warm == nullptr || removals_ > removals_between_rebuilds;
  for (int k = length(members_) - 1; k >= 0; --k) {
    const int term = members_[k];
    const Real give = give_in(term, states[term]);
    if (rebuilds || k == gram_.size() || give != give_[term] || (give == 0 && !is_on_limit(states[term]))) remove(k);
  }
  if (rebuilds) removals_ = 0;

  base_.head(model_->n()) = -model_->g;
  find_values(base_.data());
  iterate_.u.setZero();
  for (const int term : placed_) {
    give_[term] = give_in(term, states[term]);
    const bool must_join = (is_on_limit(states[term]) || give_[term] > 0) && is_member_[term] == 0;
    const bool is_equation = implies_equations && model_->is_hard_equality(term);
    if (must_join && !(is_equation ? append_equation(term) : append(term))) {
      if (is_member_[term] != 0) remove(gram_.size());
      give_[term] = 0;
      set_state(term, State::between);
      if (is_equation) std::tie(range_.lower[term], range_.upper[term]) = std::pair(-infinity, infinity);
    }
    iterate_.u[term] = interval(term).clamp(warm != nullptr ? warm->u[term] : 0);
    if (is_violated(states[term]) && is_member_[term] == 0) add_response(term, iterate_.u[term], base_);
  }
}

/// Inequalities may leave later, so those that it depends on make room. Returns false if it depends on equations alone.
bool DenseDual::append_equation(int term) {
  while (!append(term)) {
    gram_.backward(step_.data());
    int leaving = -1;
    Real largest = std::sqrt(independent_share) * term_size_[term];
    for (int k = 0; k < gram_.size(); ++k) {
      const Real share = std::abs(step_[k]) * term_size_[members_[k]];
      if (share > largest && !model_->is_hard_equality(members_[k])) std::tie(leaving, largest) = std::pair(k, share);
    }
    if (leaving < 0) return false;
    const int other = members_[leaving];
    remove(leaving);
    set_state(other, State::between);
    iterate_.u[other] = 0;
  }
  return true;
}

/// Leaves in `values_` how these multipliers alone would move the terms.
void DenseDual::find_pull(const Vector& u) {
  const int n = model_->n();
  values_.head(n) = -u.head(n);
  subtract_transposed_product_and_size(model_->A, u.data() + n, values_.data(), score_.setZero().data());
  values_.head(n) *= -1;
  find_values(values_.data());
}

void DenseDual::balance(Vector& u) {
  find_pull(u);
  for (int k = 0; k < length(members_); ++k) step_[k] = -values_[members_[k]];
  gram_.solve(step_.data());
  for (int k = 0; k < length(members_); ++k) u[members_[k]] += step_[k];
}

bool DenseDual::find_rates(Vector& du) {
  const int n = model_->n();
  du.setZero(model_->terms());
  Real unopposed = 0;
  for (int term = 0; term < model_->terms(); ++term) {
    if (!is_violated(iterate_.states[term])) continue;
    du[term] = iterate_.u[term];
    unopposed = std::max(unopposed, std::abs(du[term]) * max_abs(Vector::Map(response(term), n)));
  }
  // The second pass takes up the errors of the first, which works with the square of the condition.
  balance(du);
  balance(du);
  find_pull(du);
  return max_abs(values_.head(n)) <= noise::direction * unopposed;
}

/// The step to the multipliers that put every member on its limit.
void DenseDual::aim_at_limits() {
  for (int k = 0; k < length(members_); ++k) step_[k] = aim(members_[k], 0) - base_[members_[k]];
  gram_.solve(step_.data());
  for (int k = 0; k < length(members_); ++k) step_[k] -= iterate_.u[members_[k]];
}

DualStep DenseDual::ratio_test(Real horizon) const {
  const auto room = [&](int k) { return interval(members_[k]).room(iterate_.u[members_[k]], step_[k]); };
  return dual_ratio_test({step_.data(), members_.size()}, 0, horizon, room, [](int) { return Real(0); });
}

/// The member that blocks the step leaves: to be violated, if its multiplier has reached its weight.
void DenseDual::step_to(const DualStep& step) {
  for (int k = 0; k < length(members_); ++k) {
    const Interval ends = interval(members_[k]);
    Real& multiplier = iterate_.u[members_[k]];
    multiplier = k == step.blocker ? ends.end(step_[k]) : ends.clamp(multiplier + step.length * step_[k]);
  }
  if (step.blocker < 0) return;
  const int term = members_[step.blocker];
  const Real multiplier = iterate_.u[term];
  left_ = constraint_of(term, side_of(iterate_.states[term], multiplier), model_->n());
  remove(step.blocker);
  set_state(term, state_on_leaving(multiplier));
  if (multiplier != 0) add_response(term, multiplier, base_);
}

void DenseDual::locate() {
  values_ = base_;
  const auto pull = [&](int k) {
    return std::pair(responses_.col(slot_[members_[k]]).data(), iterate_.u[members_[k]]);
  };
  add_columns(length(members_), model_->terms(), pull, values_.data());
  for (const int term : members_) {
    if (give_[term] == 0) values_[term] = aim(term, 0);
  }
  iterate_.x = values_.head(model_->n());
  // So that they are not priced.
  for (const int term : members_) values_[term] = std::clamp(values_[term], range_.lower[term], range_.upper[term]);
}

/// The term whose value is furthest from where its state says it is.
DenseDual::Newcomer DenseDual::price(Real feasibility_tolerance, Real face_error) {
  const Real rounding = noise::solve * max_abs(iterate_.x.cwiseAbs() + base_.head(model_->n()).cwiseAbs());
  // Members that give way pull against each other, and their rounding errors stay in x.
  Real opposed = 0;
  for (int k = 0; model_->has_squares() && k < length(members_); ++k) {
    const int term = members_[k];
    opposed = std::max(opposed, std::abs(iterate_.u[term]) * responses_(term, slot_[term]) * inverse_size_[term]);
  }
  const auto allowed = (rounding * term_size_).cwiseMin(feasibility_tolerance) +
                       (noise::sum * opposed + face_error * max_abs(iterate_.x)) * term_size_;
  score_ = ((range_.lower - values_).cwiseMax(values_ - range_.upper) - allowed).cwiseProduct(inverse_size_);
  const Real most = score_.maxCoeff();
  if (!(most > 0)) return {};
  const auto term = static_cast<int>(std::ranges::find(score_, most) - score_.begin());
  const bool must_rise = values_[term] < range_.lower[term];
  const State state = iterate_.states[term];
  return {term,
          is_violated(state) ? side_of(state, 0)
          : must_rise        ? Side::lower
                             : Side::upper,
          Real(must_rise ? 1 : -1)};
}

/// Lists the term as the last member. Returns false if it depends on the others: it is then not in the factors, and
/// `step_` holds its column after the forward solve.
bool DenseDual::append(int term) {
  if (is_member_[term] == 0) members_.push_back(term);
  is_member_[term] = 1;
  const Real* const column = response(term);
  for (int k = 0; k < length(members_); ++k) step_[k] = column[members_[k]];
  step_[length(members_) - 1] += give_[term];
  return gram_.append(step_.data(), independent_share);
}

/// While the newcomer depends on the members, its multiplier is traded against theirs, which leaves x where it is,
/// until one of them leaves. If none ever would, the hard sides conflict.
bool DenseDual::join(const Newcomer& newcomer) {
  const int term = newcomer.term;
  joined_ = constraint_of(term, newcomer.side, model_->n());
  if (iterate_.u[term] != 0) add_response(term, -iterate_.u[term], base_);
  // Once its multiplier has reached its weight, a term with a square weight gives way.
  const bool is_pressed_on = newcomer.sign * iterate_.u[term] >= model_->weight[newcomer.side][term] &&
                             (newcomer.sign > 0) == (newcomer.side == Side::lower);
  give_[term] = is_pressed_on ? give_in(term, state_beyond(newcomer.side)) : 0;
  set_state(term, give_[term] > 0 ? state_beyond(newcomer.side) : state_on(newcomer.side, model_->is_equality(term)));
  for (bool is_listed = true; is_listed && !append(term); is_listed = is_member_[term] != 0) {
    const int last = gram_.size();
    gram_.backward(step_.data());
    for (int k = 0; k < last; ++k) {
      const bool is_noise = std::abs(step_[k]) * term_size_[members_[k]] <= noise::update * term_size_[term];
      step_[k] = is_noise ? 0 : -newcomer.sign * step_[k];
    }
    step_[last] = newcomer.sign;
    const DualStep step = ratio_test(infinity);
    if (step.blocker < 0) return false;
    step_to(step);
  }
  return true;
}

void DenseDual::remove(int position) {
  if (position < gram_.size()) gram_.remove(position);
  is_member_[members_[position]] = 0;
  give_[members_[position]] = 0;
  members_.erase(members_.begin() + position);
  ++removals_;
}

}  // namespace l1qp::L1QP_PRECISION
