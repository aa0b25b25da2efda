#include "analysis/conflicts.hpp"

#include "analysis/margin.hpp"
#include "linalg/products.hpp"
#include "model/constraints.hpp"

namespace l1qp {
namespace {

using Constraints = std::vector<Constraint>;

/// A certificate with a larger residual has lost multipliers to the tolerance, and not just to rounding.
constexpr Real exact_proof = noise::solve;
/// A multiplier above this share of the largest is surely not zero.
constexpr Real clear_multiplier = digits(7);

/// Rows before bounds, each in the user's order.
Constraints sorted(Constraints constraints) {
  std::ranges::sort(constraints);
  return constraints;
}

Constraints without(const Constraints& all, const Constraints& removed) {
  const Constraints lookup = sorted(removed);
  Constraints rest = all;
  std::erase_if(rest, [&](const Constraint& one) { return std::ranges::binary_search(lookup, one); });
  return rest;
}

Constraints certificate_support(const Result& result) {
  return support(stack(result.certificate->z, result.certificate->y), length(result.x));
}

/// Asks whether subsets of some constraints are feasible. It works on their rows and variables alone, and starts each
/// test from the last that was infeasible, which is a few pivots away.
class FeasibilityTest {
 public:
  struct Outcome {
    Status status;
    /// If infeasible: the support of the certificate, the largest multiplier first.
    Constraints conflict{};
    /// If all but one of those are in the working set, they are dependent in just one way and so irreducible. This
    /// then counts those whose multipliers are too large to be rounding errors.
    int surely_needed = 0;
  };

  FeasibilityTest(const Problem& problem, const Constraints& candidates, const SharedLimit& limit)
      : problem_(problem),
        limit_(limit),
        position_(problem.columns() + problem.rows(), -1),
        solver_(cut_out(candidates), limit.quiet_options()) {}

  /// From now on, accepts only certificates that are exact up to rounding.
  void insist_on_exact_proofs() { is_exact_ = true; }

  Outcome test(const Constraints& constraints) {
    const int n = solver_.problem().columns();
    const int m = solver_.problem().rows();
    Sides limits{Vector::Constant(n + m, -infinity), Vector::Constant(n + m, infinity)};
    for (const Constraint& one : constraints) {
      (one.side == Side::lower ? limits.lower : limits.upper)[position_[term_of(one, problem_.columns())]] =
          limit_of(problem_, one);
    }
    solver_.update({.cl = limits.lower.tail(m),
                    .cu = limits.upper.tail(m),
                    .xl = limits.lower.head(n),
                    .xu = limits.upper.head(n)});
    if (last_infeasible_) solver_.warm_start(*last_infeasible_);
    Result result = limit_.solve(solver_);
    if (result.status != Status::infeasible) return {result.status};
    // A certificate that holds only within tolerance leaves room for points far away, so it is no reason to drop more.
    if (is_exact_ && result.residuals.proof > exact_proof) return {Status::numerical_failure};

    Outcome outcome{Status::infeasible, certificate_support(result)};
    const Vector u = stack(result.certificate->z, result.certificate->y);
    const std::vector<State> states = states_by_term(result);
    const auto is_outside = [&](const Constraint& own) { return !is_on_limit(states[term_of(own, n)]); };
    if (std::ranges::count_if(outcome.conflict, is_outside) == 1) {
      outcome.surely_needed = static_cast<int>((u.array().abs() > clear_multiplier * max_abs(u)).count());
    }
    for (Constraint& own : outcome.conflict) own = constraint_of(terms_[term_of(own, n)], own.side, problem_.columns());
    last_infeasible_ = std::move(result);
    return outcome;
  }

 private:
  /// The rows of the candidates, and the variables in them or bounded by them; with no objective and no limits.
  Problem cut_out(const Constraints& candidates) {
    const int n = problem_.columns();
    Flags is_kept(position_.size(), 0);
    for (const Constraint& one : candidates) is_kept[term_of(one, n)] = 1;
    const SparseMatrix A = problem_.rows() > 0 ? problem_.A : SparseMatrix(0, n);
    for (int j = 0; j < n; ++j) {
      for (Entry entry(A, j); entry; ++entry) is_kept[j] |= is_kept[n + entry.row()];
    }
    is_kept[0] = 1;  // a problem needs a variable, and a row may be empty
    for (int term = 0; term < length(is_kept); ++term) {
      if (is_kept[term] == 0) continue;
      position_[term] = length(terms_);
      terms_.push_back(term);
    }
    const auto columns = static_cast<int>(std::count(is_kept.begin(), is_kept.begin() + n, 1));
    std::vector<int> new_row(A.rows(), -1);
    for (int k = columns; k < length(terms_); ++k) new_row[terms_[k] - n] = k - columns;

    Problem part;
    part.g.setZero(columns);
    part.A = submatrix(A, {terms_.begin(), terms_.begin() + columns}, new_row.data(), length(terms_) - columns);
    return part;
  }

