#include "two_phase/sparse/superbasics.hpp"

#include "linalg/conjugate_gradients.hpp"

namespace l1qp::L1QP_PRECISION {

Superbasics::Superbasics(const Model& model, bool is_convex, Phases& phases, Basis& basis, const Options& options,
                         Monitor& monitor)
    : model_(model),
      is_convex_(is_convex),
      phases_(phases),
      basis_(basis),
      options_(options),
      monitor_(monitor),
      solver_(options.sparse.qp_solver),
      R_(0),
      motion_(model.terms()),
      costs_(Vector::Zero(model.terms())) {}

Real Superbasics::measure(const TermVector& motion, Vector& curved) const {
  const auto p = motion.values.head(model_.n());
  curved.setZero(model_.n());
  model_.H.add_product(p, 1, curved);
  const Real curvature = phases_.curvature(p, curved).value;
  if (!is_convex_ && curvature < 0 && curvature < -negative_curvature_share * model_.H.largest() * p.squaredNorm())
    throw NegativeCurvature();
  return std::max(curvature, Real(0));
}

Vector Superbasics::reduce(const Vector& v, int count) {
  if (count == 0) return {};
  costs_.head(model_.n()) = v;
  const Vector& y = basis_.prices(costs_);
  Vector reduced(count);
  for (int k = 0; k < count; ++k) reduced[k] = costs_[terms_[k]] - basis_.product(terms_[k], y);
  return reduced;
}

Vector Superbasics::reduced_gradient() const {
  Vector gradient(size());
  for (int k = 0; k < size(); ++k) gradient[k] = phases_.multipliers[terms_[k]] - phases_.terms.share(terms_[k]);
  return gradient;
}

void Superbasics::hold_all() {
  for (const int term : terms_) {
    if (!basis_.contains(term)) phases_.terms.hold(term);
  }
  terms_.clear();
  R_.clear();
}

void Superbasics::take_held_terms() {
  constexpr Real safe_margin = 1 / digits(5);
  Terms& terms = phases_.terms;
  std::vector<int> held;
  for (int term = 0; term < terms.size(); ++term) {
    if (terms.is_held(term)) held.push_back(term);
  }
  solver_ = length(held) > options_.sparse.reduced_hessian_dimension ? QpSolver::cg : options_.sparse.qp_solver;
  Vector curved;
  for (const int term : held) {
    if (size() >= options_.two_phase.max_degrees_of_freedom) return;
    if (solver_ != QpSolver::cg) {
      monitor_.deadline.poll();
      basis_.find_edge(term, 1, motion_);
      if (measure(motion_, curved) == 0) continue;
      append_factor(motion_, curved, safe_margin);
      if (!R_.is_definite()) {
        R_.remove_last();
        continue;
      }
    }
    terms.set_state(term, terms.state(term));
    terms_.push_back(term);
  }
}

void Superbasics::append_factor(const TermVector& edge, const Vector& curved, Real noise_margin) {
  const Curvature curvature = phases_.curvature(edge.values.head(model_.n()), curved);
  if (!is_exact()) return R_.append(Vector::Zero(size()), curvature.value > 0 ? curvature.value : 1, 0);
  const Real sign = edge.values[edge.terms.front()];
  R_.append(sign * reduce(curved, size()), curvature.value, noise_margin * curvature.noise);
}

void Superbasics::add(int term, const TermVector& edge, const Vector& curved) {
  if (size() >= options_.sparse.reduced_hessian_dimension) {
    solver_ = QpSolver::cg;
    R_.clear();
  }
  if (solver_ != QpSolver::cg) append_factor(edge, curved, 1);
  terms_.push_back(term);
}

void Superbasics::remove(int term) {
  const auto place = std::ranges::find(terms_, term);
  if (solver_ != QpSolver::cg) R_.eliminate(static_cast<int>(place - terms_.begin()), Vector());
  terms_.erase(place);
}

int Superbasics::choose_for_basis(const TermVector& pivot_row) {
  Vector pivots = pick(pivot_row.values, terms_);
  Eigen::Index k = 0;
  pivots.cwiseAbs().maxCoeff(&k);
  const int term = terms_[k];
  if (pivots[k] != 0) pivots /= -std::exchange(pivots[k], 0);
  if (solver_ != QpSolver::cg) R_.eliminate(static_cast<int>(k), pivots);
  terms_.erase(terms_.begin() + k);
  return term;
}

Vector Superbasics::direction(const Vector& reduced_gradient, int idle_steps) {
  monitor_.consult(&SparseOptions::qp_solver, &SparseOptions::reduced_hessian_dimension);
  // Most faces are left at once, so the first step on one does not deserve accuracy.
  constexpr Real first_reduction = digits(1);
  constexpr Real later_reduction = digits(6);
  // In exact arithmetic quasi-Newton steps would have ended by now, unless some direction is flat, which CG can find.
  const bool has_stalled = solver_ == QpSolver::quasi_newton && (idle_steps > size() + 2 || !R_.is_definite());
  if (solver_ == QpSolver::cg || has_stalled)
    return cg_direction(reduced_gradient, idle_steps == 0 ? first_reduction : later_reduction);
  const Vector p = R_.direction(reduced_gradient);
  return p.dot(reduced_gradient) > 0 ? -p : p;
}

Vector Superbasics::cg_direction(const Vector& gradient, Real reduction) {
  Vector sum = Vector::Zero(size());
  Vector search = sum;
  Vector residual = gradient;
  Vector curved;
  const auto extend = [&](Real beta) {
    ++monitor_.counts.cg_iterations;
    search = beta * search - residual;
    basis_.find_motion(terms_, search, motion_);
    return measure(motion_, curved);
  };
  const auto advance = [&](Real alpha) {
    sum += alpha * search;
    residual += alpha * reduce(curved, size());
  };
  const CgEnd end = conjugate_gradients(
      {.steps = 2 * size() + 10, .reduction = reduction}, monitor_.deadline, [&] { return residual.squaredNorm(); },
      extend, advance);
  return end == CgEnd::flat ? search : sum;
}

/// The BFGS update in factored form. Since R'Rp = -gradient, it needs no product with R'.
void Superbasics::learn(const Vector& reduced_gradient, const Vector& p, const Vector& curved, Real curvature,
                        bool was_blocked) {
  if (is_exact() && !R_.is_definite() && !was_blocked) R_.set_last_pivot(curvature);
  if (solver_ != QpSolver::quasi_newton || curvature == 0 || !R_.is_definite()) return;
  const Vector image = R_.times(p);
  const Real length = image.norm();
  if (!(std::abs(length * length + reduced_gradient.dot(p)) <= noise::estimate * length * length))
    return;  // p came from CG
  R_.add_outer_product(image / length, reduce(curved, size()) / std::sqrt(curvature) + reduced_gradient / length);
}

void Superbasics::review() {
  const bool fits_again =
      solver_ != options_.sparse.qp_solver && 2 * size() < options_.sparse.reduced_hessian_dimension;
  if (!fits_again && !R_.has_lost_rank()) return;
  hold_all();
  take_held_terms();
}

void Superbasics::describe(Progress& news) const {
  news.null_space.dimension = size();
  if (R_.size() > 0 && R_.is_definite()) news.null_space.hessian_condition = diagonal_spread(R_.diagonal());
}

}  // namespace l1qp::L1QP_PRECISION
