#include "precond/curvature.hpp"

#include "linalg/back_ends.hpp"
#include "linalg/dense/dense_ldl.hpp"
#include "linalg/lanczos.hpp"
#include "linalg/products.hpp"
#include "precond/kkt_system.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// The kept terms may have come from any solver, so a margin above rounding tells which of them depend on the rest.
constexpr Real dependence_tolerance = digits(10);

/// Of Lanczos steps: enough for a direction or a shift, and the most that deciding a sign may ask for.
constexpr Real rough_eigenvalue = digits(4);
constexpr Real fine_eigenvalue = digits(8);

std::optional<Eigenpair> lanczos(int size, const Product& product, Real tolerance, const Deadline& deadline) {
  const auto polled = [&](const Eigen::VectorXd& v) -> Eigen::VectorXd {
    deadline.poll();
    return product(v.cast<Real>()).cast<double>();
  };
  return largest_eigenpair(size, polled, tolerance);
}

/// Gershgorin's bound on the size of every eigenvalue. From products alone it is an estimate, which serves as well.
Real spectral_bound(const Hessian& H) {
  return std::max(max_abs(H.absolute_product(Vector::Ones(H.size()))), H.largest());
}

/// The lowest eigenpair of H on the range of an orthogonal projector. The operator is flipped about twice the
/// spectral bound, since Spectra's relative tolerance cannot be met by an eigenvalue near zero.
std::optional<Eigenpair> lowest_eigenpair(const Hessian& H, const Product& project, Real tolerance,
                                          const Deadline& deadline) {
  const Real bound = spectral_bound(H);
  const Product flipped = [&](const Vector& v) {
    const Vector within = project(v);
    return project(2 * within - H * within / bound);
  };
  std::optional<Eigenpair> pair = lanczos(H.size(), flipped, tolerance, deadline);
  if (pair) pair->value = (2 - pair->value) * bound;
  return pair;
}

/// The same, but no more accurate than it takes to tell on which side of a threshold the eigenvalue lies. A Ritz value
/// is never below the lowest eigenvalue, and is above it by about its residual at most.
std::optional<Eigenpair> lowest_beside(Real threshold, const Hessian& H, const Product& project,
                                       const Deadline& deadline) {
  std::optional<Eigenpair> pair;
  for (const Real tolerance : {rough_eigenvalue, std::sqrt(rough_eigenvalue * fine_eigenvalue), fine_eigenvalue}) {
    pair = lowest_eigenpair(H, project, tolerance, deadline);
    if (!pair || pair->value < threshold || pair->value > 30 * tolerance * spectral_bound(H)) break;
  }
  return pair;
}

Vector identity(const Vector& v) { return v; }

/// The equations of the kept terms with M = H + shift I, or with M = I.
class KeptTerms {
 public:
  KeptTerms(const SparseMatrix& A, const Flags& kept, std::int64_t max_entries, const Deadline& deadline)
      : system_(A), kept_(kept), max_entries_(max_entries), deadline_(deadline) {}

  /// Returns whether M is positive semidefinite on the null space.
  bool factorize(const SparseMatrix& M) {
    system_.set_hessian(M, false);
    for (int term = 0; term < length(kept_); ++term) system_.assign(term, kept_[term] != 0);
    system_.factorize({.null_tolerance = dependence_tolerance, .max_entries = max_entries_}, deadline_);
    return system_.has_right_inertia();
  }
  [[nodiscard]] bool is_empty(int variables) const { return system_.working_terms() == variables; }

  /// v -> Z (Z'MZ)^-1 Z' v
  Product inverse() {
    return [this](const Vector& v) -> Vector {
      system_.solve(&v, nullptr, solution_);
      return -solution_.dx();
    };
  }

 private:
  KktSystem system_;
  KktSolution solution_;
  const Flags& kept_;
  std::int64_t max_entries_;
  const Deadline& deadline_;
};

