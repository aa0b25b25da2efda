#include "analysis/deletion_filter.hpp"

#include "linalg/products.hpp"
#include "model/constraints.hpp"

namespace l1qp {

Constraints without(const Constraints& all, const Constraints& removed) {
  Constraints lookup = removed;
  std::ranges::sort(lookup);
  Constraints rest = all;
  std::erase_if(rest, [&](const Constraint& one) { return std::ranges::binary_search(lookup, one); });
  return rest;
}

Conflict conflict_of(const Vector& certificate, int variables) {
  Conflict conflict{support(certificate, variables)};
  for (const Constraint& one : conflict.members) conflict.multipliers.push_back(certificate[term_of(one, variables)]);
  return conflict;
}

Proof proof_of(const Result& result, const Sides& limits) {
  const int n = length(result.x);
  Vector u = stack(result.certificate->z, result.certificate->y);
  for (int term = 0; term < length(u); ++term) u[term] = std::isinf(limits.pressed(term, u[term])) ? 0 : u[term];
  Proof proof{conflict_of(u, n)};
  const Vector values = stack(result.x, result.c);
  const std::vector<State> states = states_by_term(result);
  for (const Constraint& one : proof.conflict.members) {
    const int term = term_of(one, n);
    proof.misses.push_back(is_violated(states[term]) ? limits[one.side][term] - values[term] : 0);
  }
  return proof;
}

Problem cut_out(const Problem& problem, const Constraints& constraints, std::vector<int>& terms) {
  const int n = problem.columns();
  Flags is_kept(n + problem.rows(), 0);
  for (const Constraint& one : constraints) is_kept[term_of(one, n)] = 1;
  const SparseMatrix none(0, problem.rows() > 0 ? 0 : n);
  const SparseMatrix& A = problem.rows() > 0 ? problem.A : none;
  for (int j = 0; j < n; ++j) {
    for (Entry entry(A, j); entry; ++entry) is_kept[j] |= entry.value() != 0 ? is_kept[n + entry.row()] : '\0';
  }
  // A problem needs a variable, and a row may be empty.
  if (std::count(is_kept.begin(), is_kept.begin() + n, 1) == 0) is_kept[0] = 1;
  terms.clear();
  for (int term = 0; term < length(is_kept); ++term) {
    if (is_kept[term] != 0) terms.push_back(term);
  }
  const auto columns = static_cast<int>(std::count(is_kept.begin(), is_kept.begin() + n, 1));
  std::vector<int> new_row(A.rows(), -1);
  for (int k = columns; k < length(terms); ++k) new_row[terms[k] - n] = k - columns;
  Problem part;
  part.g.setZero(columns);
  part.A = submatrix(A, {terms.begin(), terms.begin() + columns}, new_row.data(), length(terms) - columns);
  return part;
}

FeasibilityTest::FeasibilityTest(const Problem& problem, const Constraints& candidates, const SharedLimit& limit)
    : problem_(problem),
      limit_(limit),
      position_(problem.columns() + problem.rows(), -1),
      solver_(cut_out(problem, candidates, terms_), limit.quiet_options()) {
  for (int k = 0; k < length(terms_); ++k) position_[terms_[k]] = k;
}

FeasibilityTest::Outcome FeasibilityTest::test(const Constraints& constraints) {
  constexpr Real clear_multiplier = digits(7);  // above this share of the largest, one is surely not zero
  const int n = solver_.problem().columns();
  const int m = solver_.problem().rows();
  Sides limits{Vector::Constant(n + m, -infinity), Vector::Constant(n + m, infinity)};
  for (const Constraint& one : constraints)
    limits[one.side][position_[term_of(one, problem_.columns())]] = limit_of(problem_, one);
  solver_.update(
      {.cl = limits.lower.tail(m), .cu = limits.upper.tail(m), .xl = limits.lower.head(n), .xu = limits.upper.head(n)});
  if (last_infeasible_) solver_.warm_start(*last_infeasible_);
  Result result = limit_.solve_next(solver_);
  if (result.status != Status::infeasible) return {result.status};
  // A certificate that holds only within tolerance leaves room for points far away, so it is no reason to drop more.
  if (is_exact_ && result.residuals.proof > exact_proof) return {Status::numerical_failure};

  Outcome outcome{Status::infeasible, proof_of(result, limits)};
  Conflict& conflict = outcome.proof.conflict;
  const auto u = Array::Map(conflict.multipliers.data(), length(conflict.multipliers));
  const std::vector<State> states = states_by_term(result);
  const auto is_outside = [&](const Constraint& own) { return !is_on_limit(states[term_of(own, n)]); };
  if (std::ranges::count_if(conflict.members, is_outside) == 1)
    outcome.surely_needed = static_cast<int>((u.abs() > clear_multiplier * max_abs(u)).count());
  for (Constraint& own : conflict.members) own = constraint_of(terms_[term_of(own, n)], own.side, problem_.columns());
  last_infeasible_ = std::move(result);
  return outcome;
}

/// A member is needed if the others are feasible without it. Members are tried in blocks, those with the least part in
/// the certificate first. A block shrinks when that fails, and each success also drops all that the new certificate
/// does not use.
std::optional<Conflict> filter_conflict(const Problem& problem, const Constraints& candidates, const SharedLimit& limit,
                                        double most_work, std::optional<Status>& cut_short_by) {
  FeasibilityTest feasibility(problem, candidates, limit);
  std::optional<Conflict> proved;
  Constraints needed;
  bool is_circuit = false;
  bool is_certain = true;
  // The first test removes nothing. It gives the others their start, and often settles the matter.
  for (int block = 0; !proved || limit.work() < most_work;) {
    const Constraints& members = proved ? proved->members : candidates;
    Constraints trial = without(members, needed);
    if (trial.empty()) break;
    block = std::min(block, length(trial));
    trial.erase(trial.begin(), trial.end() - block);
    FeasibilityTest::Outcome outcome = feasibility.test(without(members, trial));
    feasibility.insist_on_exact_proofs();
    if (!is_claim(outcome.status) && outcome.status != Status::numerical_failure) {
      cut_short_by = outcome.status;
      break;
    }
    if (outcome.status == Status::infeasible) {
      proved = std::move(outcome.proof.conflict);
      is_circuit = outcome.surely_needed > 0;
      needed.insert(needed.end(), proved->members.begin(), proved->members.begin() + outcome.surely_needed);
      block = block == 0 ? std::max(length(proved->members) / 2, 1) : 2 * block;
    } else if (!proved) {
      break;
    } else if (block == 1) {
      needed.push_back(trial.front());
      is_certain = is_certain && is_solved(outcome.status);
    } else {
      block /= 2;
    }
  }
  if (proved) proved->is_irreducible = (is_certain || is_circuit) && without(proved->members, needed).empty();
  return proved;
}

}  // namespace l1qp
