#include "preprocess/presolver.hpp"

#include "model/constraints.hpp"

namespace l1qp::L1QP_PRECISION {

void Presolver::begin(const Model& model, bool applies_rules) {
  given_ = &model;
  applies_rules_ = applies_rules;
  level_ = Level::none;
  has_singletons_ = false;
  finding_.reset();
}

void Presolver::forget_matrices() {
  squares_.forget_matrices();
  singletons_.forget_matrices();
  scaled_for_ = Level::none;
}

Presolver::Finding Presolver::prepare(Level level, const Options& options, Monitor& monitor) {
  monitor.deadline.poll();
  if (level != level_) {
    const ScopedTimer timer(monitor, &Times::preprocess);
    if (!std::exchange(has_singletons_, true)) remove_singletons(options, monitor);
    if (level == Level::full && !finding_) finding_ = simplify(options, monitor);
    if (level == Level::full && finding_ != Finding::ready) return *finding_;
    if (level >= Level::scaled) scale(level, options, monitor);
    level_ = level;
  }
  monitor.report_through(this);
  if (level != Level::singletons && monitor.wants(Listener::Topic::scales))
    monitor.log_vector("scales of the variables and rows kept", model().scale);
  return Finding::ready;
}

void Presolver::remove_singletons(const Options& options, Monitor& monitor) {
  squares_.apply(*given_);
  const Model& lifted = squares_.model();
  // Fewer than a tenth of the terms save less time than the interior steps lose by their weights.
  constexpr int least_share = 10;
  const int least = options.presolve == Presolving::automatic ? (lifted.terms() + least_share - 1) / least_share : 0;
  singletons_.apply(lifted, applies_rules_ ? least : std::numeric_limits<int>::max());
  monitor.counts.presolved_terms = std::max<std::int64_t>(monitor.counts.presolved_terms, singletons_.count());
}

Presolver::Finding Presolver::simplify(const Options& options, Monitor& monitor) {
  const Model& whole = singletons_.model();
  if (!Simplification::suits(whole)) return Finding::pointless;
  auto simplified = std::make_unique<const Simplification>(whole, monitor.deadline);
  if (simplified->conflict() == Simplification::Conflict::clear) return Finding::conflict;
  if (simplified->conflict() != Simplification::Conflict::none) return Finding::pointless;
  // The next solve can take up the factors only of the whole model, so a few terms are not worth removing. Nor are
  // those whose substitution only moves entries about, as on a grid.
  constexpr int least_share = 30;
  const Eigen::Index saved = whole.A.nonZeros() - simplified->model().A.nonZeros();
  const bool pays = least_share * simplified->count() >= whole.terms() && least_share * saved >= whole.A.nonZeros();
  if (!pays && options.presolve != Presolving::always) return Finding::pointless;
  monitor.counts.presolved_terms =
      std::max<std::int64_t>(monitor.counts.presolved_terms, singletons_.count() + simplified->count());
  simplification_ = std::move(simplified);
  return Finding::ready;
}

/// The last solve's scaled model is kept, with new vectors, if the same terms are removed and the factors still suit.
void Presolver::scale(Level level, const Options& options, Monitor& monitor) {
  monitor.consult(&ScaleOptions::option);
  if (options.scale.option > 0) monitor.consult(&ScaleOptions::tolerance);
  if (level == Level::scaled && scaled_for_ == Level::scaled && scaled_->reduction.refit(singletons_.model())) {
    scaled_->equations.forget_limits();
    scaled_->reduction.reduce_vectors(scaled_->model);
    if (scaled_->scaling.scale_vectors(scaled_->model)) return;
  }
  ++version_;
  scaled_for_ = Level::none;  // in case memory runs out
  if (level != Level::full) simplification_.reset();
  scaled_.emplace(level == Level::full ? simplification_->model() : singletons_.model(), options.scale);
  scaled_for_ = level;
}

bool Presolver::take_back_missed_equations(const Outcome& outcome, const Accuracy& accuracy) {
  // The grade will go by the given model's units.
  const auto allowed = [&](int term, Real magnitude) {
    const Real scale = scaled_->model.scale[term];
    return scale * accuracy.allowed_miss(squares_.model(), scaled_->reduction.original_term(term), magnitude / scale);
  };
  return scaled_->equations.take_back_missed(scaled_->model, outcome.iterate.x, outcome.ray, allowed);
}

const Model& Presolver::model() const {
  return level_ == Level::none ? *given_ : level_ == Level::singletons ? singletons_.model() : scaled_->model;
}

Iterate Presolver::reduce(Iterate iterate) const {
  if (level_ == Level::none) return iterate;
  Iterate reduced = singletons_.reduce(squares_.reduce(std::move(iterate)));
  if (level_ >= Level::scaled) reduced = scaled_->scaling.scale(scaled_->reduction.reduce(reduced));
  if (level_ == Level::full) return {reduced.x, Vector::Zero(model().terms()), {}};
  return reduced;
}

Iterate Presolver::restore(Iterate iterate) const {
  if (iterate.u.size() < iterate.x.size()) {
    if (level_ >= Level::scaled) iterate.x = scaled_->reduction.restore_point(scaled_->scaling.unscale_ray(iterate.x));
    iterate.u.setZero(level_ == Level::none ? given_->terms() : singletons_.model().terms());
  } else if (level_ >= Level::scaled) {
    iterate = scaled_->reduction.restore(scaled_->scaling.unscale(std::move(iterate)));
  }
  if (level_ == Level::full) iterate = simplification_->restore(std::move(iterate));
  return level_ == Level::none ? std::move(iterate) : squares_.restore(singletons_.restore(std::move(iterate)));
}

Constraint Presolver::restore(Constraint constraint) const {
  if (level_ >= Level::scaled) {
    const int term = scaled_->reduction.original_term(term_of(constraint, model().n()));
    constraint = constraint_of(term, constraint.side, squares_.model().n());
  }
  if (level_ == Level::full) constraint = simplification_->restore(constraint);
  return level_ == Level::none ? constraint : squares_.restore(singletons_.restore(constraint));
}

void Presolver::restore(Outcome& outcome) const {
  outcome.iterate = restore(std::move(outcome.iterate));
  if (outcome.ray.size() == 0) return;
  assert(level_ == Level::scaled);
  outcome.ray = singletons_.restore_ray(scaled_->reduction.restore_ray(scaled_->scaling.unscale_ray(outcome.ray)));
  outcome.ray.conservativeResize(given_->n());
}

}  // namespace l1qp::L1QP_PRECISION