/// The inertia of H + shift I answers the question. If there is a direction, the shift rises until that matrix is
/// positive definite on the null space; its inverse then has the wanted eigenvalue well apart from the others.
std::optional<Vector> search_by_inertia(const Hessian& H, KeptTerms& space, Real threshold, const Deadline& deadline) {
  const int n = H.size();
  const auto is_definite = [&](Real shift) { return space.factorize(H.entries() + shift * identity_matrix(n)); };
  if (is_definite(threshold)) return std::nullopt;
  Real too_small = threshold;
  Real enough = 2 * spectral_bound(H);
  while (enough > 16 * too_small) {
    const Real shift = std::sqrt(too_small * enough);
    (is_definite(shift) ? enough : too_small) = shift;
  }
  is_definite(2 * enough);
  const Product inverse = space.inverse();
  const Product scaled = [&](const Vector& v) -> Vector { return enough * inverse(v); };
  const std::optional<Eigenpair> pair = lanczos(n, scaled, rough_eigenvalue, deadline);
  if (!pair) throw NumericalFailure("the search for a direction of negative curvature did not converge");
  return scaled(pair->vector.cast<Real>()).normalized();
}

std::optional<Vector> search_by_products(const Hessian& H, KeptTerms& space, Real threshold, const Deadline& deadline) {
  const int n = H.size();
  space.factorize(identity_matrix(n));
  if (space.is_empty(n)) return std::nullopt;
  const std::optional<Eigenpair> pair = lowest_beside(-threshold, H, space.inverse(), deadline);
  if (!pair) throw NumericalFailure("the lowest eigenvalue of the reduced Hessian did not converge");
  if (pair->value >= -threshold) return std::nullopt;
  return space.inverse()(pair->vector.cast<Real>());
}

/// Scales H, by Ruiz's passes, until the largest entry of each of its rows is about 1, and A with it. Returns the
/// factors of the columns. A variable without curvature takes its unit from the kept rows, whose largest entries also
/// become 1.
Array equilibrate_curvature(SparseMatrix& H, SparseMatrix& A, const Flags& kept) {
  constexpr int passes = 8;  // each halves the exponents of the imbalance
  const int n = static_cast<int>(H.cols());
  Array column = Vector(H.diagonal()).array().abs();
  column = (column > 0).select(column.rsqrt(), 1);
  for (int pass = 0; pass < passes; ++pass) {
    Array largest = Array::Zero(n);
    for (int j = 0; j < n; ++j) {
      for (Entry entry(H, j); entry; ++entry)
        largest[j] = std::max(largest[j], std::abs(entry.value()) * column[entry.row()] * column[j]);
    }
    column *= (largest > 0).select(largest.rsqrt(), 1);
  }
  Flags has_unit(n);
  for (int j = 0; j < n; ++j) has_unit[j] = static_cast<char>(H.innerVector(j).nonZeros() > 0);
  const auto row_sizes = [&](auto counts) {
    Array sizes = Array::Zero(A.rows());
    for (int j = 0; j < n; ++j) {
      for (Entry entry(A, j); counts(j) && entry; ++entry)
        sizes[entry.row()] = std::max(sizes[entry.row()], std::abs(entry.value()) * column[j]);
    }
    return sizes;
  };
  for (int pass = 0; pass < passes; ++pass) {
    const Array known = row_sizes([&](int j) { return has_unit[j] != 0; });
    for (int j = 0; j < n; ++j) {
      Real largest = 0;
      for (Entry entry(A, j); has_unit[j] == 0 && kept[j] == 0 && entry; ++entry) {
        if (kept[n + entry.row()] != 0 && known[entry.row()] > 0)
          largest = std::max(largest, std::abs(entry.value()) / known[entry.row()]);
      }
      if (largest > 0) std::tie(column[j], has_unit[j]) = std::pair(1 / largest, 1);
    }
  }
  column = column.unaryExpr(&power_of_two);
  const Array among_free = row_sizes([&](int j) { return kept[j] == 0; });
  scale_entries(H, column, column);
  scale_entries(A, (among_free > 0).select(among_free.inverse(), 1).unaryExpr(&power_of_two), column);
  return column;
}

