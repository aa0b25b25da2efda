#include "precond/preconditioning.hpp"

#include "linalg/products.hpp"
#include "precond/hessian_approximation.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

constexpr Real near_dependence = digits(8);

bool is_band(Preconditioner kind) { return kind == Preconditioner::band || kind == Preconditioner::reference_band; }

bool depends_on_reference(Preconditioner kind) {
  return kind == Preconditioner::reference_identity || kind == Preconditioner::reference_band;
}

}  // namespace

Preconditioning::Preconditioning(const SparseMatrix& A, const Options& options)
    : options_(options.penalty),
      max_entries_(options.max_factor_entries),
      kind_(options_.preconditioner == Preconditioner::automatic ? Preconditioner::exact : options_.preconditioner),
      system_(A) {
  system_.limit_schur_size(options_.max_schur_size);
  system_.limit_refinements(options_.max_refinements);
}

void Preconditioning::install(const Hessian& H, bool is_convex, const Deadline& deadline) {
  const auto definite = [&](const SparseMatrix& matrix) {
    Definite made = made_definite(matrix, max_entries_, deadline);
    is_modified_ = is_modified_ || made.was_indefinite;
    return made.M;
  };
  const auto stand_in = [&] {
    if (kind_ == Preconditioner::exact) return definite(H.entries());
    return is_band(kind_) ? definite(band_of(H.entries(), options_.semi_bandwidth)) : identity_matrix(H.size());
  };
  if (depends_on_reference(kind_)) {
    if (among_free_.size() == 0) {
      among_free_ = stand_in();
      among_fixed_ = definite(H.entries());
    }
    Flags is_free(H.size());
    for (int j = 0; j < H.size(); ++j) is_free[j] = static_cast<char>(!system_.contains(j));
    system_.set_hessian(spliced(among_free_, among_fixed_, is_free), true);
  } else if (!is_installed_) {
    system_.set_hessian(is_exact(H) ? H.entries() : stand_in(), is_convex || !is_exact(H));
  }
  is_installed_ = true;
}

/// A band that holds all of H would save nothing.
bool Preconditioning::may_fall_back(const Hessian& H) const {
  if (options_.preconditioner != Preconditioner::automatic || kind_ != Preconditioner::exact) return false;
  for (int j = 0; j < H.size(); ++j) {
    const Entry first(H.entries(), j);
    if (first && j - first.row() > options_.semi_bandwidth) return true;
  }
  return false;
}

KktShape Preconditioning::shape(Origin origin) const {
  const Real zero = attainable(options_.zero_pivot_tolerance, noise::solve);
  const bool is_proposed = origin == Origin::proposed;
  KktShape shape{.null_tolerance = is_proposed ? std::max(zero, near_dependence) : zero,
                 .pivot_tolerance =
                     static_cast<Real>(is_proposed ? options_.dependency_pivot_tolerance : options_.pivot_tolerance)};
  if (options_.elimination == Elimination::schur_complement) shape.schur_column_limit = options_.max_column_entries;
  return shape;
}

FactorSummary Preconditioning::factorize(const Hessian& H, bool is_convex, Origin origin, Monitor& monitor) {
  install(H, is_convex, monitor.deadline);
  if (is_modified_) ++monitor.counts.modified_factorizations;
  monitor.consult(&PenaltyOptions::preconditioner);
  if (is_band(kind_)) monitor.consult(&PenaltyOptions::semi_bandwidth);
  if (origin != Origin::proposed) monitor.consult(&PenaltyOptions::pivot_tolerance);
  if (origin == Origin::proposed) monitor.consult(&PenaltyOptions::dependency_pivot_tolerance);
  if (!may_fall_back(H)) return factorize_or_refuse(shape(origin), monitor);
  monitor.consult(&PenaltyOptions::max_fill_ratio);
  KktShape limited = shape(origin);
  limited.max_entries = max_entries_;
  limited.max_fill_ratio = options_.max_fill_ratio;
  try {
    return factorize(limited, monitor);
  } catch (const TooMuchFill&) {
    kind_ = Preconditioner::band;
    is_installed_ = false;
    return factorize(H, is_convex, origin, monitor);
  }
}

FactorSummary Preconditioning::factorize_vertex(int variables, Monitor& monitor) {
  system_.set_hessian(SparseMatrix(variables, variables), true);
  is_installed_ = false;
  monitor.consult(&PenaltyOptions::dependency_pivot_tolerance);
  return factorize_or_refuse(shape(Origin::proposed), monitor);
}

/// The default limit only guides the automatic choice. A lower one is the user's, and holds for its last resort too.
FactorSummary Preconditioning::factorize_or_refuse(KktShape shape, Monitor& monitor) try {
  const bool is_lowered = max_entries_ < Options().max_factor_entries;
  if (is_lowered && options_.preconditioner == Preconditioner::automatic) shape.max_entries = max_entries_;
  return factorize(shape, monitor);
} catch (const TooMuchFill&) {
  throw OutOfBudget(
      Status::unsupported,
      "even the sparsest factors of the working set have more entries than max-factor-entries allows; raise it");
}

FactorSummary Preconditioning::factorize(KktShape shape, Monitor& monitor) {
  shape.linear_solver = monitor.linear_solver();
  const Seconds began = monitor.deadline.now();
  FactorSummary summary = system_.factorize(shape, monitor.deadline);
  monitor.count_factorization(summary, began);
  ++monitor.counts.major_iterations;
  if (summary.went_through_schur) ++monitor.counts.schur_factorizations;
  monitor.consult(&PenaltyOptions::zero_pivot_tolerance, &PenaltyOptions::max_refinements);
  const bool tries_schur = options_.elimination == Elimination::schur_complement;
  if (tries_schur) monitor.consult(&PenaltyOptions::max_column_entries);
  if (tries_schur == summary.went_through_schur) monitor.consult(&PenaltyOptions::elimination);
  return summary;
}

bool Preconditioning::tighten_pivoting() {
  const double usual = PenaltyOptions().pivot_tolerance;
  if (std::min(options_.pivot_tolerance, options_.dependency_pivot_tolerance) >= usual) return false;
  options_.pivot_tolerance = std::max(options_.pivot_tolerance, usual);
  options_.dependency_pivot_tolerance = std::max(options_.dependency_pivot_tolerance, usual);
  return true;
}

}  // namespace l1qp::L1QP_PRECISION
