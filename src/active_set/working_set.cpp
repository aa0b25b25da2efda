#include "active_set/working_set.hpp"

#include "model/constraints.hpp"

namespace l1qp::L1QP_PRECISION {

WorkingSet::WorkingSet(const Model& model, bool is_convex, Preconditioning& preconditioning, Terms& terms,
                       Monitor& monitor)
    : model_(model),
      is_convex_(is_convex),
      preconditioning_(preconditioning),
      system_(preconditioning.system()),
      terms_(terms),
      monitor_(monitor),
      may_resume_(std::exchange(preconditioning.is_resumable, false)) {}

bool WorkingSet::resume() { return std::exchange(may_resume_, false) && matches_terms(); }

bool WorkingSet::matches_terms() const {
  for (int term = 0; term < terms_.size(); ++term) {
    if (system_.contains(term) != terms_.is_member(term)) return false;
  }
  return true;
}

void WorkingSet::factorize(Origin origin, const Point& point, const Tolerances& tolerances) {
  pivoted_loosely_ = false;
  assign_members();
  FactorSummary summary = preconditioning_.factorize(model_.H, is_convex_, origin, monitor_);
  repair(summary.null, point, tolerances);
  if (origin == Origin::updated && !summary.null.empty()) ++troubles_;
  if (system_.has_right_inertia()) return;
  ++monitor_.counts.modified_factorizations;
  const Terms::Snapshot before = terms_.snapshot();
  if (hold_until_convex(std::move(summary), origin, point, tolerances)) return;
  // At a vertex the inertia is right whatever H is. Pricing then frees the variables one by one.
  terms_.restore(before);
  complete_to_vertex(point, tolerances);
  repair(preconditioning_.factorize(model_.H, is_convex_, Origin::updated, monitor_).null, point, tolerances);
}

/// Holds only the variables whose pivots curve down. That changes the other pivots, so it may take a few rounds. It
/// fails if they do not suffice, or if a row then depends on the held variables.
bool WorkingSet::hold_until_convex(FactorSummary summary, Origin origin, const Point& point,
                                   const Tolerances& tolerances) {
  constexpr int max_rounds = 12;
  for (int round = 0; round < max_rounds && !summary.curved_down.empty(); ++round) {
    for (const int j : summary.curved_down) system_.assign(j, true);
    repair(summary.curved_down, point, tolerances);
    summary = preconditioning_.factorize(model_.H, is_convex_, origin, monitor_);
    if (std::ranges::any_of(summary.null, [&](int term) { return term >= model_.n(); })) return false;
    repair(summary.null, point, tolerances);
    if (system_.has_right_inertia()) return true;
  }
  return false;
}

void WorkingSet::complete_to_vertex(const Point& point, const Tolerances& tolerances) {
  assign_members();
  repair(preconditioning_.factorize_vertex(model_.n(), monitor_).null, point, tolerances);
}

void WorkingSet::assign_members() {
  for (int term = 0; term < terms_.size(); ++term) system_.assign(term, terms_.is_member(term));
}

void WorkingSet::repair(const std::vector<int>& changed, const Point& point, const Tolerances& tolerances) {
  for (const int term : changed) {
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
  news_.joined = constraint_of(term, side, model_.n());
  if (system_.contains(term)) return;
  system_.toggle(term);
  ++monitor_.counts.schur_updates;
}

void WorkingSet::leave(int term, Side side) {
  assert(system_.contains(term) && !terms_.is_member(term));
  news_.left = constraint_of(term, side, model_.n());
  system_.toggle(term);
  ++monitor_.counts.schur_updates;
}

void WorkingSet::solve(const Vector* r, const Vector* e, KktSolution& solution) {
  system_.solve(r, e, solution);
  monitor_.counts.refinements += solution.refinements;
  news_.solve_error = solution.error;
  if (solution.is_accurate || updates() > 0) return;
  ++troubles_;
  pivoted_loosely_ = pivoted_loosely_ || preconditioning_.tighten_pivoting();
  if (!pivoted_loosely_ && !(solution.dc.allFinite() && solution.du.allFinite())) {
    throw NumericalFailure("the equations of the working set overflowed");
  }
}

void WorkingSet::measure_gaps(const Point& point, Vector& gaps) const {
  gaps.resize(terms_.size());
  for (int term = 0; term < terms_.size(); ++term) {
    gaps[term] = is_on_limit(terms_.state(term)) ? terms_.active_limit(term) - point.values()[term] : 0;
  }
}

void WorkingSet::report(const Point& point, Real step, int breakpoints) {
  if (news_.joined || news_.left) monitor_.consult(&PenaltyOptions::max_schur_size);
  if (monitor_.wants_report(monitor_.iterations())) {
    news_.rho = terms_.rho();
    news_.step = step;
    news_.breakpoints = breakpoints;
    news_.working_terms = size();
    news_.schur_size = updates();
    monitor_.report(news_, model_, point.x(), [&] { return Iterate{point.x(), point.multipliers(), terms_.states()}; });
  }
  news_.joined = news_.left = std::nullopt;
}

}  // namespace l1qp::L1QP_PRECISION
