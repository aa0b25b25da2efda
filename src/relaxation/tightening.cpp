#include "relaxation/tightening.hpp"

#include "model/constraints.hpp"

namespace l1qp {

/// Maximise t, the first variable, with a row for each tightened side and then one for each kept row. Only the
/// variables that these use take part. `terms` gets the problem's term for each other variable, and each later row.
Problem Tightening::linear_program(const std::vector<Constraint>& tightened, const std::vector<Constraint>& kept,
                                   const std::vector<Real>& rates, std::vector<int>& terms) const {
  std::vector<Triplet> entries;
  std::vector<int> place(problem_.columns() + problem_.rows(), -1);
  std::vector<int> kept_rows;
  terms = {-1};
  const auto column_of = [&](int j) {
    if (place[j] < 0) {
      place[j] = length(terms);
      terms.push_back(j);
    }
    return place[j];
  };
  const auto add_row = [&](int i, const Constraint& one) {
    if (one.kind == Constraint::Kind::bound) return static_cast<void>(entries.emplace_back(i, column_of(one.index), 1));
    for (Entry entry(rows_, one.index); entry; ++entry)
      entries.emplace_back(i, column_of(entry.index()), entry.value());
  };
  for (int i = 0; i < length(tightened); ++i) {
    add_row(i, tightened[i]);
    entries.emplace_back(i, 0, (tightened[i].side == Side::lower ? -1 : 1) * (rates.empty() ? 1 : rates[i]));
  }
  for (const Constraint& one : kept) {
    const int term = term_of(one, problem_.columns());
    if (one.kind == Constraint::Kind::bound) column_of(term);
    if (place[term] >= 0) continue;
    add_row(place[term] = length(tightened) + length(kept_rows), one);
    kept_rows.push_back(term);
  }

  const int n = length(terms);
  const int m = length(tightened) + length(kept_rows);
  terms.insert(terms.end(), kept_rows.begin(), kept_rows.end());
  Problem program;
  program.g = -Vector::Unit(n, 0);
  program.A.resize(m, n);
  program.A.setFromTriplets(entries.begin(), entries.end());
  Sides limits{Vector::Constant(n + m, -infinity), Vector::Constant(n + m, infinity)};
  for (int i = 0; i < length(tightened); ++i) limits[tightened[i].side][n + i] = limit_of(problem_, tightened[i]);
  for (const Constraint& one : kept)
    limits[one.side][term_of({one.kind, place[term_of(one, problem_.columns())]}, n)] = limit_of(problem_, one);
  std::tie(program.xl, program.xu) = std::pair(limits.lower.head(n), limits.upper.head(n));
  std::tie(program.cl, program.cu) = std::pair(limits.lower.tail(m), limits.upper.tail(m));
  return program;
}

Tightening::Outcome Tightening::most(const std::vector<Constraint>& tightened, const std::vector<Constraint>& kept,
                                     const std::vector<Real>& rates) const {
  std::vector<int> terms;
  const Result result = limit_.solve(linear_program(tightened, kept, rates, terms));
  if (result.status == Status::unbounded) return {result.status, {.size = infinity, .tightest = {}}};
  if (result.status != Status::optimal) return {is_claim(result.status) ? Status::numerical_failure : result.status};

  // The multipliers of the tightened sides sum to 1, so each is its side's share in the conflict.
  Outcome outcome{result.status, {.size = result.x[0], .tightest = {}}};
  Vector shares = result.y.head(length(tightened));
  for (int i = 0; i < length(rates); ++i) shares[i] *= rates[i];
  for (const Constraint& row :
       support((shares.array().abs() > limit_.quiet_options().multiplier_tolerance / 100).select(shares, 0), 0)) {
    outcome.margin.tightest.push_back(tightened[row.index]);
    outcome.shares.push_back(std::abs(shares[row.index]));
  }
  const Vector others = stack(result.z, result.y.tail(length(result.y) - length(tightened)));
  for (int k = 1; k < length(terms); ++k) {
    if (others[k] != 0)
      outcome.kept.push_back(
          {constraint_of(terms[k], others[k] > 0 ? Side::lower : Side::upper, problem_.columns()), others[k]});
  }
  return outcome;
}

}  // namespace l1qp
