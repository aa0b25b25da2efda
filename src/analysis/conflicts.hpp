#pragma once

#include "analysis/deletion_filter.hpp"
#include "analysis/suspects.hpp"
#include "relaxation/tightening.hpp"

namespace l1qp {

/// Adds conflicts to an explanation, the cheap ones soonest. The smallest is NP-hard to find, so this gathers
/// candidates from bound propagation and from linear programs, and proves the smallest of them.
class ConflictSearch {
 public:
  /// All must outlive it.
  ConflictSearch(const Problem& problem, const ExplainOptions& options, SharedLimit limit, Explanation& explanation);

  /// Those that need no solve of the whole.
  void propagate();
  /// One from the certificate of an infeasible result, unless there is one already.
  void take_proof(const Result& result);
  /// Others, until the rest is feasible or enough work is done. The result's point may show that at no cost.
  void finish(const Result& result);

 private:
  [[nodiscard]] bool wants_more() const;
  [[nodiscard]] std::optional<Conflict> circuit_of(const Proof& proof) const;
  [[nodiscard]] std::vector<Real> sizes_of(const Constraints& constraints) const;
  Constraints reweight(const Constraints& among, const std::vector<Real>& first_rates, int rounds);
  void explore(const Constraints& weighed);
  std::optional<Conflict> prove(const Constraints& candidate, double most_work);
  std::optional<Conflict> smallest(const Conflict* proved);
  void take_first(const Result& result);
  void take(const Proof& proof);
  void add(const Conflict& found);

  const Problem& problem_;
  const ExplainOptions& options_;
  SharedLimit limit_;
  Explanation& explanation_;
  Model model_;
  Tightening tightening_;
  Suspects suspects_;
  Vector sizes_;
  Constraints rest_;
  bool is_thorough_;
  Constraints taken_;  // sorted
  std::vector<Constraints> candidates_;
};

}  // namespace l1qp
