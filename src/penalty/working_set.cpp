#include "penalty/working_set.hpp"

#include "precond/hessian_approximation.hpp"

namespace l1qp {
namespace {

constexpr Real exact_dependence = digits(12);
constexpr Real near_dependence = digits(8);

}  // namespace

WorkingSet::WorkingSet(const Model& model, bool is_convex, const Options& options, Terms& terms, Monitor& monitor)
    : model_(model),
      is_convex_(is_convex),
      options_(options),
      terms_(terms),
      monitor_(monitor),
      kind_(options.preconditioner == Preconditioner::automatic ? Preconditioner::exact : options.preconditioner),
      system_(model.A) {
  system_.limit_schur_size(options.max_schur_size);
}

void WorkingSet::install_hessian() {
  const bool may_fall_back = is_exact() && options_.preconditioner == Preconditioner::automatic;
  system_.limit_factor_entries(may_fall_back ? options_.max_factor_entries : std::numeric_limits<std::int64_t>::max());
  if (is_exact()) {
    system_.set_hessian(model_.H, is_convex_);
  } else if (kind_ == Preconditioner::identity) {
    system_.set_hessian(identity_matrix(model_.n()), true);
  } else {
    system_.set_hessian(band_approximation(model_.H, options_.semi_bandwidth, monitor_.deadline), true);
  }
  has_hessian_ = true;
}

void WorkingSet::factorize(Origin origin, const Point& point, const Tolerances& tolerances) {
  const Real null_tolerance = origin == Origin::updated ? exact_dependence : near_dependence;
  if (!has_hessian_) install_hessian();
  try {
    factorize_and_repair(null_tolerance, point, tolerances);
  } catch (const TooMuchFill&) {
    if (!is_exact() || options_.preconditioner != Preconditioner::automatic)
      throw NumericalFailure("the factors of the preconditioner are too large to hold");
    kind_ = Preconditioner::band;
    install_hessian();
    factorize_and_repair(null_tolerance, point, tolerances);
  }
  if (system_.has_right_inertia()) return;
  // At a vertex the inertia is right whatever H is. Pricing then frees the variables one by one.
  complete_to_vertex(point, tolerances);
  install_hessian();
  factorize_and_repair(exact_dependence, point, tolerances);
}

void WorkingSet::complete_to_vertex(const Point& point, const Tolerances& tolerances) {
  system_.limit_factor_entries(std::numeric_limits<std::int64_t>::max());
  system_.set_hessian(SparseMatrix(model_.n(), model_.n()), true);
  has_hessian_ = false;
  factorize_and_repair(near_dependence, point, tolerances);
}

void WorkingSet::factorize_and_repair(Real null_tolerance, const Point& point, const Tolerances& tolerances) {
  for (int term = 0; term < terms_.size(); ++term) system_.assign(term, terms_.is_member(term));
  ++monitor_.counts.factorizations;
  for (const int term : system_.factorize(null_tolerance, monitor_.deadline)) {
    const Real value = point.values()[term];
    const auto is_on = [&](Side side) {
      return std::abs(value - terms_.limit(term, side)) <= tolerances.primal()[term];
    };
    if (!system_.contains(term)) {
      terms_.set_state(term, terms_.is_held(term) ? terms_.state(term) : State::between);
    } else if (is_on(Side::lower) || is_on(Side::upper)) {
      terms_.set_state(term, terms_.state_on(term, is_on(Side::lower) ? Side::lower : Side::upper));
    } else {
      terms_.hold(term);
    }
  }
}

void WorkingSet::enter(int term, Side side) {
  terms_.set_state(term, terms_.state_on(term, side));
  if (system_.contains(term)) return;
  system_.toggle(term);
  ++monitor_.counts.schur_updates;
}

void WorkingSet::leave(int term) {
  system_.toggle(term);
  ++monitor_.counts.schur_updates;
}

void WorkingSet::solve(const Vector* r, const Vector* e, KktSolution& solution) {
  system_.solve(r, e, solution);
  if (!solution.is_accurate && updates() == 0 && !(solution.dc.allFinite() && solution.du.allFinite())) {
    throw NumericalFailure("the equations of the working set overflowed");
  }
}

void WorkingSet::measure_gaps(const Point& point, Vector& gaps) const {
  gaps.resize(terms_.size());
  for (int term = 0; term < terms_.size(); ++term) {
    gaps[term] = is_on_limit(terms_.state(term)) ? terms_.active_limit(term) - point.values()[term] : 0;
  }
}

void WorkingSet::report(const Point& point, Real step) const {
  if (!monitor_.wants_report()) return;
  monitor_.report({.rho = terms_.rho(), .step = step, .working_terms = size(), .schur_size = updates()}, model_,
                  point.x());
}

}  // namespace l1qp