bool is_convex_by_products(const Hessian& H, const Deadline& deadline) {
  if (H.largest() == 0) return true;
  const Real threshold = -convexity_margin * H.largest();
  const std::optional<Eigenpair> lowest = lowest_beside(threshold, H, identity, deadline);
  return lowest && lowest->value >= threshold;
}

}  // namespace

bool is_convex(const Hessian& H, std::int64_t max_entries, const Deadline& deadline) {
  if (!H.is_explicit()) return is_convex_by_products(H, deadline);
  const int n = H.size();
  std::vector<int> coupled;
  bool is_dominant = true;
  for (int j = 0; j < n; ++j) {
    const Real diagonal = H.entries().coeff(j, j);
    const int first = H.entries().outerIndexPtr()[j];
    const int count = H.entries().outerIndexPtr()[j + 1] - first;
    const Real others = H.entries().coeffs().segment(first, count).abs().sum() - std::abs(diagonal);
    if (diagonal < 0 || (diagonal == 0 && others > 0)) return false;
    if (count > 1) coupled.push_back(j);
    is_dominant = is_dominant && diagonal >= others;
  }
  if (is_dominant) return true;

  if (length(coupled) == n && DenseLdl::suits(n, H.entries().nonZeros() / 2, max_entries)) {
    DenseLdl factors({.variables = n});
    factors.load(H.entries());
    factors.entries.diagonal() *= 1 + convexity_margin;
    return factors.eliminate(deadline).corrected == 0;
  }

  SparseMatrix lower = kkt_lower(H.entries(), 1, SparseMatrix(0, n), coupled);
  for (int k = 0; k < length(coupled); ++k) lower.valuePtr()[lower.outerIndexPtr()[k]] *= 1 + convexity_margin;
  try {
    const KktShape shape{.variables = length(coupled), .max_entries = max_entries};
    return make_quasi_definite_factorization(lower, shape)->factorize(lower, deadline).corrected == 0;
  } catch (const TooMuchFill&) {
    return is_convex_by_products(H, deadline);
  }
}

Real convexifying_shift(const Hessian& H, const Deadline& deadline) {
  const Real bound = spectral_bound(H);
  const std::optional<Eigenpair> lowest = lowest_eigenpair(H, identity, rough_eigenvalue, deadline);
  return lowest ? static_cast<Real>(std::max(-lowest->value, 0.0)) + 4 * rough_eigenvalue * bound : bound;
}

std::optional<Vector> negative_curvature(const Hessian& H, const SparseMatrix& A, const Flags& kept, Real tolerance,
                                         std::int64_t max_entries, const Deadline& deadline) {
  if (H.largest() == 0) return std::nullopt;
  Hessian scaled_H = H;
  SparseMatrix scaled_A = A;
  Array column = Array::Ones(scaled_H.size());
  if (scaled_H.is_explicit()) {
    SparseMatrix among_free = H.entries();
    among_free.prune([&](Eigen::Index i, Eigen::Index j, Real) { return kept[i] == 0 && kept[j] == 0; });
    if (among_free.nonZeros() == 0) return std::nullopt;
    column = equilibrate_curvature(among_free, scaled_A, kept);
    scaled_H = Hessian(among_free);
  }
  const Real threshold = tolerance * scaled_H.largest();
  KeptTerms space(scaled_A, kept, max_entries, deadline);
  std::optional<Vector> direction;
  try {
    direction = scaled_H.is_explicit() ? search_by_inertia(scaled_H, space, threshold, deadline)
                                       : search_by_products(scaled_H, space, threshold, deadline);
  } catch (const TooMuchFill&) {
    direction = search_by_products(scaled_H, space, threshold, deadline);
  }
  if (direction) *direction = (column * direction->array()).matrix().normalized();
  return direction;
}

}  // namespace l1qp::L1QP_PRECISION
