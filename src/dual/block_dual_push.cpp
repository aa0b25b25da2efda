#include "dual/block_dual_push.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Shares of the largest change: below the first a change is none, and below the second two changes are the same.
constexpr Real smallest_change = noise::update;
constexpr Real agreement = noise::direction;
constexpr Real sound_pivot = digits(3);
constexpr int max_attempts = 4;
/// From this many exchanges on, a factorization is cheaper than the updates.
constexpr int exchanges_worth_a_factorization = 20;

}  // namespace

void BlockDualPush::push_some(std::vector<int>& pending) {
  list_parts(pending);
  if (!find_blockers() || !keep_members_within_intervals()) return;
  pending.clear();
  for (const Part& part : parts_) {
    if (part.step == 0) pending.push_back(part.term);
  }
  take_steps();
}

bool BlockDualPush::push_all(std::span<const int> pending) {
  list_parts(pending);
  if (!solve([](const Part& part) { return part.step; }, direction_)) return false;
  for (int term = 0; term < terms_.size(); ++term) {
    if (drives_out(term)) return false;
  }
  take_steps();
  return true;
}

void BlockDualPush::list_parts(std::span<const int> pending) {
  std::minstd_rand random;
  parts_.clear();
  for (const int term : pending) {
    const Real multiplier = point_.multipliers()[term];
    const Real label =
        1 + (static_cast<Real>(length(parts_)) + random_share(random)) / static_cast<Real>(length(pending));
    parts_.push_back(
        {.term = term, .sign = Real(multiplier > 0 ? -1 : 1), .label = label, .step = std::abs(multiplier)});
  }
}

bool BlockDualPush::drives_out(int term) const {
  const Real change = direction_.du[term];
  if (std::abs(change) <= tolerances_.dual()[term]) return false;
  const Real reached = point_.multipliers()[term] + change;
  return (change > 0 ? reached - terms_.most()[term] : terms_.least()[term] - reached) > tolerances_.dual()[term];
}

/// Returns false if the solve is inaccurate, or x would move: the terms then do not all depend on the members.
template <class Weight>
bool BlockDualPush::solve(Weight weight, KktSolution& solution) {
  right_side_.setZero(point_.x().size());
  for (const Part& part : parts_) point_.add_gradient(part.term, -part.sign * weight(part), right_side_);
  working_set_.solve(&right_side_, nullptr, solution);
  return solution.is_accurate && max_abs(solution.curved) <= smallest_change * max_abs(right_side_);
}

bool BlockDualPush::find_blockers() {
  if (!solve([](const Part&) { return Real(1); }, direction_)) return false;
  if (!solve([](const Part& part) { return part.label; }, probe_)) return false;
  const Real size = max_abs(direction_.du);
  for (int term = 0; term < terms_.size(); ++term) {
    const Real change = direction_.du[term];
    if (std::abs(change) <= smallest_change * size) continue;
    const Real error = agreement * size / std::abs(change);
    const Real label = probe_.du[term] / change;
    const auto owner = std::ranges::lower_bound(parts_, label - error, {}, &Part::label);
    if (owner == parts_.end() || owner->label > label + error) continue;
    owner->largest = std::max(owner->largest, std::abs(change));
    const Real room = (change > 0 ? terms_.most() : terms_.least())[term] - point_.multipliers()[term];
    if (room / change >= owner->step) continue;
    owner->step = std::max(room / change, std::numeric_limits<Real>::min());
    owner->blocker = term;
    owner->pivot = change;
  }
  for (Part& part : parts_) {
    if (part.blocker >= 0 && std::abs(part.pivot) < sound_pivot * part.largest) part.step = 0;
  }
  return true;
}

/// A member that answers to several terms may be driven out of its interval. All those terms are then left out.
bool BlockDualPush::keep_members_within_intervals() {
  std::minstd_rand random;
  for (int attempt = 0; attempt < max_attempts; ++attempt) {
    if (std::ranges::all_of(parts_, [](const Part& part) { return part.step == 0; })) return false;
    if (!solve([](const Part& part) { return part.step; }, direction_)) return false;
    right_side_.setZero(terms_.size());
    for (int term = 0; term < terms_.size(); ++term) {
      if (drives_out(term)) right_side_[term] = 1 + random_share(random);
    }
    if (max_abs(right_side_) == 0) return true;
    // By symmetry, the terms that change those multipliers are the ones that move when those members do.
    working_set_.solve(nullptr, &right_side_, probe_);
    const Real noise = agreement * max_abs(probe_.dc);
    for (Part& part : parts_) {
      if (std::abs(probe_.dc[part.term]) > noise) part.step = 0;
    }
  }
  return false;
}

void BlockDualPush::take_steps() {
  std::erase_if(parts_, [](const Part& part) { return part.step == 0; });
  const bool refactorizes = std::ranges::count_if(parts_, [](const Part& part) { return part.blocker >= 0; }) >=
                            exchanges_worth_a_factorization;
  point_.move_multipliers(direction_.du, 1);
  for (const Part& part : parts_) {
    point_.force_multiplier(part.term, point_.multipliers()[part.term] + part.sign * part.step);
    if (part.blocker < 0) continue;
    const Side entering = part.sign < 0 ? Side::lower : Side::upper;
    const Side leaving = side_of(terms_.state(part.blocker));
    terms_.set_state(part.blocker, terms_.state_after_move(part.blocker, -part.pivot));
    point_.force_multiplier(part.blocker, terms_.share(part.blocker));
    if (refactorizes) {
      terms_.set_state(part.term, terms_.state_on(part.term, entering));
    } else {
      working_set_.enter(part.term, entering);
      working_set_.leave(part.blocker, leaving);
    }
  }
  if (refactorizes || working_set_.wants_factorization())
    working_set_.factorize(WorkingSet::Origin::updated, point_, tolerances_);
}

}  // namespace l1qp::L1QP_PRECISION
