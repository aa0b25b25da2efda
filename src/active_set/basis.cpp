#include "active_set/basis.hpp"

#include "linalg/products.hpp"
#include "support/sparse_scan.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// In a solve whose right-hand side has entries of about 1.
constexpr Real dropped = digits(15);
/// Beyond this share of nonzeros, keeping track of them costs more than passing over the zeros.
constexpr double hypersparse_density = 0.1;

void gather(const Vector& v, Real tiny, Elements& into) {
  const Real* const values = v.data();
  into.clear();
  for_each_where(
      length(v), [&](auto i) { return std::abs(values[i]) > tiny; },
      [&](int i) {
        into.push_back({i, values[i]});
      });
}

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
  work_done_ += factors_.cost().work;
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
  if (term >= model_.n()) return entries_.push_back({term - model_.n(), -multiple});
  for (Entry entry(model_.A, term); entry; ++entry) entries_.push_back({entry.index(), multiple * entry.value()});
}

void Basis::solve(Solve kind, Real tiny) {
  constexpr double memory = 0.9;
  const double m = std::max(model_.m(), 1);
  double& density = density_.at(kind);
  const bool is_sparse = std::max(density, length(entries_) / m) < hypersparse_density;
  if (is_sparse) {
    kind == row_solve ? factors_.solve_transposed_sparse(entries_, tiny)
                      : factors_.solve_sparse(entries_, tiny, kind == edge_solve);
  } else {
    work_.setZero(model_.m());
    for (const auto& [row, value] : entries_) work_[row] += value;
    kind == row_solve ? factors_.solve_transposed(work_, tiny) : factors_.solve(work_, tiny, kind == edge_solve);
    gather(work_, tiny, entries_);
  }
  density = memory * density + (1 - memory) * length(entries_) / m;
  work_done_ += (is_sparse ? m / 16 : 2 * m) + 4.0 * updates() + length(entries_) * (4 + 2 * factors_.entries() / m);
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

void Basis::scatter(Real factor, TermVector& motion) const {
  for (const auto& [row, value] : entries_) motion.insert(basic_[row], factor * value);
}

void Basis::find_edge(int term, Real sign, TermVector& edge) {
  entries_.clear();
  add_column(term, 1);
  solve(edge_solve, dropped);
  edge.clear();
  edge.insert(term, sign);
  scatter(-sign, edge);
}

void Basis::find_motion(const std::vector<int>& moved, const Vector& amounts, TermVector& motion) {
  entries_.clear();
  motion.clear();
  Real largest = 0;
  for (int k = 0; k < length(moved); ++k) {
    add_column(moved[k], -amounts[k]);
    motion.insert(moved[k], amounts[k]);
    largest = std::max(largest, std::abs(amounts[k]));
  }
  solve(motion_solve, dropped * largest);
  scatter(1, motion);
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

void Basis::find_products(const Vector& y, TermVector& products) {
  gather(y, 0, entries_);
  find_products(entries_, products);
}

/// Short rows list each entry as they meet it. Otherwise one scan at the end is the quicker.
void Basis::find_products(const Elements& y, TermVector& products) {
  constexpr Real placeholder =
      std::numeric_limits<Real>::min();  // keeps an entry that has cancelled from being listed twice
  const int n = model_.n();
  const int* const start = rows_.outerIndexPtr();
  const int* const columns = rows_.innerIndexPtr();
  const Real* const entries = rows_.valuePtr();
  Real* const sums = products.values.data();
  products.clear();
  std::int64_t row_work = 0;
  for (const auto& [i, value] : y) {
    row_work += start[i + 1] - start[i];
    if (!contains(n + i)) products.insert(n + i, -value);
  }
  const bool is_sparse = static_cast<double>(row_work) < hypersparse_density * n;
  if (is_sparse) {
    for (const auto& [i, value] : y) {
      for (int k = start[i]; k < start[i + 1]; ++k) {
        if (contains(columns[k])) continue;
        Real& sum = sums[columns[k]];
        if (sum == 0) products.terms.push_back(columns[k]);
        sum += value * entries[k];
        if (sum == 0) sum = placeholder;
      }
    }
  } else {
    for (const auto& [i, value] : y) {
      for (int k = start[i], end = start[i + 1]; k < end; ++k) sums[columns[k]] += value * entries[k];
    }
    const int* const row_of = row_of_.data();
    for (int j = 0; j < n; ++j) sums[j] = row_of[j] < 0 ? sums[j] : 0;
    for_each_where(
        n, [&](auto j) { return sums[j] != 0; }, [&](int j) { products.terms.push_back(j); });
  }
  work_done_ += static_cast<double>(row_work) + (is_sparse ? 0 : n / 4.0) + 6.0 * length(products.terms);
}

void Basis::find_pivot_row(int basic, TermVector& row) {
  entries_.assign(1, {row_of_[basic], 1});
  solve(row_solve, dropped);
  inverse_row_.swap(entries_);
  find_products(inverse_row_, row);
}

void Basis::find_row_products(TermVector& products) {
  entries_ = inverse_row_;
  solve(products_solve, dropped);
  products.clear();
  scatter(1, products);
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
