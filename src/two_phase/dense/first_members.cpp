#include "two_phase/dense/first_members.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

void take_if_near(const Model& model, int term, const Vector& values, const Options& options, Terms& terms) {
  const Start start = options.start;
  if (start == Start::empty || start == Start::given) return;
  const Real value = values[term];
  const Side side = terms.nearer_side(term, value);
  const Real limit = terms.limit(term, side);
  const double near = start == Start::active ? 10 * noise::direction : options.two_phase.crash_tolerance.value_or(0.01);
  const bool is_near = start == Start::vertex || std::abs(value - limit) <= near * (1 + std::abs(limit));
  const bool is_forced = model.is_equality(term) && start != Start::active;
  if (std::isfinite(limit) && (is_forced || (is_near && start != Start::equalities))) {
    terms.set_state(term, terms.state_on(term, side));
  }
}

/// Bounds are factorized first, so an equality whose variables are all on theirs would be dropped. This frees one
/// variable for each, the one with its largest entry.
void make_room_for_equalities(const Model& model, const SparseMatrix& rows, Terms& terms) {
  Flags is_claimed(model.n(), 0);
  for (int term = model.n(); term < model.terms(); ++term) {
    if (terms.state(term) != State::equal) continue;
    int best = -1;
    Real largest = 0;
    for (Entry entry(rows, term - model.n()); entry; ++entry) {
      const auto j = static_cast<int>(entry.row());
      const Real size = std::abs(entry.value()) * (terms.is_member(j) ? 1 : 10);
      if (is_claimed[j] != 0 || model.is_equality(j) || size <= largest) continue;
      best = j;
      largest = size;
    }
    if (best < 0) continue;
    is_claimed[best] = 1;
    terms.set_state(best, State::between);
  }
}

}  // namespace

void choose_first_members(const Model& model, const SparseMatrix& rows, const Vector& values, const Options& options,
                          Terms& terms) {
  for (int term = 0; term < model.terms(); ++term) take_if_near(model, term, values, options, terms);
  make_room_for_equalities(model, rows, terms);
}

}  // namespace l1qp::L1QP_PRECISION