  const Problem& problem_;
  const SharedLimit& limit_;
  std::vector<int> position_;  // of each of the problem's terms here
  std::vector<int> terms_;     // and the reverse
  Solver solver_;
  std::optional<Result> last_infeasible_;
  bool is_exact_ = false;
};

/// The deletion filter: a member is needed if the others are feasible without it. Members are tried in blocks, those
/// with the least part in the certificate first. A block shrinks when that fails, and each success also drops all that
/// the new certificate does not use.
Conflict make_irreducible(const Problem& problem, Constraints members, const SharedLimit& limit,
                          std::optional<Status>& cut_short_by) {
  FeasibilityTest feasibility(problem, members, limit);
  Constraints needed;
  bool is_circuit = false;
  bool is_certain = true;
  // The first test removes nothing. It gives the others their start, and often settles the matter.
  for (int block = 0;;) {
    Constraints trial = without(members, needed);
    if (trial.empty()) return {sorted(std::move(members)), is_certain || is_circuit};
    block = std::min(block, length(trial));
    trial.erase(trial.begin(), trial.end() - block);

    FeasibilityTest::Outcome outcome = feasibility.test(without(members, trial));
    feasibility.insist_on_exact_proofs();
    if (!is_claim(outcome.status) && outcome.status != Status::numerical_failure) {
      cut_short_by = outcome.status;
      return {sorted(std::move(members)), false};
    }
    if (outcome.status == Status::infeasible) {
      members = std::move(outcome.conflict);
      is_circuit = outcome.surely_needed > 0;
      needed.insert(needed.end(), members.begin(), members.begin() + outcome.surely_needed);
      block = block == 0 ? std::max(length(members) / 2, 1) : 2 * block;
    } else if (block == 0 && is_solved(outcome.status)) {
      return {sorted(std::move(members)), false};  // they conflict by less than the solver's tolerance
    } else if (block == 1) {
      needed.push_back(trial.front());
      is_certain = is_certain && is_solved(outcome.status);
    } else {
      block = std::max(block / 2, 1);
    }
  }
}

}  // namespace

void find_conflicts(const Problem& problem, int max_conflicts, SharedLimit limit, Explanation& explanation) {
  // A constraint may be needed in a conflict though its multiplier is tiny, as at the end of a long chain.
  if (explanation.result.residuals.proof > exact_proof) limit.tighten_multiplier_tolerance(noise::sum);
  Constraints rest = all_constraints(make_model(problem, Mode::qp, {}));
  FeasibilityTest feasibility(problem, rest, limit);
  const Tightening tightening(problem, limit);
  FeasibilityTest::Outcome outcome = feasibility.test(rest);
  if (outcome.status != Status::infeasible) {
    // The result's own certificate is coarser, but it is a proof. It may weigh, by rounding, a side that does not
    // exist.
    const Constraints weighed = certificate_support(explanation.result);
    outcome = {Status::infeasible, without(weighed, without(weighed, rest))};
  }
  while (outcome.status == Status::infeasible && length(explanation.conflicts) < max_conflicts) {
    // One LP usually leaves the filter nothing to do but confirm.
    const Tightening::Outcome firmest = tightening.most(outcome.conflict);
    if (firmest.status == Status::optimal && firmest.margin.size < 0) outcome.conflict = firmest.margin.tightest;
    explanation.conflicts.push_back(make_irreducible(problem, outcome.conflict, limit, explanation.cut_short_by));
    if (explanation.cut_short_by) return;
    rest = without(rest, explanation.conflicts.back().members);
    outcome = feasibility.test(rest);
  }
  explanation.conflicts_are_complete = is_solved(outcome.status);
  if (!is_claim(outcome.status)) explanation.cut_short_by = outcome.status;
}

}  // namespace l1qp
