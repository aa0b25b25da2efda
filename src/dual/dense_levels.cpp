#include "dual/dense_levels.hpp"

#include "linalg/products.hpp"
#include "preprocess/sides.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// The first rho is this many times the gradient, which is the size of a bound's multiplier. Along a chain of rows the
/// exact one is often a billion times that.
constexpr Real rho_factor = 64;
constexpr int most_rho_raises = 6;
/// Squares outweigh the proximal term by this. Each proximal step then gains six digits, and loses as many of the
/// sixteen to rounding.
constexpr Real square_stiffness = 1 / digits(6);
constexpr int most_proximal_steps = 12;
/// The forces of hard rows, as multiples of a level's own: one that leaves errors for a second refinement, and one that
/// leaves no digits, and shows that those rows conflict.
constexpr Real strong_opposition = 64;
constexpr Real conflicting_opposition = 1 / digits(5);
/// So that refinement cannot take a fitted sign away again.
constexpr Real sign_margin = Real(1.125);

}  // namespace

End DenseLevels::solve(DenseDual& method, const Model& model, const Ranking& ranking, const Iterate* start,
                       Evaluator& evaluator, const Options& options, Monitor& monitor) {
  std::tie(method_, model_, ranking_, evaluator_, options_, monitor_) =
      std::tuple(&method, &model, &ranking, &evaluator, &options, &monitor);
  by_squares_ = options.measure == Measure::squares;
  prepare(start);
  // A proof by the sum depends on neither q nor the limits. If its face still has a point, that violates least.
  if (std::exchange(has_proofs_, false)) {
    for (int level = 0; level < ranking.levels(); ++level) pin(level);
    if (finish() == End::solved) return End::solved;
  }
  // The levels that held last time are taken to hold, until that fails. A conflict among nearly dependent rows may
  // show only as huge multipliers, from which a later stage then gives up.
  for (int first = std::min(first_violated_, ranking.levels() - 1); first >= 0; --first) {
    if (run_from(first) == End::solved) return End::solved;
  }
  return End::gave_up;
}

void DenseLevels::prepare(const Iterate* start) {
  const Model& model = *model_;
  if (!std::exchange(has_matrices_, true)) {
    stage_.H = model.H;
    stage_.A = model.A;
    stage_.scale = model.scale;
    stage_.sense = model.sense;
    stage_.forget_matrices();
    sizes_.setZero(model.terms());
    sizes_.head(model.n()).setOnes();
    values_.setZero(model.terms());
    add_product_and_size(model.A, sizes_.data(), values_.data(), sizes_.data() + model.n());
  }
  const int levels = ranking_->levels();
  if (length(proofs_) != levels) {
    Iterate first = start != nullptr ? *start : model.first_iterate();
    first.states.resize(model.terms(), State::between);
    proofs_.assign(levels, Vector::Zero(model.terms()));
    starts_.assign(levels + 1, first);
    best_ = std::move(first);
    first_violated_ = levels;
    has_proofs_ = false;
  }
  has_proofs_ =
      has_proofs_ && stage_.measure.lower == model.measure.lower && stage_.measure.upper == model.measure.upper;
  if (!has_proofs_) stage_.measure = model.measure;
  for (const Side side : both_sides) pinned_[side].setConstant(model.terms(), std::numeric_limits<Real>::quiet_NaN());
}

/// The levels above this one are hard, and those below are absent. Past the last level, it is the face.
void DenseLevels::pose(int level, Real scale) {
  const Model& model = *model_;
  const bool has_squares = by_squares_ && level < ranking_->levels();
  if (has_squares != stage_.has_squares()) std::swap(stage_.square, squares_);
  for (const Side side : both_sides) {
    Vector& limit = stage_.limit[side] = model.limit[side];
    Vector& weight = stage_.weight[side].setConstant(model.terms(), infinity);
    if (has_squares) stage_.square[side].setZero(model.terms());
    for (int term = 0; term < length(limit); ++term) {
      const int own = ranking_->level_of(term, side);
      if (!std::isnan(pinned_[side][term])) {
        limit[term] = pinned_[side][term];
      } else if (own > level) {
        limit[term] = -inward(side) * infinity;
      } else if (own == level) {
        weight[term] = has_squares ? 0 : scale * model.measure[side][term];
        if (has_squares) stage_.square[side][term] = scale * model.measure[side][term];
      }
    }
  }
  stage_.g = model.g;
  stage_.f = model.f;
  stage_.forget_units();
}

