#include "dual/dual_steps.hpp"

#include "dual/crossover.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// How many times its own size x may grow on the way.
constexpr Real wide_radius = 1e3;
/// An exchange on a pivot below this share of the largest would leave the working set nearly dependent.
constexpr Real poor_pivot = digits(4);

}  // namespace

DualSteps::DualSteps(Terms& terms, Point& point, WorkingSet& working_set, Tolerances& tolerances, Monitor& monitor)
    : terms_(terms), point_(point), working_set_(working_set), tolerances_(tolerances), monitor_(monitor) {}

/// Returns the terms that it has dropped in spite of their multipliers.
std::vector<int> DualSteps::factorize_proposal() {
  const std::vector<State> proposed = terms_.states();
  working_set_.factorize(WorkingSet::Origin::proposed, point_, tolerances_);
  std::vector<int> left_out;
  for (int term = 0; term < terms_.size() && working_set_.is_convex(); ++term) {
    if (!is_on_limit(proposed[term]) || terms_.is_member(term)) continue;
    if (std::abs(point_.multipliers()[term]) > tolerances_.dual()[term]) left_out.push_back(term);
  }
  return left_out;
}

void DualSteps::cross_over() {
  // So many dual steps cost less than the factors that a Crossover needs.
  constexpr int few = 15;
  const Terms::Snapshot proposal = terms_.snapshot();
  const bool is_overfull =
      std::ranges::count_if(proposal.state, is_on_limit) > point_.x().size() + few && max_abs(point_.multipliers()) > 0;
  std::vector<int> left_out = is_overfull ? std::vector<int>() : factorize_proposal();
  if (is_overfull || length(left_out) > few) {
    begin_iteration();
    terms_.restore(proposal);
    Crossover(working_set_.rows(), terms_, point_, tolerances_, monitor_).run();
    left_out = factorize_proposal();
    working_set_.report(point_, 1);
  }
  for (const int term : left_out) {
    const Real multiplier = point_.multipliers()[term];
    push({.term = term,
          .side = multiplier > 0 ? Side::lower : Side::upper,
          .sign = multiplier > 0 ? Real(-1) : Real(1),
          .room = std::abs(multiplier),
          .gap = infinity,
          .beyond = State::between});
  }
}

/// The steps neither prevent cycling nor keep the point near, and on an ill-conditioned problem they can throw it
/// very far. So they are undone if they fail and leave it worse; the primal loop can finish from anywhere.
void DualSteps::restore_feasibility() {
  const Real error = terms_.misplacement(point_.values());
  const Iterate start{point_.x(), point_.multipliers(), {}};
  const Terms::Snapshot states = terms_.snapshot();
  iterations_left_ = 2 * terms_.size() + 100;
  if (restore_within(wide_radius * (1 + max_abs(start.x) + error)) || terms_.misplacement(point_.values()) <= error)
    return;
  point_.reset(start.x, start.u);
  if (terms_.restore(states)) working_set_.factorize(WorkingSet::Origin::updated, point_, tolerances_);
}

bool DualSteps::restore_within(Real radius) {
  constexpr int pushes_in_a_cycle = 16;
  // Errors that the steps magnify so much, for so long, show a working set too ill-conditioned for them.
  constexpr int most_magnified_steps = 50;
  const Real magnified =
      std::max(terms_.misplacement(point_.values()), noise::update * radius / wide_radius) / noise::estimate;
  int magnified_steps = 0;
  std::vector<char> pushes(terms_.size(), 0);
  while (true) {
    close_gaps();
    if (iterations_left_ <= 0 || !(max_abs(point_.x()) <= radius)) return false;
    const std::optional<Push> misplaced = most_misplaced();
    if (!misplaced) return true;
    if (misplaced->gap > magnified && ++magnified_steps > most_magnified_steps) return false;
    if (++pushes[misplaced->term] == pushes_in_a_cycle) return false;
    if (!push(*misplaced) && !tolerances_.forgive_violation(misplaced->term, misplaced->gap)) return false;
  }
}

