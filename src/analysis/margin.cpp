#include "analysis/margin.hpp"

#include "model/constraints.hpp"

namespace l1qp {
namespace {

/// Maximise t subject to the equalities, and to lower + t <= Cx <= upper - t for the other terms. The first rows are
/// those sides, in the order of `sides`, and t is the last variable.
Problem margin_problem(const Model& model, std::vector<Constraint>& sides) {
  const int n = model.n();
  const SparseMatrix rows = model.A.transpose();
  std::vector<Triplet> entries;
  std::vector<Real> lower;
  std::vector<Real> upper;
  const auto add_row = [&](int term, Real low, Real high) {
    if (term < n) {
      entries.emplace_back(length(lower), term, 1);
    } else {
      for (Entry entry(rows, term - n); entry; ++entry) entries.emplace_back(length(lower), entry.row(), entry.value());
    }
    lower.push_back(low);
    upper.push_back(high);
  };
  for (int term = 0; term < model.terms(); ++term) {
    for (const Side side : {Side::lower, Side::upper}) {
      const Real limit = (side == Side::lower ? model.limit.lower : model.limit.upper)[term];
      if (std::isinf(limit) || model.is_equality(term)) continue;
      entries.emplace_back(length(lower), n, side == Side::lower ? -1 : 1);
      add_row(term, side == Side::lower ? limit : -infinity, side == Side::lower ? infinity : limit);
      sides.push_back(constraint_of(term, side, n));
    }
  }
  for (int term = 0; term < model.terms(); ++term) {
    if (model.is_equality(term)) add_row(term, model.limit.lower[term], model.limit.upper[term]);
  }

  Problem problem;
  problem.g = -Vector::Unit(n + 1, n);
  problem.A.resize(length(lower), n + 1);
  problem.A.setFromTriplets(entries.begin(), entries.end());
  problem.cl = Vector::Map(lower.data(), length(lower));
  problem.cu = Vector::Map(upper.data(), length(upper));
  return problem;
}

}  // namespace

void find_margin(const Problem& problem, const SharedLimit& limit, Explanation& explanation) {
  std::vector<Constraint> sides;
  const Result result = limit.solve(margin_problem(make_model(problem, Mode::qp, {}), sides));
  if (result.status == Status::unbounded) {
    explanation.margin = Margin{.size = infinity, .tightest = {}};
  } else if (result.status == Status::optimal) {
    const Real size = result.x[problem.columns()];
    explanation.margin = Margin{.size = size > digits(10) ? size : 0, .tightest = {}};
    // The multipliers of the sides sum to 1, so each is its side's share in the conflict.
    const Vector shares = result.y.head(length(sides));
    for (const Constraint& row : support((shares.array().abs() > digits(10)).select(shares, 0), 0)) {
      explanation.margin->tightest.push_back(sides[row.index]);
    }
  } else {
    explanation.cut_short_by = is_claim(result.status) ? Status::numerical_failure : result.status;
  }
}

}  // namespace l1qp
