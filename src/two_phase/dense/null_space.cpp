#include "two_phase/dense/null_space.hpp"

#include "model/constraints.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Directions are taken in bulk only if their curvature is this many times its rounding error.
constexpr Real bulk_margin = 1 / digits(6);

}  // namespace

NullSpace::NullSpace(const Model& model, Phases& phases, const Options& options, Monitor& monitor)
    : model_(model),
      phases_(phases),
      most_dimensions_(options.two_phase.max_degrees_of_freedom),
      monitor_(monitor),
      rows_(model.A.transpose()),
      factors_(rows_),
      R_(attainable(options.dense.rank_tolerance, noise::sum)) {}

void NullSpace::factorize(Real least_share) {
  const Seconds began = monitor_.deadline.now();
  Terms& terms = phases_.terms;
  std::vector<int> free;
  for (int j = 0; j < model_.n(); ++j) {
    if (!terms.is_member(j)) free.push_back(j);
  }
  factors_.reset(free);
  R_.clear();
  for (const bool takes_equalities : {true, false}) {
    for (int term = model_.n(); term < model_.terms(); ++term) {
      if (!terms.is_member(term) || model_.is_equality(term) != takes_equalities) continue;
      monitor_.deadline.poll();
      if (!factors_.add(term, least_share, nullptr)) terms.set_state(term, State::between);
    }
  }
  const double entries = std::pow(length(free), 2) + std::pow(length(factors_.working_rows()), 2) / 2;
  monitor_.count_factorization(
      {.entries = entries, .indices = static_cast<double>(model_.terms()), .work = 0, .analysis = {}}, began);
  ++monitor_.counts.major_iterations;
}

void NullSpace::admit(TqFactors& factors, ReducedHessian& R, Real noise_margin) const {
  const Vector z = factors.combine(Vector::Ones(1), factors.reduced());
  const Vector Hz = model_.H * z;
  const Curvature curvature = phases_.curvature(z, Hz);
  R.append(factors.project(Hz, 0, factors.reduced()), curvature.value, noise_margin * curvature.noise);
  factors.admit();
}

void NullSpace::admit() {
  if (!phases_.has_curvature()) return factors_.admit();
  if (dimension() >= most_dimensions_) throw OutOfBudget(Status::freedom_limit);
  admit(factors_, R_, 1);
}

void NullSpace::choose_subspace() {
  while (dimension() > 0) factors_.suspend();
  R_.clear();
  if (!phases_.has_curvature()) return;
  // A direction that fails goes to the back, among the others that have.
  for (int untried = factors_.artificial(); untried > 0 && dimension() < most_dimensions_; --untried) {
    monitor_.deadline.poll();
    admit(factors_, R_, bulk_margin);
    if (R_.is_definite()) continue;
    suspend();
    factors_.bring_forward(Vector::Unit(untried, untried - 1));
  }
}

bool NullSpace::add(int term, Side side) {
  if (!factors_.add(term, noise::sum, phases_.has_curvature() ? &R_ : nullptr)) return false;
  phases_.terms.set_state(term, phases_.terms.state_on(term, side));
  phases_.news.joined = constraint_of(term, side, model_.n());
  if (R_.has_lost_rank()) choose_subspace();
  return true;
}

void NullSpace::remove(int term) {
  factors_.remove(term);
  admit();
}

void NullSpace::release_artificial(const Vector& c) {
  factors_.bring_forward(c);
  admit();
}

void NullSpace::suspend() {
  factors_.suspend();
  if (phases_.has_curvature()) R_.remove_last();
}

Vector NullSpace::direction(const Vector& reduced_gradient) const {
  Vector p = phases_.has_curvature() ? R_.direction(reduced_gradient) : Vector::Ones(1);
  if (p.dot(reduced_gradient) > 0) p = -p;
  return factors_.combine(p, 0);
}

/// Cholesky's method with interchanges, on the Schur complement of Z_R in Z'HZ. Where it can go no further, what is
/// left is either negligible or has a 1-by-1 or 2-by-2 block that curves down.
bool NullSpace::find_negative_curvature() {
  const int count = factors_.artificial();
  const int first = dimension();
  Matrix S(count, count);
  Matrix coupling(first, count);
  for (int k = 0; k < count; ++k) {
    monitor_.deadline.poll();
    const Vector products = factors_.project(model_.H * factors_.combine(Vector::Ones(1), first + k), 0, first + count);
    coupling.col(k) = R_.solve_transposed(products.head(first));
    S.col(k) = products.tail(count);
  }
  for (int k = 0; k < count; ++k) S.col(k).noalias() -= coupling.transpose() * coupling.col(k);

  const Real threshold = negative_curvature_share * model_.H.largest();
  Matrix basis = Matrix::Identity(count, count);  // S is the form on these columns
  for (int step = 0; step < count && S.diagonal().minCoeff() >= -threshold; ++step) {
    monitor_.deadline.poll();
    Eigen::Index k = 0;
    const Real pivot = S.diagonal().maxCoeff(&k);
    if (pivot <= threshold) break;
    const Vector multiples = S.col(k) / pivot;
    const Vector form = S.col(k);
    const Vector taken = basis.col(k);
    for (int j = 0; j < count; ++j) {
      if (multiples[j] == 0) continue;
      S.col(j) -= multiples[j] * form;
      basis.col(j) -= multiples[j] * taken;
    }
  }
  if (count == 0) return false;
  Eigen::Index i = 0;
  Eigen::Index j = 0;
  if (S.diagonal().minCoeff(&i) < -threshold) {
    release_artificial(basis.col(i));
  } else if (S.cwiseAbs().maxCoeff(&i, &j) > 4 * threshold) {
    release_artificial(basis.col(i) - std::copysign(Real(1), S(i, j)) * basis.col(j));
  } else {
    return false;
  }
  return true;
}

bool NullSpace::is_strict() const {
  std::vector<int> idle;
  for (int term = 0; term < model_.terms(); ++term) {
    if (phases_.terms.is_member(term) && phases_.is_idle(term)) idle.push_back(term);
  }
  if (idle.empty() && factors_.artificial() == 0) return true;
  if (!phases_.has_curvature()) return false;
  TqFactors factors = factors_;
  ReducedHessian R = R_;
  while (R.is_definite() && (factors.artificial() > 0 || !idle.empty())) {
    monitor_.deadline.poll();
    if (factors.artificial() == 0) {
      factors.remove(idle.back());
      idle.pop_back();
    }
    admit(factors, R, bulk_margin);
  }
  return R.is_definite();
}

void NullSpace::describe(Progress& news) const {
  Progress::NullSpace& figures = news.null_space;
  news.working_terms = model_.n() - dimension() - factors_.artificial();
  figures.working_rows = length(factors_.working_rows());
  figures.artificial = factors_.artificial();
  figures.dimension = dimension();
  figures.working_condition = diagonal_spread(factors_.diagonal());
  if (R_.size() > 0) figures.hessian_condition = diagonal_spread(R_.diagonal().head(R_.size() - (R_.omega() ? 1 : 0)));
  figures.last_curvature = R_.omega();
  if (!monitor_.wants(Listener::Topic::diagonals)) return;
  monitor_.log_vector("diagonal of T", factors_.diagonal());
  monitor_.log_vector("diagonal of R", R_.diagonal());
}

}  // namespace l1qp::L1QP_PRECISION