std::optional<DualSteps::Push> DualSteps::most_misplaced() const {
  std::optional<Push> worst;
  for (int term = 0; term < terms_.size(); ++term) {
    if (terms_.is_member(term)) continue;
    const Real value = point_.values()[term];
    const State state = terms_.state(term);
    const State due = terms_.locate(term, value, tolerances_.primal()[term]);
    if (due == state) continue;
    const bool is_lower = state == State::below || (state == State::between && due == State::below);
    const Side side = is_lower ? Side::lower : Side::upper;
    const Real gap = terms_.limit(term, side) - value;
    if (worst && std::abs(gap) <= worst->gap) continue;
    worst = Push{.term = term,
                 .side = side,
                 .sign = gap > 0 ? Real(1) : Real(-1),
                 .room = is_violated(state) ? std::abs(terms_.share(term)) : terms_.crossing_cost(term, side),
                 .gap = std::abs(gap),
                 .beyond = is_violated(state) ? State::between : due};
  }
  return worst;
}

DualStep DualSteps::ratio_test(Real horizon) const {
  const Vector& du = direction_.du;
  const auto room = [&](int term) { return terms_.interval(term).room(point_.multipliers()[term], du[term]); };
  return dual_ratio_test({du.data(), du.data() + du.size()}, noise::update * max_abs(du), horizon, room,
                         [&](int term) { return tolerances_.dual()[term]; });
}

/// Returns false if the multiplier can grow for ever without moving the term.
bool DualSteps::push(const Push& push) {
  begin_iteration();
  const Real step = move_multiplier(push);
  working_set_.report(point_, step < infinity ? step : 0);
  return step < infinity;
}

Real DualSteps::move_multiplier(const Push& push) {
  const int term = push.term;
  gradient_.setZero(point_.x().size());
  point_.add_gradient(term, -push.sign, gradient_);
  solve(&gradient_, nullptr);

  // Both figures are c' Z (Z'MZ)^-1 Z' c. If the term depends on the members they are noise, and disagree.
  const Real response = push.sign * direction_.dc[term];
  const Real energy = direction_.dx().dot(direction_.curved);
  const bool is_independent = !working_set_.is_vertex() && std::abs(energy - response) < response / 2;
  if (!is_independent) direction_.dc.setZero();
  const Real to_limit = is_independent ? push.gap / response : infinity;

  const auto [step, blocker] = ratio_test(std::min(to_limit, push.room));
  if (step == infinity) return step;
  const bool is_poor_exchange =
      !is_independent && blocker >= 0 && std::abs(direction_.du[blocker]) < poor_pivot * max_abs(direction_.du);
  if (is_poor_exchange && tolerances_.forgive_violation(term, push.gap)) return 0;
  advance(step);
  point_.force_multiplier(term, point_.multipliers()[term] + push.sign * step);
  if (blocker < 0 && step == push.room) {
    terms_.set_state(term, push.beyond);
    point_.force_multiplier(term, terms_.share(term));
    return step;
  }
  working_set_.enter(term, push.side);
  if (blocker >= 0) drop(blocker);
  return step;
}

/// A multiplier can only change on the way if its term's edge is curved, so a blocker may leave without a partner.
void DualSteps::close_gaps() {
  while (iterations_left_ > 0) {
    working_set_.measure_gaps(point_, gaps_);
    if (tolerances_.allow_gaps(gaps_, point_.multipliers())) return;
    solve(nullptr, &gaps_);
    const auto [step, blocker] = ratio_test(1);
    if (blocker < 0) return advance(1);
    begin_iteration();
    advance(step);
    drop(blocker);
    working_set_.report(point_, step);
  }
}

void DualSteps::solve(const Vector* r, const Vector* e) {
  if (!working_set_.wants_factorization()) {
    working_set_.solve(r, e, direction_);
    if (!working_set_.distrusts(direction_)) return;
  }
  working_set_.factorize(WorkingSet::Origin::updated, point_, tolerances_);
  working_set_.solve(r, e, direction_);
}

void DualSteps::advance(Real step) {
  point_.move(direction_.dc, step);
  point_.move_multipliers(direction_.du, step);
}

void DualSteps::drop(int term) {
  const Side side = side_of(terms_.state(term));
  terms_.set_state(term, terms_.state_after_move(term, -direction_.du[term]));
  working_set_.leave(term, side);
  point_.force_multiplier(term, terms_.share(term));
}

void DualSteps::begin_iteration() {
  monitor_.begin_iteration();
  ++monitor_.counts.dual_iterations;
  --iterations_left_;
}

}  // namespace l1qp::L1QP_PRECISION
