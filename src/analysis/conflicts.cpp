#include "analysis/conflicts.hpp"

#include <map>
#include <numeric>
#include <random>
#include <set>

#include "analysis/deletion_filter.hpp"
#include "analysis/propagation.hpp"
#include "model/constraints.hpp"
#include "relaxation/tightening.hpp"

namespace l1qp {
namespace {

/// In the units of SharedLimit: for seeking a small conflict, for making one irreducible, and for all further ones.
constexpr double search_work = 1e8;
constexpr double filter_work = 3e8;
constexpr double further_work = 2e8;

/// The smallest conflict is NP-hard to find. This gathers candidates from bound propagation and from linear programs,
/// and proves the smallest of them.
class ConflictSearch {
 public:
  ConflictSearch(const Problem& problem, const SharedLimit& limit, Explanation& explanation)
      : problem_(problem), limit_(limit), explanation_(explanation), tightening_(problem, limit) {
    const Model model = make_model(constraints_of(problem), Mode::qp, {});
    rest_ = all_constraints(model);
    sizes_ = model.term_sizes();
  }

  void run(int max_conflicts) {
    const bool is_unlimited = max_conflicts == ExplainOptions().max_conflicts;
    FeasibilityTest feasibility(problem_, rest_, limit_);
    FeasibilityTest::Outcome outcome = feasibility.test(rest_);
    if (outcome.status != Status::infeasible) outcome = {Status::infeasible, conflict_of_result()};
    if (max_conflicts > 0) {
      candidates_ = propagate_conflicts(problem_, rest_);
      explore(outcome.conflict.members);
    }
    std::optional<double> most_work;
    while (outcome.status == Status::infeasible && length(explanation_.conflicts) < max_conflicts) {
      if (is_unlimited && limit_.work() > most_work.value_or(infinity)) break;
      add(smallest(outcome.conflict));
      if (explanation_.cut_short_by) break;
      most_work = most_work.value_or(limit_.work() + further_work);
      outcome = feasibility.test(rest_);
    }
    explanation_.conflicts_are_complete = is_solved(outcome.status);
    if (!is_claim(outcome.status)) explanation_.cut_short_by = outcome.status;
    std::ranges::stable_sort(explanation_.conflicts, {}, [](const Conflict& one) { return one.members.size(); });
  }

 private:
  /// The result's own certificate is coarser, but it is a proof.
  [[nodiscard]] Conflict conflict_of_result() const {
    Vector u = stack(explanation_.result.certificate->z, explanation_.result.certificate->y);
    for (const Constraint& absent : without(support(u, problem_.columns()), rest_))
      u[term_of(absent, problem_.columns())] = 0;
    return conflict_of(u, problem_.columns());
  }

  [[nodiscard]] std::vector<Real> sizes_of(const Constraints& constraints) const {
    std::vector<Real> sizes;
    for (const Constraint& one : constraints) {
      const Real size = sizes_[term_of(one, problem_.columns())];
      sizes.push_back(size > 0 ? size : 1);
    }
    return sizes;
  }

  /// A vertex of the tightening problem is an irreducible conflict that minimises a weighted 1-norm of its multipliers.
  /// Dividing each weight by the last multiplier makes that norm ever more like their number. Returns the smallest met.
  Constraints reweight(const Constraints& among, const std::vector<Real>& first_rates, int rounds) {
    constexpr Real offset_share = 0.1;
    std::vector<Real> rates = first_rates;
    Constraints best;
    for (int round = 0; round < rounds; ++round) {
      const auto [status, margin, shares] = tightening_.most(among, {}, rates);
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
      const Real offset =
          offset_share * std::accumulate(multipliers.begin(), multipliers.end(), Real(0)) / length(best);
      for (int k = 0; k < length(among); ++k)
        rates[k] = first_rates[k] * std::max(offset / (offset + multipliers[k]), noise::estimate);
    }
    return best;
  }

  /// Other conflicts come up when a member of each one so far is left out, and when the weights are disturbed.
  void explore(const Constraints& weighed) {
    constexpr int most_starts = 24;
    constexpr int rounds = 4;
    constexpr std::size_t small_enough = 3;
    const double most_work = limit_.work() + search_work;
    std::minstd_rand random;  // NOLINT(cert-msc*): runs must repeat
    reweight(weighed, sizes_of(weighed), 1);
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

  /// Of the candidates that are still whole, or else from within a conflict that is proved.
  Conflict smallest(const Conflict& proved) {
    constexpr int most_proofs = 3;
    const auto is_broken = [&](const Constraints& one) {
      return !std::ranges::all_of(one, [&](const Constraint& member) { return !taken_.contains(member); });
    };
    std::erase_if(candidates_, is_broken);
    // One LP usually leaves the filter nothing to do but confirm.
    if (candidates_.empty()) reweight(proved.members, sizes_of(proved.members), 2);
    candidates_.push_back(proved.members);
    std::ranges::stable_sort(candidates_, std::greater(), &Constraints::size);
    const double most_work = limit_.work() + filter_work;
    std::optional<Conflict> best;
    std::vector<Constraints> others;
    // A candidate may shrink in the filter, so one of like size is worth a try too.
    for (int proofs = 0; !candidates_.empty() && !explanation_.cut_short_by && proofs < most_proofs;) {
      if (best && (!explanation_.conflicts.empty() || limit_.work() > most_work ||
                   candidates_.back().size() > 2 * best->members.size()))
        break;
      const Constraints candidate = std::move(candidates_.back());
      candidates_.pop_back();
      std::optional<Conflict> found =
          filter_conflict(problem_, candidate, limit_, most_work, explanation_.cut_short_by);
      if (!found) continue;
      ++proofs;
      const auto rank = [](const Conflict& one) { return std::pair(!one.is_irreducible, one.members.size()); };
      if (best && rank(*found) < rank(*best)) std::swap(found, best);
      if (best) others.push_back(found->members);
      if (!best) best = std::move(found);
    }
    std::erase(candidates_, proved.members);
    candidates_.insert(candidates_.end(), others.begin(), others.end());

    return best.value_or(proved);
  }

  /// Rows before bounds, each in the user's order.
  void add(const Conflict& found) {
    std::vector<int> order(found.members.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](int k) { return found.members[k]; });
    Conflict& conflict = explanation_.conflicts.emplace_back(Conflict{{}, found.is_irreducible});
    for (const int k : order) {
      conflict.members.push_back(found.members[k]);
      conflict.multipliers.push_back(found.multipliers[k]);
    }
    taken_.insert(found.members.begin(), found.members.end());
    rest_ = without(rest_, found.members);
  }

  const Problem& problem_;
  const SharedLimit& limit_;
  Explanation& explanation_;
  Tightening tightening_;
  Vector sizes_;
  Constraints rest_;
  std::set<Constraint> taken_;
  std::vector<Constraints> candidates_;
};

}  // namespace

void find_conflicts(const Problem& problem, int max_conflicts, SharedLimit limit, Explanation& explanation) {
  // A constraint may be needed in a conflict though its multiplier is tiny, as at the end of a long chain.
  if (explanation.result.residuals.proof > FeasibilityTest::exact_proof) limit.tighten_multiplier_tolerance(noise::sum);
  ConflictSearch(problem, limit, explanation).run(max_conflicts);
}

}  // namespace l1qp
