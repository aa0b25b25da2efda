#include "penalty/first_working_set.hpp"

namespace l1qp::L1QP_PRECISION {

void FirstWorkingSet::choose(Start start, const Vector& x) {
  point_.reset(x, Vector::Zero(model_.terms()));
  if (start == Start::given || start == Start::empty) return;
  if (start == Start::active) return take_active_terms();
  take_equalities();
  if (start == Start::equalities) return;
  if (start == Start::vertex) return take_vertex();
  crash();
}

void FirstWorkingSet::take_equalities() {
  for (int term = 0; term < model_.terms(); ++term) {
    if (model_.is_equality(term)) terms_.set_state(term, State::equal);
  }
}

void FirstWorkingSet::take_active_terms() {
  for (int term = 0; term < model_.terms(); ++term) {
    for (const Side side : {Side::upper, Side::lower}) {
      const Real gap = std::abs(point_.values()[term] - terms_.limit(term, side));
      if (gap <= tolerances_.primal()[term]) terms_.set_state(term, terms_.state_on(term, side));
    }
  }
}

/// From the structure alone: the bounds of the variables that the equalities do not need.
void FirstWorkingSet::crash() {
  const Array x = point_.x();
  if (!(x == terms_.lower().head(x.size()).array() || x == terms_.upper().head(x.size()).array()).any()) return;
  working_set_.complete_to_vertex(point_, tolerances_);
  free_held_variables();
}

void FirstWorkingSet::take_vertex() {
  Vector x = point_.x();
  for (int j = 0; j < model_.n(); ++j) {
    const Real nearest = terms_.limit(j, terms_.nearer_side(j, x[j]));
    if (std::isfinite(nearest)) x[j] = nearest;
  }
  point_.reset(x, point_.multipliers());
  working_set_.complete_to_vertex(point_, tolerances_);
  for (int j = 0; j < model_.n(); ++j) {
    if (terms_.is_held(j)) replace_held_variable(j);
  }
  free_held_variables();
}

/// Any term that moves along the variable's edge can take its place. A bound is preferred, and then a large pivot.
void FirstWorkingSet::replace_held_variable(int j) {
  constexpr Real least_entry_share = digits(4);
  if (working_set_.wants_factorization()) working_set_.complete_to_vertex(point_, tolerances_);
  const Vector unit = Vector::Unit(model_.terms(), j);
  KktSolution edge;
  working_set_.solve(nullptr, &unit, edge);
  int best = -1;
  Real pivot = least_entry_share * max_abs(edge.dx());
  for (int term = 0; term < model_.terms() && !(term == model_.n() && best >= 0); ++term) {
    const bool has_limit = std::isfinite(terms_.lower()[term]) || std::isfinite(terms_.upper()[term]);
    if (!has_limit || terms_.is_member(term) || std::abs(edge.dc[term]) <= pivot) continue;
    best = term;
    pivot = std::abs(edge.dc[term]);
  }
  if (best < 0 || !edge.is_accurate || !terms_.is_held(j)) return;
  working_set_.enter(best, terms_.nearer_side(best, point_.values()[best]));
  terms_.set_state(j, State::between);
  working_set_.leave(j, Side::lower);
}

/// A variable that is not on a bound is better free. The next factorization holds it again if it lacks curvature.
void FirstWorkingSet::free_held_variables() {
  for (int j = 0; j < model_.n(); ++j) {
    if (terms_.is_held(j)) terms_.set_state(j, State::between);
  }
}

void adopt_guess(const Iterate& guess, Terms& terms, Point& point) {
  point.reset(guess.x, guess.u);
  for (int term = 0; term < terms.size(); ++term) {
    terms.adopt(term, guess.states[term], guess.u[term]);
    point.force_multiplier(term, std::clamp(guess.u[term], terms.least()[term], terms.most()[term]));
  }
}

}  // namespace l1qp::L1QP_PRECISION
