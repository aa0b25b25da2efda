#include "relaxation/tightening.hpp"

#include "model/constraints.hpp"

namespace l1qp {

/// Maximise t, the first variable, with a row for each tightened side and then one for each kept equality. Only the
/// variables that these use take part.
Problem Tightening::linear_program(const std::vector<Constraint>& tightened, const std::vector<Constraint>& kept,
                                   const std::vector<Real>& rates) const {
  const int m = length(tightened) + length(kept);
  Problem program;
  program.cl.setConstant(m, -infinity);
  program.cu.setConstant(m, infinity);
  std::vector<Triplet> entries;
  std::vector<int> position(problem_.columns(), 0);
  int n = 1;
  for (int i = 0; i < m; ++i) {
    const bool is_tightened = i < length(tightened);
    const Constraint& one = is_tightened ? tightened[i] : kept[i - length(tightened)];
    const auto add = [&](Eigen::Index j, Real value) {
      if (position[j] == 0) position[j] = n++;
      entries.emplace_back(i, position[j], value);
    };
    if (one.kind == Constraint::Kind::bound) {
      add(one.index, 1);
    } else {
      for (Entry entry(rows_, one.index); entry; ++entry) add(entry.row(), entry.value());
    }
    if (is_tightened) entries.emplace_back(i, 0, (one.side == Side::lower ? -1 : 1) * (rates.empty() ? 1 : rates[i]));
    if (!is_tightened || one.side == Side::lower) program.cl[i] = limit_of(problem_, one);
    if (!is_tightened || one.side == Side::upper) program.cu[i] = limit_of(problem_, one);
  }
  program.g = -Vector::Unit(n, 0);
  program.A.resize(m, n);
  program.A.setFromTriplets(entries.begin(), entries.end());
  return program;
}

Tightening::Outcome Tightening::most(const std::vector<Constraint>& tightened, const std::vector<Constraint>& kept,
                                     const std::vector<Real>& rates) const {
  const Result result = limit_.solve(linear_program(tightened, kept, rates));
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
  return outcome;
}

}  // namespace l1qp