End DenseLevels::run(int level) {
  Iterate& start = starts_[level];
  for (int term = 0; term < length(start.states); ++term) {
    if (stage_.is_hard_equality(term)) start.states[term] = State::equal;
  }
  const End end = method_->solve(stage_, &start, *options_, *monitor_, by_squares_ ? noise::update / 4 : 0);
  if (end == End::solved) start = method_->iterate();
  return end;
}

End DenseLevels::run_from(int first) {
  for (const Side side : both_sides) pinned_[side].setConstant(std::numeric_limits<Real>::quiet_NaN());
  first_violated_ = ranking_->levels();
  centre_ = best_.x;
  for (int level = 0; level < ranking_->levels(); ++level) {
    proofs_[level].setZero();
    if (level < first) continue;
    const End end = by_squares_ ? minimize_squares(level) : minimize_sum(level);
    if (end != End::solved) return end;
    if (max_abs(proofs_[level]) > 0) first_violated_ = std::min(first_violated_, level);
    if (by_squares_) fit_signs(proofs_[level], level);
    pin(level);
  }
  return finish() == End::solved ? End::solved : End::gave_up;
}

/// With a large enough rho, x no longer moves as that grows, and the rates of the multipliers are the proof.
End DenseLevels::minimize_sum(int level) {
  const Model& model = *model_;
  values_.head(model.n()) = model.g;
  model.H.add_product(centre_, 1, values_.head(model.n()));
  const Real slope = std::max(max_abs(model.g), max_abs(values_.head(model.n())));
  // The rho that the last solve ended with would take twice the iterations of one that rises again.
  Real rho = power_of_two(rho_factor * (slope > 0 ? slope : model.H.largest()) /
                          std::min({model.measure.lower.minCoeff(), model.measure.upper.minCoeff(), Real(1)}));
  Vector& proof = proofs_[level];
  for (int raises = 0; raises <= most_rho_raises; ++raises, rho *= rho_factor) {
    monitor_->counts.penalty_increases += raises > 0 ? 1 : 0;
    pose(level, rho);
    if (const End end = run(level); end != End::solved) return end;
    if (!method_->find_rates(proof)) continue;
    proof /= rho;
    clean(proof);
    bool is_within = true;
    for (int term = 0; term < model.terms(); ++term) {
      if (proof[term] == 0) continue;
      const Real weight = stage_.weight.pressed(term, proof[term]) / rho;
      if (std::abs(std::abs(proof[term]) - weight) <= noise::direction * std::abs(proof[term]))
        proof[term] = std::copysign(weight, proof[term]);
      const State state = starts_[level].states[term];
      is_within = is_within && std::abs(proof[term]) <= weight &&
                  (state == State::equal || (side_of(state, 0) == Side::lower) == (proof[term] > 0));
    }
    if (is_within) return End::solved;
  }
  return End::gave_up;
}

/// The proximal-point method, in the norm of H.
End DenseLevels::minimize_squares(int level) {
  const Model& model = *model_;
  Real steepest = 0;
  for (int term = 0; term < model.terms(); ++term) {
    for (const Side side : both_sides) {
      if (ranking_->level_of(term, side) == level)
        steepest = std::max(steepest, model.measure[side][term] * sizes_[term] * sizes_[term]);
    }
  }
  const Real curvature = model.H.largest();
  Real scale = power_of_two(square_stiffness * curvature / (steepest > 0 ? steepest : 1));
  pose(level, scale);
  Vector& proof = proofs_[level];
  Real last_move = infinity;
  for (int step = 0; step < most_proximal_steps; ++step) {
    // The rows are nearly dependent, and few digits are lost along the direction that is left.
    if (step > 0 && step % 4 == 0) pose(level, scale *= rho_factor);
    stage_.g.setZero();
    model.H.add_product(centre_, -1, stage_.g);
    if (const End end = run(level); end != End::solved) return end;
    const Iterate& found = starts_[level];
    const Real move = curvature * max_abs(found.x - centre_);
    centre_ = found.x;
    proof = found.u / scale;
    Real miss = 0;
    Real force = 0;  // of this level
    for (int term = 0; term < model.terms(); ++term) {
      if (!is_violated(found.states[term]) || sizes_[term] == 0) continue;
      miss = std::max(miss, std::abs(proof[term]) / (model.measure.pressed(term, proof[term]) * sizes_[term]));
      force = std::max(force, std::abs(found.u[term]) * sizes_[term]);
    }
    if (miss <= noise::direction * max_abs(centre_)) {
      proof.setZero();
      return End::solved;
    }
    // Nearly dependent hard rows oppose each other with far larger forces, whose rounding may keep x moving.
    const Real opposed = max_abs(found.u.cwiseProduct(sizes_));
    if (opposed > conflicting_opposition * force) return End::conflict;
    const bool has_stalled = move > std::exchange(last_move, move) / 2 && move <= noise::solve * opposed;
    if (move <= noise::solve * force || has_stalled) {
      method_->tighten();
      if (opposed > strong_opposition * force) method_->tighten();
      proof = method_->iterate().u / scale;
      method_->balance(proof);
      clean(proof);
      return End::solved;
    }
  }
  return End::gave_up;
}

