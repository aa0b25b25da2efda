#include "two_phase/sparse/basis.hpp"

#include "linalg/products.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// In a solve whose right-hand side has entries of about 1.
constexpr Real dropped = digits(15);

}  // namespace

Basis::Basis(const Model& model, const SparseOptions& options, Monitor& monitor)
    : model_(model),
      options_(options),
      monitor_(monitor),
      rows_(model.A.transpose()),
      factors_(model.A),
      lu_options_(options.lu),
      row_of_(model.terms(), -1) {}

bool Basis::wants_factorization() const {
  // The caller recomputes its values, multipliers and tolerances after each factorization.
  const double passes = 8.0 * static_cast<double>(model_.A.nonZeros() + 4 * model_.terms());
  return is_spoilt_ || updates() >= options_.factorization_frequency || factors_.has_grown(passes);
}

void Basis::factorize(const std::vector<int>& candidates) {
  constexpr double strictest = 2;
  constexpr double well_independent = digits(7);
  const Seconds began = monitor_.deadline.now();
  if (is_spoilt_ && updates() == 1) {
    lu_options_.factor_tolerance =
        std::min(lu_options_.factor_tolerance, std::max(std::sqrt(lu_options_.factor_tolerance), strictest));
  }
  LuOptions options = lu_options_;
  if (length(candidates) != model_.m()) {
    // Where there is a choice of columns, a poor pivot need not be taken.
    if (options.pivoting == LuPivoting::partial) options.pivoting = LuPivoting::rook;
    options.factor_tolerance = std::min(options.factor_tolerance, strictest);
    options.singularity_tolerance = std::max<double>(options.singularity_tolerance, well_independent);
  }
  basic_ = factors_.factorize(candidates, options, monitor_.deadline);
  std::ranges::fill(row_of_, -1);
  for (int i = 0; i < length(basic_); ++i) row_of_[basic_[i]] = i;
  is_spoilt_ = false;
  monitor_.count_factorization(factors_.cost(), began);
  ++monitor_.counts.major_iterations;
  if (!monitor_.wants(Listener::Topic::factorization) || basic_.empty()) return;
  const auto slacks = std::ranges::count_if(basic_, [&](int term) { return term >= model_.n(); });
  const Array pivots = factors_.diagonal().cwiseAbs();
  monitor_.log_vector("factorization: slacks, entries, largest and least pivot",
                      Vector{{static_cast<Real>(slacks), static_cast<Real>(factors_.cost().entries), pivots.maxCoeff(),
                              pivots.minCoeff()}});
}

void Basis::add_column(int term, Real multiple) {
  if (term >= model_.n()) {
    work_[term - model_.n()] -= multiple;
    return;
  }
  for (Entry entry(model_.A, term); entry; ++entry) work_[entry.row()] += multiple * entry.value();
}

Real Basis::product(int term, const Vector& y) const {
  if (term >= model_.n()) return -y[term - model_.n()];
  const int* const row = model_.A.innerIndexPtr();
  const Real* const value = model_.A.valuePtr();
  Real sum = 0;
  for (int k = model_.A.outerIndexPtr()[term], end = model_.A.outerIndexPtr()[term + 1]; k < end; ++k)
    sum += value[k] * y[row[k]];
  return sum;
}

void Basis::scatter(TermVector& motion) const {
  for (int i = 0; i < length(work_); ++i) {
    if (work_[i] != 0) motion.insert(basic_[i], work_[i]);
  }
}

void Basis::find_edge(int term, Real sign, TermVector& edge) {
  work_.setZero(model_.m());
  add_column(term, 1);
  factors_.solve(work_, dropped, true);
  work_ *= -sign;
  edge.clear();
  edge.insert(term, sign);
  scatter(edge);
}

void Basis::find_motion(const std::vector<int>& moved, const Vector& amounts, TermVector& motion) {
  work_.setZero(model_.m());
  motion.clear();
  for (int k = 0; k < length(moved); ++k) {
    add_column(moved[k], -amounts[k]);
    motion.insert(moved[k], amounts[k]);
  }
  factors_.solve(work_, dropped * max_abs(amounts));
  scatter(motion);
}

Vector Basis::residuals(const Vector& values) const {
  Vector residual = values.tail(model_.m());
  add_product(model_.A, values.head(model_.n()), -1, residual);
  return residual;
}

Real Basis::satisfy_rows(Vector& values) {
  work_ = residuals(values);
  const Real size = max_abs(work_);
  factors_.solve(work_, 0);
  for (int i = 0; i < length(work_); ++i) values[basic_[i]] += work_[i];
  return size;
}

const Vector& Basis::prices(const Vector& costs) {
  y_.resize(model_.m());
  for (int i = 0; i < length(y_); ++i) y_[i] = costs[basic_[i]];
  factors_.solve_transposed(y_, dropped * dropped * max_abs(y_));
  return y_;
}

/// By rows while y is sparse, and by columns otherwise.
void Basis::find_products(const Vector& y, TermVector& products) {
  constexpr Real placeholder =
      std::numeric_limits<Real>::min();  // keeps an entry that has cancelled from being listed twice
  const int n = model_.n();
  const int* const start = rows_.outerIndexPtr();
  products.clear();
  std::int64_t row_work = 0;
  for (int i = 0; i < length(y); ++i) {
    if (y[i] == 0) continue;
    row_work += start[i + 1] - start[i];
    if (!contains(n + i)) products.insert(n + i, -y[i]);
  }
  if (3 * row_work > model_.A.nonZeros()) {
    for (int j = 0; j < n; ++j) {
      if (const Real sum = contains(j) ? 0 : product(j, y); sum != 0) products.insert(j, sum);
    }
    return;
  }
  for (int i = 0; row_work > 0; ++i) {
    if (y[i] == 0) continue;
    row_work -= start[i + 1] - start[i];
    for (Entry entry(rows_, i); entry; ++entry) {
      const auto j = static_cast<int>(entry.row());
      if (contains(j)) continue;
      Real& sum = products.values[j];
      if (sum == 0) products.terms.push_back(j);
      sum += y[i] * entry.value();
      if (sum == 0) sum = placeholder;
    }
  }
}

void Basis::find_pivot_row(int basic, TermVector& row) {
  y_.setUnit(model_.m(), row_of_[basic]);
  factors_.solve_transposed(y_, dropped);
  find_products(y_, row);
}

void Basis::exchange(int entering, int leaving, const TermVector& edge) {
  assert(contains(leaving) && !contains(entering));
  const int row = std::exchange(row_of_[leaving], -1);
  row_of_[entering] = row;
  basic_[row] = entering;
  const Real error = factors_.replace(row, -edge.values[leaving] / edge.values[entering]);
  is_spoilt_ = !(error <= noise::update * options_.lu.update_tolerance);
  ++monitor_.counts.schur_updates;
}

}  // namespace l1qp::L1QP_PRECISION
