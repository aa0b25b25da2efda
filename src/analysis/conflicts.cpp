#include "analysis/conflicts.hpp"

#include <map>
#include <numeric>
#include <random>

#include "analysis/circuit.hpp"
#include "model/constraints.hpp"
#include "model/term_rules.hpp"
#include "preprocess/propagation.hpp"

namespace l1qp {
namespace {

/// In the units of SharedLimit: for seeking a small conflict, for making one irreducible, and for all further ones.
constexpr double search_work = 1e8;
constexpr double filter_work = 3e8;
constexpr double further_work = 2e8;
/// The deletion filter takes a solve for each member, so beyond these many the vertex is the quicker. A thorough search
/// can afford more, since the filter tends to end with fewer members.
constexpr int most_filtered = 100;
constexpr int most_filtered_thoroughly = 500;
/// Reweighting takes a tenth off a conflict, or so, which no reader of more members would notice.
constexpr int most_reweighted = 20'000;
/// So many members fit on a screen, so no search for fewer is worth waiting for.
constexpr int most_listed = 12;
/// Up to here a solve takes milliseconds.
constexpr int most_quick_rows = 1000;

/// A conflict among named families is read by those, however many members it has. Among names such as R17 only a short
/// one can be read, which is worth a search, as far as the work allows a few solves.
bool deserves_search(const Problem& problem) {
  constexpr double work_per_entry = 200;
  if (problem.rows() <= most_quick_rows) return true;
  return !has_families(problem.row_names) && work_per_entry * static_cast<double>(problem.A.nonZeros()) <= search_work;
}

}  // namespace

ConflictSearch::ConflictSearch(const Problem& problem, const ExplainOptions& options, SharedLimit limit,
                               Explanation& explanation)
    : problem_(problem),
      options_(options),
      limit_(std::move(limit)),
      explanation_(explanation),
      model_(make_model(problem, Mode::qp, {}, true)),
      tightening_(problem, limit_),
      suspects_(problem),
      sizes_(model_.term_sizes()),
      rest_(all_constraints(model_)),
      is_thorough_(deserves_search(problem)) {}

bool ConflictSearch::wants_more() const {
  return length(explanation_.conflicts) < options_.max_conflicts && !explanation_.cut_short_by;
}

void ConflictSearch::propagate() {
  if (!wants_more()) return;
  const int enough = is_thorough_ || options_.max_conflicts > 1 ? std::numeric_limits<int>::max() : 1;
  try {
    const Options options = limit_.within_limit(limit_.quiet_options());
    // More passes than a solve affords, and on a small model as many as take a millisecond.
    const double passes = 12 + 1e5 / static_cast<double>(model_.A.nonZeros() + model_.m() + 1);
    candidates_ = propagate_conflicts(model_, tightening_.rows(), enough, passes, Deadline(options));
  } catch (const OutOfBudget& stop) {
    explanation_.cut_short_by = stop.status;
  }
  // In a thorough search they compete with those from the certificate, unless that would keep the user waiting.
  const bool has_short =
      std::ranges::any_of(candidates_, [](const Constraints& one) { return length(one) <= most_listed; });
  if (is_thorough_ && !(has_short && problem_.rows() > most_quick_rows)) return;
  for (const double most_work = limit_.work() + further_work; wants_more() && limit_.work() < most_work;) {
    const std::optional<Conflict> found = smallest(nullptr);
    if (!found) return;
    add(*found);
  }
}

void ConflictSearch::take_proof(const Result& result) {
  // A constraint may be needed in a conflict though its multiplier is tiny, as at the end of a long chain.
  if (result.residuals.proof > FeasibilityTest::exact_proof) limit_.tighten_multiplier_tolerance(noise::sum);
  if (wants_more() && explanation_.conflicts.empty()) take_first(result);
  suspects_.release_memory();  // for the best point
}

void ConflictSearch::take_first(const Result& result) {
  const Proof proved = proof_of(result, model_.limit);
  if (is_thorough_) {
    // Without the user's weights, which say nothing of what conflicts.
    FeasibilityTest::Outcome outcome = FeasibilityTest(problem_, rest_, limit_).test(rest_);
    explore((outcome.status == Status::infeasible ? outcome.proof : proved).conflict.members);
    if (outcome.status == Status::infeasible) return take(outcome.proof);
  } else if (length(proved.conflict.members) > most_filtered) {
    const std::optional<Proof> plainer = proof_without_free_variables(model_, result);
    if (const std::optional<Conflict> found = plainer ? circuit_of(*plainer) : std::nullopt) return add(*found);
  }
  take(proved);
}

void ConflictSearch::finish(const Result& result) {
  const bool is_unlimited = options_.max_conflicts == ExplainOptions().max_conflicts;
  // In a large model each test of the rest costs as much as a solve, so it is made only if the user asks.
  const double most_work = limit_.work() + (is_thorough_ ? further_work : 0);
  const bool has_point = result.least_violation || result.relaxation;
  const auto is_missed = [&](const Constraint& one) {
    return (one.kind == Constraint::Kind::row ? result.row_state : result.column_state)[one.index] ==
           state_beyond(one.side);
  };
  std::optional<FeasibilityTest> feasibility;
  while (!explanation_.cut_short_by) {
    explanation_.conflicts_are_complete = has_point && std::ranges::none_of(rest_, is_missed);
    if (explanation_.conflicts_are_complete) break;
    const bool goes_on = wants_more() && (!is_unlimited || limit_.work() < most_work);
    if (!goes_on && !is_thorough_) break;
    if (!feasibility) feasibility.emplace(problem_, rest_, limit_);
    const FeasibilityTest::Outcome outcome = feasibility->test(rest_);
    explanation_.conflicts_are_complete = is_solved(outcome.status);
    if (!is_claim(outcome.status)) explanation_.cut_short_by = outcome.status;
    if (outcome.status != Status::infeasible || !goes_on) break;
    take(outcome.proof);
  }
  std::ranges::stable_sort(explanation_.conflicts, {}, [](const Conflict& one) { return one.members.size(); });
}

std::vector<Real> ConflictSearch::sizes_of(const Constraints& constraints) const {
  std::vector<Real> sizes;
  for (const Constraint& one : constraints) {
    const Real size = sizes_[term_of(one, problem_.columns())];
    sizes.push_back(size > 0 ? size : 1);
  }
  return sizes;
}

/// A vertex of the tightening problem is an irreducible conflict that minimises a weighted 1-norm of its multipliers.
/// Dividing each weight by the last multiplier makes that norm ever more like their number. Returns the smallest met.
Constraints ConflictSearch::reweight(const Constraints& among, const std::vector<Real>& first_rates, int rounds) {
  constexpr Real offset_share = 0.1;
  std::vector<Real> rates = first_rates;
  Constraints best;
  for (int round = 0; round < rounds; ++round) {
    const auto [status, margin, shares, kept] = tightening_.most(among, {}, rates);
    if (status != Status::optimal || !(margin.size < 0) || (!best.empty() && margin.tightest.size() >= best.size()))
      break;
    candidates_.push_back(best = margin.tightest);
    std::map<Constraint, Real> share_of;
    for (int k = 0; k < length(best); ++k) share_of[best[k]] = shares[k];
    std::vector<Real> multipliers(among.size());
    for (int k = 0; k < length(among); ++k) {
      if (const auto found = share_of.find(among[k]); found != share_of.end())
        multipliers[k] = found->second / rates[k] * first_rates[k];
    }
    const Real offset = offset_share * std::accumulate(multipliers.begin(), multipliers.end(), Real(0)) / length(best);
    for (int k = 0; k < length(among); ++k)
      rates[k] = first_rates[k] * std::max(offset / (offset + multipliers[k]), noise::estimate);
  }
  return best;
}

/// Other conflicts come up when a member of each one so far is left out, and when the weights are disturbed.
void ConflictSearch::explore(const Constraints& weighed) {
  constexpr int most_starts = 24;
  constexpr int rounds = 4;
  constexpr std::size_t small_enough = 3;
  const double most_work = limit_.work() + search_work;
  std::minstd_rand random;  // NOLINT(cert-msc*): runs must repeat
  if (!weighed.empty()) reweight(weighed, sizes_of(weighed), 1);
  Constraints among = rest_;
  for (int start = 0; start < most_starts && limit_.work() < most_work; ++start) {
    if (std::ranges::any_of(candidates_, [](const Constraints& one) { return one.size() <= small_enough; })) return;
    std::vector<Real> rates = start % 2 == 0 ? std::vector<Real>(among.size(), 1) : sizes_of(among);
    for (Real& rate : rates) rate *= start < 2 ? 1 : std::pow(Real(10), random_share(random));
    const Constraints found = reweight(among, rates, rounds);
    if (found.empty() && among.size() == rest_.size() && start > 0) return;
    among = found.empty() ? rest_
            : start == 0  ? among
                          : without(among, {found[random() % std::min(found.size(), small_enough)]});
  }
}

std::optional<Conflict> ConflictSearch::prove(const Constraints& candidate, double most_work) {
  const auto vertex_within = [&](const Constraints& members) {
    const FeasibilityTest::Outcome outcome = FeasibilityTest(problem_, members, limit_).test(members);
    return outcome.status == Status::infeasible ? circuit_of(outcome.proof) : std::nullopt;
  };
  if (length(candidate) > (is_thorough_ ? most_filtered_thoroughly : most_filtered)) {
    if (std::optional<Conflict> circuit = vertex_within(candidate)) return circuit;
  }
  std::optional<Conflict> found = filter_conflict(problem_, candidate, limit_, most_work, explanation_.cut_short_by);
  if (!found || found->is_irreducible || explanation_.cut_short_by) return found;
  return vertex_within(found->members).value_or(*found);
}

/// Of the candidates that are still whole, or else from within a conflict that is proved.
std::optional<Conflict> ConflictSearch::smallest(const Conflict* proved) {
  constexpr int most_proofs = 3;
  std::erase_if(candidates_, [&](const Constraints& one) {
    return std::ranges::any_of(one,
                               [&](const Constraint& member) { return std::ranges::binary_search(taken_, member); });
  });
  if (proved != nullptr) {
    // One LP usually leaves the filter nothing to do but confirm.
    if (candidates_.empty()) reweight(proved->members, sizes_of(proved->members), 2);
    candidates_.push_back(proved->members);
  }
  std::ranges::stable_sort(candidates_, std::greater(), &Constraints::size);
  const double most_work = limit_.work() + filter_work;
  std::optional<Conflict> best;
  std::vector<Constraints> others;
  // A candidate may shrink in the filter, so one of like size is worth a try too.
  for (int proofs = 0; !candidates_.empty() && !explanation_.cut_short_by && proofs < most_proofs;) {
    if (best && (!explanation_.conflicts.empty() || !is_thorough_ || limit_.work() > most_work ||
                 candidates_.back().size() > 2 * best->members.size()))
      break;
    const Constraints candidate = std::move(candidates_.back());
    candidates_.pop_back();
    std::optional<Conflict> found = prove(candidate, most_work);
    if (!found) continue;
    ++proofs;
    const auto rank = [](const Conflict& one) { return std::pair(!one.is_irreducible, one.members.size()); };
    if (best && rank(*found) < rank(*best)) std::swap(found, best);
    if (best) others.push_back(found->members);
    if (!best) best = std::move(found);
  }
  if (proved != nullptr) std::erase(candidates_, proved->members);
  candidates_.insert(candidates_.end(), others.begin(), others.end());
  return best;
}

std::optional<Conflict> ConflictSearch::circuit_of(const Proof& proof) const {
  return find_circuit(model_, tightening_.rows(), proof, limit_.within_limit(limit_.quiet_options()));
}

void ConflictSearch::take(const Proof& proof) {
  const int size = length(proof.conflict.members);
  std::optional<Conflict> found;
  if (is_thorough_ ? size > most_reweighted && candidates_.empty() : size > most_filtered) found = circuit_of(proof);
  if (!found) found = smallest(&proof.conflict);
  add(found.value_or(proof.conflict));
}

/// Rows before bounds, each in the user's order.
void ConflictSearch::add(const Conflict& found) {
  std::vector<int> order(found.members.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int k) { return found.members[k]; });
  Conflict& conflict = explanation_.conflicts.emplace_back(Conflict{{}, found.is_irreducible});
  for (const int k : order) {
    conflict.members.push_back(found.members[k]);
    conflict.multipliers.push_back(found.multipliers[k]);
  }
  conflict.suspects = suspects_.of(conflict);
  if (options_.on_conflict) options_.on_conflict(conflict);
  taken_.insert(taken_.end(), found.members.begin(), found.members.end());
  std::sort(taken_.begin(), taken_.end());
  rest_ = without(rest_, found.members);
}

}  // namespace l1qp