void DenseLevels::clean(Vector& proof) const {
  const Real least = noise::direction * max_abs(proof.cwiseProduct(sizes_));
  proof = (proof.array().abs() * sizes_.array() > least || sizes_.array() == 0).select(proof, 0);
}

void DenseLevels::pin(int level) {
  const Model& model = *model_;
  const Vector& proof = proofs_[level];
  for (int term = 0; term < model.terms(); ++term) {
    if (proof[term] == 0 || pinned_.lower[term] == pinned_.upper[term]) continue;
    const Side side = proof[term] > 0 ? Side::lower : Side::upper;
    const bool is_pinned = !std::isnan(pinned_[side][term]);
    const Real limit = (is_pinned ? pinned_ : model.limit)[side][term];
    const Real weight = !is_pinned && ranking_->level_of(term, side) == level ? model.measure[side][term] : infinity;
    pinned_.lower[term] = pinned_.upper[term] = limit - (by_squares_ ? proof[term] / weight : 0);
    if (!by_squares_ && std::abs(proof[term]) >= weight) pinned_[side][term] = -inward(side) * infinity;
  }
}

/// By the squares, a level leaves inequalities, of which the pinned ones only just hold. Enough of its proof gives
/// their multipliers the right signs, and adds no force.
void DenseLevels::fit_signs(Vector& u, int levels) {
  fitted_ = u;
  for (int level = 0; level < levels; ++level) {
    const Vector& proof = proofs_[level];
    Real multiple = 0;
    for (int term = 0; term < length(u); ++term) {
      const bool is_equation = model_->is_equality(term) && starts_[level].states[term] == State::equal;
      if (proof[term] * u[term] < 0 && !is_equation) multiple = std::max(multiple, -u[term] / proof[term]);
    }
    if (multiple > 0) u += sign_margin * multiple * proof;
  }
  // The multiples can be huge, and so magnify the force that rounding has left in the proofs.
  fitted_ = u - fitted_;
  if (max_abs(fitted_) == 0) return;
  balanced_ = fitted_;
  method_->balance(balanced_);
  u = (u.array() != 0).select(u + (balanced_ - fitted_), 0);
}

End DenseLevels::finish() {
  const Model& model = *model_;
  const int face = ranking_->levels();
  pose(face, 0);
  if (run(face) != End::solved) return End::gave_up;
  for (int term = 0; term < model.terms(); ++term) {
    if (starts_[face].states[term] != State::between || !stage_.is_equality(term)) continue;
    for (const Side side : both_sides) stage_.limit[side][term] = -inward(side) * infinity;  // the others imply it
  }
  evaluator_->forget();
  method_->refine(*evaluator_, *monitor_);
  best_ = method_->iterate();
  for (int term = 0; term < model.terms(); ++term) {
    State& state = best_.states[term];
    if (!is_on_limit(state) || std::isnan(pinned_.lower[term])) continue;
    const Real limit = stage_.limit[side_of(state)][term];
    state = limit == model.limit.lower[term]   ? state_on(model.limit, term, Side::lower)
            : limit == model.limit.upper[term] ? State::upper
                                               : State::between;
  }
  if (by_squares_) fit_signs(best_.u, face);
  has_proofs_ = !by_squares_ && first_violated_ < face;
  return End::solved;
}

}  // namespace l1qp::L1QP_PRECISION
