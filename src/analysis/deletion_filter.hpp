#pragma once

#include <l1qp/analysis.hpp>
#include <l1qp/solver.hpp>

#include "model/model.hpp"
#include "relaxation/shared_limit.hpp"

namespace l1qp {

using Constraints = std::vector<Constraint>;

Constraints without(const Constraints& all, const Constraints& removed);

/// The support of a certificate, by term, with its multipliers; the largest first.
Conflict conflict_of(const Vector& certificate, int variables);

/// A certificate, with a point that meets most of its members exactly.
struct Proof {
  Conflict conflict{};
  std::vector<Real> misses{};  ///< For each member: its limit less its value.
};

/// From an infeasible result. Its certificate may weigh a side that does not exist, by rounding; that is left out.
Proof proof_of(const Result& result, const Sides& limits);

/// Asks whether subsets of some constraints are feasible. It works on their rows and variables alone, and starts each
/// test from the last that was infeasible, which is a few pivots away.
class FeasibilityTest {
 public:
  struct Outcome {
    Status status;
    Proof proof{};  ///< If infeasible.
    /// If all but one of its members are in the working set, they are dependent in just one way and so irreducible.
    /// This then counts those whose multipliers are too large to be rounding errors.
    int surely_needed = 0;
  };

  FeasibilityTest(const Problem& problem, const Constraints& candidates, const SharedLimit& limit);

  /// From now on, accepts only certificates that are exact up to rounding.
  void insist_on_exact_proofs() { is_exact_ = true; }
  Outcome test(const Constraints& constraints);

  /// A certificate with a larger residual has lost multipliers to the tolerance, and not just to rounding.
  static constexpr Real exact_proof = noise::solve;

 private:
  const Problem& problem_;
  const SharedLimit& limit_;
  std::vector<int> terms_;     // the problem's terms that take part
  std::vector<int> position_;  // of each of the problem's terms among those
  Solver solver_;
  std::optional<Result> last_infeasible_;
  bool is_exact_ = false;
};

/// The rows of these constraints, and the variables in them or bounded by them; with no objective and no limits.
/// `terms` gets the problem's number for each of its terms.
Problem cut_out(const Problem& problem, const Constraints& constraints, std::vector<int>& terms);

/// A proved conflict among the candidates; nothing if they cannot be proved to conflict. It stops making it smaller
/// once the limit's work has reached `most_work`, or when a solve is cut short, which it reports.
std::optional<Conflict> filter_conflict(const Problem& problem, const Constraints& candidates, const SharedLimit& limit,
                                        double most_work, std::optional<Status>& cut_short_by);

}  // namespace l1qp
