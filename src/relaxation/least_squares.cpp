#include "relaxation/least_squares.hpp"

#include "linalg/products.hpp"

namespace l1qp {

SquaredViolation::SquaredViolation(const Problem& problem)
    : model_(make_model(problem, Mode::qp, {})), row_of_(model_.terms(), -1) {
  const int n = model_.n();
  int rows = model_.m();
  std::vector<Triplet> entries;
  for (int j = 0; j < n; ++j) {
    for (Entry entry(model_.A, j); entry; ++entry) entries.emplace_back(entry.row(), j, entry.value());
  }
  for (int term = 0; term < model_.terms(); ++term) {
    const auto weight = [&](Side side) {
      return std::isinf(model_.limit[side][term]) ? 0 : model_.measure[side][term];
    };
    const Real lower = weight(Side::lower);
    const Real upper = weight(Side::upper);
    const int before = length(slacks_);
    if (lower == upper || lower == 0 || upper == 0) {
      const Real both = std::max(lower, upper);
      if (both > 0 && both < infinity) slacks_.push_back({term, 0, both});
    } else {
      if (lower < infinity) slacks_.push_back({term, 1, lower});
      if (upper < infinity) slacks_.push_back({term, -1, upper});
    }
    if (term >= n) {
      row_of_[term] = term - n;
    } else if (length(slacks_) > before) {
      entries.emplace_back(row_of_[term] = rows++, term, 1);
    }
    for (int k = before; k < length(slacks_); ++k) entries.emplace_back(row_of_[term], n + k, 1);
  }

  const int columns = n + length(slacks_);
  Problem& qp = with_slacks_;
  qp.A.resize(rows, columns);
  qp.A.setFromTriplets(entries.begin(), entries.end());
  qp.g.setZero(columns);
  qp.xl.setConstant(columns, -infinity);
  qp.xu.setConstant(columns, infinity);
  qp.cl.resize(rows);
  qp.cu.resize(rows);
  for (int term = 0; term < model_.terms(); ++term) {
    const int row = row_of_[term];
    (row < 0 ? qp.xl[term] : qp.cl[row]) = model_.limit.lower[term];
    (row < 0 ? qp.xu[term] : qp.cu[row]) = model_.limit.upper[term];
  }
  Vector curvature = Vector::Zero(columns);
  for (int k = 0; k < length(slacks_); ++k) {
    curvature[n + k] = slacks_[k].weight;
    if (slacks_[k].sign != 0) (slacks_[k].sign > 0 ? qp.xl : qp.xu)[n + k] = 0;
  }
  qp.H = diagonal_matrix(curvature);
}

Vector SquaredViolation::multipliers(const Result& solution) const {
  Vector u(model_.terms());
  for (int term = 0; term < model_.terms(); ++term)
    u[term] = row_of_[term] < 0 ? solution.z[term] : solution.y[row_of_[term]];
  return u;
}

Result SquaredViolation::solution(const Vector& x, const Vector& u, const Vector& errors) const {
  const int n = model_.n();
  Vector shortfall = -model_.excess(model_.values(x));
  for (int term = 0; term < model_.terms(); ++term) {
    const Real implied = u[term] == 0 ? 0 : u[term] / model_.measure.pressed(term, u[term]);
    if (std::abs(implied - shortfall[term]) < errors[term]) shortfall[term] = implied;
  }
  Result result;
  result.status = Status::optimal;
  result.x = stack(x, Vector::Zero(length(slacks_)));
  result.y.setZero(with_slacks_.rows());
  result.z.setZero(with_slacks_.columns());
  for (int term = 0; term < model_.terms(); ++term)
    (row_of_[term] < 0 ? result.z[term] : result.y[row_of_[term]]) = u[term];
  for (int k = 0; k < length(slacks_); ++k) {
    const auto [term, sign, weight] = slacks_[k];
    const Real slack = result.x[n + k] = sign * shortfall[term] < 0 ? 0 : shortfall[term];
    if (sign != 0) result.z[n + k] = weight * slack - u[term];
    result.objective += weight * slack * slack / 2;
  }
  return result;
}

}  // namespace l1qp
