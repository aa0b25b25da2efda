#include "kkt/working_set_matrix.hpp"

#include "linalg/dense/dense_ldl.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Without pivoting, the rounding errors grow by the inverse of the least of these that ever serves as a pivot.
constexpr Real curved_shift = digits(11);
constexpr Real flat_shift = digits(7);
constexpr Real row_shift = digits(9);
/// From this share of the entries on, one analysis of the whole matrix is cheaper than one for each working set.
constexpr double large_share = 0.25;

/// Of those of [H A'; A I]. Where A has many entries, the count is estimated.
double share_of_entries(const Model& model, const Flags& is_present) {
  const int n = model.n();
  const double free = static_cast<double>(std::count(is_present.begin(), is_present.begin() + n, 1)) / n;
  const auto rows = static_cast<double>(std::count(is_present.begin() + n, is_present.end(), 1));
  const double in_h = static_cast<double>(model.H.entries().nonZeros()) / 2;
  const auto in_a = static_cast<double>(model.A.nonZeros());
  const bool is_counted = in_a < 10.0 * model.terms();  // then it costs no more than the step's passes over the terms
  double present = free * (free * in_h + n) + rows + (is_counted ? 0 : free * rows / model.m() * in_a);
  for (int j = 0; is_counted && j < n; ++j) {
    for (Entry entry(model.A, j); is_present[j] != 0 && entry; ++entry) present += is_present[n + entry.row()];
  }
  return present / (in_h + in_a + model.terms());
}

}  // namespace

WorkingSetMatrix::WorkingSetMatrix(const Model& model, std::unique_ptr<RegularizedKkt> analysed) {
  adopt(model, std::move(analysed));
}

void WorkingSetMatrix::adopt(const Model& model, std::unique_ptr<RegularizedKkt> analysed) {
  variables_ = model.n();
  shifts_.resize(model.terms());
  is_present_.resize(model.terms());
  is_factorized_ = false;
  form_ = Form::submatrix;
  kkt_ = analysed ? std::move(analysed) : std::make_unique<RegularizedKkt>(true);
  measure(model);
}

void WorkingSetMatrix::renew(const Model& model) {
  measure(model);
  kkt_->forget_entries();
  is_factorized_ = false;
}

void WorkingSetMatrix::measure(const Model& model) {
  const int n = variables_;
  is_dense_ = DenseLdl::suits(n, model.H.entries().nonZeros() / 2, no_limit);
  norms_.setZero(model.terms());
  units_.find_roots(model);
  // Until the shifts are set, their memory holds H's diagonal.
  auto own = shifts_.head(n);
  for (int j = 0; j < n; ++j) own[j] = units_.root[j] > 0 ? model.H.entries().coeff(j, j) : 0;
  const auto curved = static_cast<Real>((own > 0).count());
  const Real typical = curved > 0 ? curved / (own > 0).select(own.rsqrt(), 0).sum() : 1;
  const auto diagonal = (own > 0).select(own, typical * typical);
  norms_.head(n) = diagonal.inverse();
  for (int j = 0; j < n; ++j) {
    for (Entry entry(model.A, j); entry; ++entry) norms_[n + entry.row()] += entry.value() * entry.value() * norms_[j];
  }
  norms_ = (norms_ > 0).select(norms_, 1);
  shifts_.head(n) = (own > 0).select(curved_shift * diagonal, flat_shift * diagonal);
  shifts_.tail(model.m()) = row_shift * norms_.tail(model.m());
  norms_ = norms_.sqrt();
}

void WorkingSetMatrix::expect_independent_rows(bool pivots) {
  pivots_ = pivots;
  if (pivots || is_dense_) shifts_.tail(length(shifts_) - variables_) *= noise::sum / row_shift;
  if (pivots) shifts_.head(variables_) *= noise::sum / row_shift;
}

void WorkingSetMatrix::add_springs(const Vector& stiffness) {
  for (int term = 0; term < length(stiffness); ++term) {
    if (stiffness[term] > 0) shifts_[term] += term < variables_ ? stiffness[term] : 1 / stiffness[term];
  }
}

void WorkingSetMatrix::factorize(const Model& model, const std::vector<State>& states, Real damping,
                                 std::int64_t max_entries, Monitor& monitor) {
  const int n = variables_;
  kkt_->attach(model, monitor);
  if (std::exchange(damping_, damping) != damping) is_factorized_ = false;
  bool has_same_variables = is_factorized_;
  for (int term = 0; term < model.terms(); ++term) {
    const auto is_present = static_cast<char>(is_on_limit(states[term]) != (term < n));
    if (std::exchange(is_present_[term], is_present) == is_present) continue;
    is_factorized_ = false;
    has_same_variables = has_same_variables && term >= n;
  }
  if (is_factorized_) return;

  share_ = share_of_entries(model, is_present_);
  form_ = choose_form(model, has_same_variables, max_entries);
  const KktShape shape{.is_convex = !pivots_, .null_tolerance = 0, .cancellation = 0, .max_entries = max_entries};
  kkt_->analyse(model, form_, is_present_, pivots_ ? shape : KktShape{.max_entries = max_entries}, monitor);
  work_.resize(model.terms());
  work_.head(n) = shifts_.head(n) + damping / norms_.head(n).square();
  work_.tail(model.m()) = shifts_.tail(model.m()) + damping * norms_.tail(model.m()).square();
  kkt_->factorize(work_);
  is_factorized_ = true;
}

WorkingSetMatrix::Form WorkingSetMatrix::choose_form(const Model& model, bool has_same_variables,
                                                     std::int64_t max_entries) const {
  if (pivots_) return Form::pivoted;
  // Once the whole is analysed, it stays the cheaper down to a far smaller share.
  if (!is_dense_)
    return share_ >= (form_ == Form::whole ? large_share / 4 : large_share) ? Form::whole : Form::submatrix;
  const bool fits = model.m() <= 2 * variables_ && std::int64_t{model.terms()} * model.terms() / 2 <= max_entries;
  return has_same_variables && fits && share_ >= large_share ? Form::range_space : Form::submatrix;
}

void WorkingSetMatrix::solve(const Vector& residual, const Vector& gaps, Vector& dx, Vector& dy) {
  work_.resize(length(norms_));
  work_.head(variables_) = -residual;
  work_.tail(gaps.size()) = gaps;
  kkt_->solve(work_);
  dx = work_.head(variables_);
  dy = -work_.tail(gaps.size());
}

/// One step of inverse iteration.
void WorkingSetMatrix::keep_idle_part(Vector& y) {
  work_.setZero(length(norms_));
  work_.tail(y.size()) = shifts_.tail(y.size()) * y.array();
  kkt_->solve(work_);
  y = -work_.tail(y.size());
}

}  // namespace l1qp::L1QP_PRECISION
