#include "kkt/regularized_kkt.hpp"

#include "kkt/range_space.hpp"
#include "kkt/refinement.hpp"
#include "linalg/back_ends.hpp"
#include "linalg/mumps_factorization.hpp"
#include "linalg/products.hpp"
#include "linalg/projected_cg.hpp"
#include "precond/hessian_approximation.hpp"

namespace l1qp::L1QP_PRECISION {

void RegularizedKkt::analyse(const Model& model, Form form, const Flags& is_present, KktShape shape, Monitor& monitor) {
  attach(model, monitor);
  is_present_ = is_present;
  std::vector<int>& nodes = next_nodes_;
  nodes.clear();
  for (int term = 0; term < model.terms(); ++term) {
    const bool is_listed = form == Form::whole || (form == Form::range_space && term >= model.n());
    if (is_listed || is_present[term] != 0) nodes.push_back(term);
  }
  const bool is_alike =
      system_ && form == form_ && nodes == nodes_ && (form != Form::whole || shape_.variables == model.n());
  const bool is_stale = std::exchange(is_stale_, false);
  if (is_alike && (!is_stale || take_entries())) return mask_absent_terms();

  const ScopedTimer timer(monitor, &Times::analyse);
  may_iterate_ = may_iterate_ && !(system_ && system_->has_given_up_cg());
  system_.reset();  // for the memory, and in case a limit cuts this short
  nodes_.swap(nodes);
  shape_ = shape;
  shape_.variables = static_cast<int>(std::ranges::lower_bound(nodes_, model.n()) - nodes_.begin());
  shape_.linear_solver = monitor.linear_solver();
  // The limit is on one process's memory, and each rank holds its share of MUMPS's factors.
  const int ranks = form == Form::pivoted ? 1 : ranks_that_share(shape_.linear_solver);
  shape_.max_entries = std::min(shape.max_entries, no_limit / ranks) * ranks;
  if (is_exact()) return build(model.H.entries(), form, is_alike && form == Form::whole);
  try {
    stand_in_ = made_definite(model.H.entries(), shape.max_entries, monitor.deadline).M;
    build(stand_in_, form);
  } catch (const TooMuchFill&) {
    if (!shape.is_convex) throw;
    stand_in_ = made_definite(band_of(model.H.entries(), 0), shape.max_entries, monitor.deadline).M;
    build(stand_in_, form);
  }
}

/// Returns false unless the analysis has a place for each of them.
bool RegularizedKkt::take_entries() {
  if (!is_exact() || form_ != Form::whole) return false;
  lower_.coeffs().setZero();
  for (int j = 0; j < model_->n(); ++j) {
    Entry place(lower_, j);
    const auto take = [&](const SparseMatrix& matrix, int first_row) {
      for (Entry entry(matrix, j); entry; ++entry) {
        const int row = first_row + entry.index();
        if (row < j) continue;
        while (place && place.index() < row) ++place;
        if (!place || place.index() != row) return false;
        place.valueRef() = entry.value();
      }
      return true;
    };
    if (!take(model_->H.entries(), 0) || !take(model_->A, model_->n())) return false;
    h_diagonal_[j] = lower_.valuePtr()[lower_.outerIndexPtr()[j]];
  }
  is_masked_ = false;
  return true;
}

/// An entry that is zero only for now will come back, so a pattern that `widens` keeps the old one's places.
void RegularizedKkt::build(const SparseMatrix& M, Form form, bool widens) {
  constexpr int most_widening = 2;
  SparseMatrix fresh = kkt_lower(M, 1, model_->A, nodes_);
  if (widens && lower_.nonZeros() <= most_widening * fresh.nonZeros()) {
    lower_.coeffs().setZero();
    fresh += lower_;
  }
  fresh.swap(lower_);
  h_diagonal_.resize(length(nodes_));
  for (int k = 0; k < length(nodes_); ++k) h_diagonal_[k] = lower_.valuePtr()[lower_.outerIndexPtr()[k]];

  std::unique_ptr<Factorization> factors;
  if (form == Form::range_space) {
    factors = std::make_unique<RangeSpace>(shape_, is_present_.data() + model_->n());
  } else if (form == Form::pivoted) {
    factors = make_pivoted_factorization(lower_, shape_);
  } else if (!is_exact()) {
    factors = make_quasi_definite_factorization(lower_, shape_, monitor_->deadline);
  }
  factors_ = factors.get();
  system_ = factors ? std::make_unique<QuasiDefiniteSystem>(std::move(factors))
                    : std::make_unique<QuasiDefiniteSystem>(lower_, shape_, may_iterate_, monitor_->deadline);
  form_ = form;
  is_masked_ = false;
  mask_absent_terms();
}

void RegularizedKkt::mask_absent_terms() {
  if (form_ != Form::whole || (!is_masked_ && std::ranges::count(is_present_, 0) == 0)) return;
  if (!std::exchange(is_masked_, true)) all_values_ = lower_.coeffs();
  const int* const rows = lower_.innerIndexPtr();
  Real* const values = lower_.valuePtr();
  for (int j = 0; j < length(nodes_); ++j) {
    for (int k = lower_.outerIndexPtr()[j] + 1, end = lower_.outerIndexPtr()[j + 1]; k < end; ++k)
      values[k] = (is_present_[j] & is_present_[rows[k]]) != 0 ? all_values_[k] : 0;
  }
}

const FactorSummary& RegularizedKkt::factorize(const Vector& diagonal) {
  for (int k = 0; k < length(nodes_); ++k) {
    const Real added = diagonal[nodes_[k]];
    lower_.valuePtr()[lower_.outerIndexPtr()[k]] = k < shape_.variables ? h_diagonal_[k] + added : -added;
  }
  const Seconds began = monitor_->deadline.now();
  summary_ = system_->factorize(lower_, monitor_->deadline);
  if (summary_.entries > static_cast<double>(shape_.max_entries)) throw TooMuchFill();
  needs_refinement_ = is_exact();
  monitor_->count_factorization(summary_, began);
  if (summary_.went_through_mumps) ++monitor_->counts.mumps_factorizations;
  return summary_;
}

void RegularizedKkt::solve(Vector& v) {
  if (is_complete()) return solve_on_nodes(v);
  work_.resize(length(nodes_));
  for (int k = 0; k < length(nodes_); ++k) work_[k] = is_present_[nodes_[k]] != 0 ? v[nodes_[k]] : 0;
  solve_on_nodes(work_);
  v.setZero();
  for (int k = 0; k < length(nodes_); ++k) v[nodes_[k]] = work_[k];
}

void RegularizedKkt::solve_on_nodes(Vector& v) {
  if (is_exact()) return monitor_->solve(*system_, v);
  assert(!is_masked_);
  // Each caller takes further Newton steps, so CG need not be exact; and it needs a limit where H is singular.
  constexpr CgGoal inexact_newton{.steps = 1000, .reduction = digits(6)};
  const std::vector<int> variables(nodes_.begin(), nodes_.begin() + shape_.variables);
  const auto add_difference = [&](const VectorView& of, VectorRef sum) {
    const Vector whole = place(of, variables, Vector::Zero(model_->n()));
    Vector difference = model_->H * whole;
    add_product(stand_in_, whole, -1, difference);
    sum += pick(difference, variables);
  };
  monitor_->counts.cg_iterations +=
      solve_by_projected_cg(*factors_, shape_.variables, add_difference, inexact_newton, monitor_->deadline, v);
}

void RegularizedKkt::find_residual(const Vector& right_side, const Vector& solution, Vector& residual) const {
  const auto subtract_product = [&](const Vector& v, Vector& from) {
    const int* const rows = lower_.innerIndexPtr();
    const Real* const values = lower_.valuePtr();
    for (int j = 0; j < length(v); ++j) {
      const int first = lower_.outerIndexPtr()[j];
      Real sum = values[first] * v[j];
      for (int k = first + 1, end = lower_.outerIndexPtr()[j + 1]; k < end; ++k) {
        sum += values[k] * v[rows[k]];
        from[rows[k]] -= values[k] * v[j];
      }
      from[j] -= sum;
    }
  };
  residual = right_side;
  if (form_ == Form::whole) return subtract_product(solution, residual);
  Vector part = pick(right_side, nodes_);
  subtract_product(pick(solution, nodes_), part);
  residual = place(part, nodes_, std::move(residual));
}

Real RegularizedKkt::solve_and_refine(Vector& v, Real good_enough) {
  constexpr int most_passes = 3;  // each costs a solve, and factors that need more should be regularised more
  if (needs_refinement_) right_side_ = v;
  solve(v);
  if (!needs_refinement_) return error_;
  const Real size = max_abs(right_side_) + std::numeric_limits<Real>::min();
  const auto error_of = [&](const Vector& solution) {
    find_residual(right_side_, solution, residual_);
    return max_abs(residual_) / size;
  };
  error_ = error_of(v);
  needs_refinement_ = error_ > good_enough;
  const auto pass = [&] {
    solve(residual_);
    trial_ = v + residual_;
    if (const Real error = error_of(trial_); error < error_) {
      error_ = error;
      v.swap(trial_);
    }
    return error_;
  };
  return refine_until(good_enough, most_passes, pass, error_);
}

}  // namespace l1qp::L1QP_PRECISION
