#include "block/regularized_kkt.hpp"

#include "block/range_space.hpp"
#include "linalg/products.hpp"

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
  const bool is_counted = in_a < 10.0 * model.terms();
  double present = free * (free * in_h + n) + rows + (is_counted ? 0 : free * rows / model.m() * in_a);
  for (int j = 0; is_counted && j < n; ++j) {
    for (Entry entry(model.A, j); is_present[j] != 0 && entry; ++entry) present += is_present[n + entry.row()];
  }
  return present / (in_h + in_a + model.terms());
}

}  // namespace

RegularizedKkt::RegularizedKkt(const Model& model, std::unique_ptr<QuasiDefiniteSystem> analysed)
    : variables_(model.n()),
      is_dense_(DenseLdl::suits(model.n(), model.H.entries().nonZeros() / 2, no_limit)),
      norms_(Array::Zero(model.terms())),
      shifts_(model.terms()),
      is_present_(model.terms()),
      analysed_(std::move(analysed)) {
  const int n = variables_;
  const Array own = Vector(model.H.entries().diagonal());
  const auto curved = static_cast<Real>((own > 0).count());
  const Real typical = curved > 0 ? curved / (own > 0).select(own.rsqrt(), 0).sum() : 1;
  const Array diagonal = (own > 0).select(own, typical * typical);
  norms_.head(n) = diagonal.inverse();
  for (int j = 0; j < n; ++j) {
    for (Entry entry(model.A, j); entry; ++entry) norms_[n + entry.row()] += entry.value() * entry.value() * norms_[j];
  }
  norms_ = (norms_ > 0).select(norms_, 1);
  shifts_.head(n) = (own > 0).select(curved_shift * diagonal, flat_shift * diagonal);
  shifts_.tail(model.m()) = -row_shift * norms_.tail(model.m());
  norms_ = norms_.sqrt();
}

void RegularizedKkt::expect_independent_rows() {
  if (is_dense_) shifts_.tail(length(shifts_) - variables_) *= noise::sum / row_shift;
}

void RegularizedKkt::factorize(const Model& model, const std::vector<State>& states, Real damping,
                               std::int64_t max_entries, Monitor& monitor) {
  const int n = variables_;
  monitor_ = &monitor;
  if (std::exchange(damping_, damping) != damping) is_factorized_ = false;
  bool has_same_variables = is_factorized_;
  for (int term = 0; term < model.terms(); ++term) {
    const auto is_present = static_cast<char>(is_on_limit(states[term]) != (term < n));
    if (std::exchange(is_present_[term], is_present) == is_present) continue;
    is_factorized_ = false;
    has_same_variables = has_same_variables && term >= n;
  }
  if (is_factorized_) return;

  const Seconds began = monitor.deadline.now();
  share_ = share_of_entries(model, is_present_);
  const Form form = choose_form(model, has_same_variables, max_entries);
  const bool is_kept = form == form_ && (form == Form::whole || (form == Form::range_space && has_same_variables));
  if (!is_kept)
    analyse(model, form, {.max_entries = max_entries, .linear_solver = monitor.linear_solver()}, monitor.deadline);
  const Seconds analysis = monitor.deadline.now() - began;
  if (form == Form::whole) mask_absent_nodes();
  FactorSummary summary = factors_->factorize(lower_, monitor.deadline);
  summary.analysis = analysis;
  monitor.count_factorization(summary, began);
  is_factorized_ = true;
}

RegularizedKkt::Form RegularizedKkt::choose_form(const Model& model, bool has_same_variables,
                                                 std::int64_t max_entries) const {
  if (!is_dense_)
    return share_ >= (form_ == Form::whole ? large_share / 4 : large_share) ? Form::whole : Form::submatrix;
  const bool fits = model.m() <= 2 * variables_ && std::int64_t{model.terms()} * model.terms() / 2 <= max_entries;
  return has_same_variables && fits && share_ >= large_share ? Form::range_space : Form::submatrix;
}

void RegularizedKkt::analyse(const Model& model, Form form, KktShape shape, const Deadline& deadline) {
  form_ = Form::submatrix;  // in case a limit cuts this short
  nodes_.clear();
  for (int term = 0; term < model.terms(); ++term) {
    const bool is_kept = form == Form::whole || (form == Form::range_space && term >= variables_);
    if (is_kept || is_present_[term] != 0) nodes_.push_back(term);
  }
  shape.variables = static_cast<int>(std::ranges::lower_bound(nodes_, variables_) - nodes_.begin());
  may_iterate_ = may_iterate_ && !(factors_ && factors_->has_given_up_cg());
  factors_ = form == Form::whole ? std::move(analysed_) : nullptr;
  analysed_.reset();
  kkt_lower(model.H.entries(), 1, model.A, nodes_).swap(lower_);
  for (int k = 0; k < length(nodes_); ++k)
    lower_.valuePtr()[lower_.outerIndexPtr()[k]] +=
        shifts_[nodes_[k]] + (form == Form::whole ? 0 : damping_of(nodes_[k]));
  if (form == Form::range_space)
    factors_ =
        std::make_unique<QuasiDefiniteSystem>(std::make_unique<RangeSpace>(shape, is_present_.data() + variables_));
  if (!factors_) factors_ = std::make_unique<QuasiDefiniteSystem>(lower_, shape, may_iterate_, deadline);
  if (form == Form::whole) all_values_ = lower_.coeffs();
  form_ = form;
}

Real RegularizedKkt::damping_of(int term) const {
  if (damping_ == 0) return 0;
  const Real square = norms_[term] * norms_[term];
  return term < variables_ ? damping_ / square : -damping_ * square;
}

void RegularizedKkt::mask_absent_nodes() {
  const int* const rows = lower_.innerIndexPtr();
  Real* const values = lower_.valuePtr();
  for (int j = 0; j < length(nodes_); ++j) {
    values[lower_.outerIndexPtr()[j]] = all_values_[lower_.outerIndexPtr()[j]] + damping_of(j);
    for (int k = lower_.outerIndexPtr()[j] + 1, end = lower_.outerIndexPtr()[j + 1]; k < end; ++k)
      values[k] = (is_present_[j] & is_present_[rows[k]]) != 0 ? all_values_[k] : 0;
  }
}

void RegularizedKkt::solve(const Vector& residual, const Vector& gaps, Vector& dx, Vector& dy) {
  const int n = variables_;
  work_.resize(length(nodes_));
  for (int k = 0; k < length(nodes_); ++k) {
    const int term = nodes_[k];
    work_[k] = is_present_[term] == 0 ? 0 : term < n ? -residual[term] : gaps[term - n];
  }
  monitor_->solve(*factors_, work_);
  dx.setZero(n);
  dy.setZero(length(gaps));
  for (int k = 0; k < length(nodes_); ++k) {
    if (nodes_[k] < n) {
      dx[nodes_[k]] = work_[k];
    } else {
      dy[nodes_[k] - n] = -work_[k];
    }
  }
}

/// One step of inverse iteration.
void RegularizedKkt::keep_idle_part(Vector& y) {
  Vector dx;
  solve(Vector::Zero(variables_), -shifts_.tail(y.size()) * y.array(), dx, y);
}

}  // namespace l1qp::L1QP_PRECISION
