#include "analysis/conflicts.hpp"

#include "analysis/margin.hpp"
#include "model/constraints.hpp"

namespace l1qp {
namespace {

using Constraints = std::vector<Constraint>;

/// A certificate with a larger residual has lost multipliers to the tolerance, and not just to rounding.
constexpr Real exact_proof = digits(12);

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
  struct Answer {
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

  Answer test(const Constraints& constraints) {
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

    Answer answer{Status::infeasible, certificate_support(result)};
    const Vector u = stack(result.certificate->z, result.certificate->y);
    const std::vector<State> states = states_by_term(result);
    const auto is_outside = [&](const Constraint& own) { return !is_on_limit(states[term_of(own, n)]); };
    if (std::ranges::count_if(answer.conflict, is_outside) == 1) {
      answer.surely_needed = static_cast<int>((u.array().abs() > digits(7) * max_abs(u)).count());
    }
    for (Constraint& own : answer.conflict) own = constraint_of(terms_[term_of(own, n)], own.side, problem_.columns());
    last_infeasible_ = std::move(result);
    return answer;
  }

 private:
  /// The rows of the candidates, and the variables in them or bounded by them; with no objective and no limits.
  Problem cut_out(const Constraints& candidates) {
    const int n = problem_.columns();
    Flags is_kept(position_.size(), 0);
    for (const Constraint& one : candidates) is_kept[term_of(one, n)] = 1;
    std::vector<Triplet> entries;
    for (int j = 0; j < n && problem_.rows() > 0; ++j) {
      for (Entry entry(problem_.A, j); entry; ++entry) {
        if (is_kept[n + entry.row()] == 0) continue;
        is_kept[j] = 1;
        entries.emplace_back(entry.row(), j, entry.value());
      }
    }
    is_kept[0] = 1;  // a problem needs a variable, and a row may be empty
    for (int term = 0; term < length(is_kept); ++term) {
      if (is_kept[term] == 0) continue;
      position_[term] = length(terms_);
      terms_.push_back(term);
    }
    const auto columns = static_cast<int>(std::count(is_kept.begin(), is_kept.begin() + n, 1));
    for (Triplet& entry : entries)
      entry = {position_[n + entry.row()] - columns, position_[entry.col()], entry.value()};

    Problem part;
    part.g.setZero(columns);
    part.A.resize(length(terms_) - columns, columns);
    part.A.setFromTriplets(entries.begin(), entries.end());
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

    FeasibilityTest::Answer answer = feasibility.test(without(members, trial));
    feasibility.insist_on_exact_proofs();
    if (!is_claim(answer.status) && answer.status != Status::numerical_failure) {
      cut_short_by = answer.status;
      return {sorted(std::move(members)), false};
    }
    if (answer.status == Status::infeasible) {
      members = std::move(answer.conflict);
      is_circuit = answer.surely_needed > 0;
      needed.insert(needed.end(), members.begin(), members.begin() + answer.surely_needed);
      block = block == 0 ? std::max(length(members) / 2, 1) : 2 * block;
    } else if (block == 0 && is_solved(answer.status)) {
      return {sorted(std::move(members)), false};  // they conflict by less than the solver's tolerance
    } else if (block == 1) {
      needed.push_back(trial.front());
      is_certain = is_certain && is_solved(answer.status);
    } else {
      block = std::max(block / 2, 1);
    }
  }
}

}  // namespace

void find_conflicts(const Problem& problem, int max_conflicts, SharedLimit limit, Explanation& explanation) {
  // A constraint may be needed in a conflict though its multiplier is tiny, as at the end of a long chain.
  if (explanation.result.residuals.proof > exact_proof) limit.tighten_multiplier_tolerance(digits(14));
  Constraints rest = all_constraints(make_model(problem, Mode::qp, {}));
  FeasibilityTest feasibility(problem, rest, limit);
  const Tightening tightening(problem, limit);
  FeasibilityTest::Answer answer = feasibility.test(rest);
  if (answer.status != Status::infeasible) {
    // The result's own certificate is coarser, but it is a proof. It may weigh, by rounding, a side that does not
    // exist.
    const Constraints weighed = certificate_support(explanation.result);
    answer = {Status::infeasible, without(weighed, without(weighed, rest))};
  }
  while (answer.status == Status::infeasible && length(explanation.conflicts) < max_conflicts) {
    // One LP usually leaves the filter nothing to do but confirm.
    const Tightening::Answer firmest = tightening.most(answer.conflict);
    if (firmest.status == Status::optimal && firmest.margin.size < 0) answer.conflict = firmest.margin.tightest;
    explanation.conflicts.push_back(make_irreducible(problem, answer.conflict, limit, explanation.cut_short_by));
    if (explanation.cut_short_by) return;
    rest = without(rest, explanation.conflicts.back().members);
    answer = feasibility.test(rest);
  }
  explanation.conflicts_are_complete = is_solved(answer.status);
  if (!is_claim(answer.status)) explanation.cut_short_by = answer.status;
}

}  // namespace l1qp
