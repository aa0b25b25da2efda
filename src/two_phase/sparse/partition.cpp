#include "two_phase/sparse/partition.hpp"

#include "two_phase/sparse/crash.hpp"

namespace l1qp::L1QP_PRECISION {

Partition::Partition(const Model& model, bool is_convex, Phases& phases, const Options& options, Monitor& monitor)
    : model_(model),
      options_(options),
      monitor_(monitor),
      phases_(phases),
      terms_(phases.terms),
      basis_(model, options.sparse, monitor),
      pricing_(phases, basis_, options.sparse),
      superbasics_(model, is_convex, phases, basis_, options, monitor),
      costs_(Vector::Zero(model.terms())),
      row_(model.terms()) {}

void Partition::start(const Iterate& start) {
  phases_.values = model_.values(start.x);
  if (start.states.empty()) {
    monitor_.consult(&SparseOptions::crash_option);
    if (options_.sparse.crash_option > 0) monitor_.consult(&TwoPhaseOptions::crash_tolerance);
    crash_basis(model_, options_, terms_, phases_.values, monitor_);
  }
  for (int term = 0; term < length(start.states); ++term) terms_.adopt(term, start.states[term], start.u[term]);
  take_basis(free_terms());
  reset();
}

void Partition::begin_phase() {
  superbasics_.hold_all();
  if (phases_.has_curvature()) superbasics_.take_held_terms();
  compute_multipliers(true);
}

void Partition::compute_multipliers(bool refines) {
  costs_.head(model_.n()) = phases_.gradient();
  Vector& u = phases_.multipliers;
  u = costs_;
  // The first pass finds the prices, and each later one removes what the basic terms' multipliers still lack.
  for (int pass = 0; pass < (refines ? 2 : 1); ++pass) {
    const Vector& y = basis_.prices(u - terms_.least());
    for (int term = 0; term < model_.terms(); ++term) u[term] -= basis_.product(term, y);
  }
  for (const int term : basis_.terms()) u[term] = terms_.share(term);
  pricing_.rescore_all();
}

void Partition::note_passed(const Step& step, int entering) {
  if (step.passed.empty()) return;
  shift_.setZero(model_.terms());
  for (const auto& [at, term, side, state] : step.passed) {
    shift_[term] += terms_.share(term);
    terms_.set_state(term, state);
    shift_[term] -= terms_.share(term);
    if (term != entering) phases_.multipliers[term] = terms_.share(term);
  }
  basis_.find_products(basis_.prices(shift_), row_);
  move_multipliers(1);
}

void Partition::exchange(int entering, int leaving, const TermVector& edge) {
  basis_.find_pivot_row(leaving, row_);
  const Real surplus = phases_.multipliers[entering] - terms_.share(entering);
  phases_.multipliers[leaving] = terms_.share(leaving);
  pivot(entering, leaving, edge, surplus * edge.values[entering] / -edge.values[leaving]);
}

/// row_ is the pivot row, of which the multipliers lose this multiple.
void Partition::pivot(int entering, int leaving, const TermVector& edge, Real multiple) {
  row_.values[entering] = -edge.values[leaving] / edge.values[entering];
  pricing_.note_exchange(entering, leaving, edge, row_);
  basis_.exchange(entering, leaving, edge);
  move_multipliers(multiple);
  phases_.multipliers[leaving] -= multiple;
  phases_.multipliers[entering] = terms_.share(entering);
  phases_.news.null_space.pivot = std::exchange(row_.values[entering], 0);
  pricing_.rescore(entering);
}

void Partition::make_nonbasic(int term, TermVector& scratch) {
  if (!basis_.contains(term)) return superbasics_.remove(term);
  basis_.find_pivot_row(term, row_);
  const int entering = superbasics_.choose_for_basis(row_);
  basis_.find_edge(entering, 1, scratch);
  pivot(entering, term, scratch, 0);
}

void Partition::refactorize() {
  const bool was_repaired = take_basis(std::vector(basis_.terms()));
  basis_.satisfy_rows(phases_.values);
  phases_.relocate();
  if (!was_repaired) return compute_multipliers(false);
  ++monitor_.counts.modified_factorizations;
  begin_phase();
}

void Partition::choose_basis() {
  const std::vector<int> candidates = free_terms();
  superbasics_.hold_all();
  take_basis(candidates);
  begin_phase();
}

void Partition::reset() {
  for (int term = 0; term < model_.terms(); ++term) {
    if (is_on_limit(terms_.state(term))) phases_.values[term] = terms_.active_limit(term);
  }
  const Vector before = phases_.values;
  for (int pass = 0; pass < 2 && basis_.satisfy_rows(phases_.values) > 0; ++pass) ++monitor_.counts.refinements;
  if (!phases_.values.allFinite() || !(max_abs(phases_.values) <= (1 + max_abs(before)) / noise::direction))
    fall_back_to_slacks(before);
  phases_.finish_reset();
  compute_multipliers(true);
}

void Partition::move_multipliers(Real multiple) {
  for (const int term : row_.terms) {
    phases_.multipliers[term] -= multiple * row_.values[term];
    pricing_.rescore(term);
  }
}

std::vector<int> Partition::free_terms() const {
  std::vector<int> free;
  for (int term = 0; term < model_.terms(); ++term) {
    if (!terms_.is_member(term)) free.push_back(term);
  }
  return free;
}

bool Partition::take_basis(const std::vector<int>& candidates) {
  basis_.factorize(candidates);
  bool was_repaired = false;
  for (const int term : candidates) {
    if (basis_.contains(term)) continue;
    const Side side = terms_.nearer_side(term, phases_.values[term]);
    if (std::abs(phases_.values[term] - terms_.limit(term, side)) <= phases_.tolerances.primal()[term]) {
      terms_.set_state(term, terms_.state_on(term, side));
    } else {
      terms_.hold(term);
    }
    was_repaired = true;
  }
  for (const int term : basis_.terms()) {
    if (terms_.is_member(term)) terms_.set_state(term, terms_.is_held(term) ? terms_.state(term) : State::between);
  }
  return was_repaired;
}

void Partition::fall_back_to_slacks(const Vector& values) {
  superbasics_.hold_all();
  phases_.values = model_.values(values.head(model_.n()));
  for (const int term : basis_.terms()) terms_.hold(term);
  take_basis({});
  begin_phase();
  ++monitor_.counts.modified_factorizations;
}

void Partition::renew_factors() {
  if (basis_.updates() > 0 && take_basis(std::vector(basis_.terms()))) begin_phase();
}

}  // namespace l1qp::L1QP_PRECISION
