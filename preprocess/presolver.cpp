#include "preprocess/presolver.hpp"

#include "model/constraints.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

bool fits(const Iterate& iterate, const Model& model) {
  return iterate.x.size() == model.n() && iterate.u.size() == model.terms();
}

}  // namespace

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
  has_new_matrices_ = true;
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
  // What has not paid in one solve of a sequence will not in the next.
  const std::pair form(whole.A.nonZeros(), (whole.limit.lower.array() == whole.limit.upper.array()).count());
  if (!Simplification::suits(whole) || form == pointless_for_) return Finding::pointless;
  auto simplified = std::make_unique<const Simplification>(whole, monitor.deadline);
  if (simplified->conflict() == Simplification::Conflict::clear) return Finding::conflict;
  if (simplified->conflict() != Simplification::Conflict::none) return Finding::pointless;
  // The next solve can take up the factors only of the whole model, so a few terms are not worth removing. Nor are
  // those whose substitution only moves entries about, as on a grid.
  constexpr int least_share = 30;
  const Eigen::Index saved = whole.A.nonZeros() - simplified->model().A.nonZeros();
  const bool pays = least_share * simplified->count() >= whole.terms() && least_share * saved >= whole.A.nonZeros();
  if (!pays && options.presolve != Presolving::always) {
    pointless_for_ = form;
    return Finding::pointless;
  }
  monitor.counts.presolved_terms =
      std::max<std::int64_t>(monitor.counts.presolved_terms, singletons_.count() + simplified->count());
  simplification_ = std::move(simplified);
  return Finding::ready;
}

/// The last solve's scaled model is kept if the same terms are removed, and the patterns and the factors still suit.
bool Presolver::refit(const Options& options) {
  auto& [reduction, model, scaling, equations] = *scaled_;
  if (!reduction.refit(singletons_.model())) return false;
  equations.forget_limits();
  const bool is_new = std::exchange(has_new_matrices_, false);
  if (is_new && !reduction.reduce_matrices(model)) return false;
  reduction.reduce_vectors(model);
  if (!is_new) return scaling.scale_vectors(model);
  equations.forget_matrices();
  scaling.renew(model, options.scale);
  ++version_;
  return true;
}

void Presolver::scale(Level level, const Options& options, Monitor& monitor) {
  monitor.consult(&ScaleOptions::option);
  if (options.scale.option > 0) monitor.consult(&ScaleOptions::tolerance);
  const bool was_scaled = std::exchange(scaled_for_, Level::none) == Level::scaled;  // in case memory runs out
  if (level == Level::scaled && was_scaled && refit(options)) {
    scaled_for_ = level;
    return;
  }
  has_new_matrices_ = false;
  ++version_;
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

Iterate& Presolver::spare_for(const Model& model) const {
  const bool is_second = fits(spares_[1], model) || (!fits(spares_[0], model) && spares_[0].x.size() > 0);
  return spares_.at(is_second ? 1 : 0);
}

void Presolver::lend_memory(Iterate& iterate) {
  if (!fits(iterate, model())) std::swap(iterate, spare_for(model()));
}

Iterate Presolver::reduce(const Iterate& iterate) const {
  Iterate whole;
  Iterate reduced;
  return reduce(iterate, whole, reduced);
}

const Iterate& Presolver::reduce(const Iterate& iterate, Iterate& whole, Iterate& reduced) const {
  if (level_ == Level::none) return iterate;
  squares_.is_on() ? squares_.reduce(iterate, whole) : static_cast<void>(whole = iterate);
  whole = singletons_.reduce(std::move(whole));
  if (level_ == Level::singletons) return whole;
  scaled_->reduction.reduce(whole, reduced);
  reduced = scaled_->scaling.scale(std::move(reduced));
  if (level_ == Level::full) {
    reduced.clear();
    reduced.u.setZero();
  }
  return reduced;
}

Iterate Presolver::restore(Iterate iterate) const {
  if (iterate.u.size() < iterate.x.size()) {
    if (level_ >= Level::scaled) scaled_->reduction.restore_point(scaled_->scaling.unscale_ray(iterate.x), iterate.x);
    iterate.u.setZero(level_ == Level::none ? given_->terms() : singletons_.model().terms());
  } else if (level_ >= Level::scaled) {
    iterate = scaled_->scaling.unscale(std::move(iterate));
    Iterate& whole = spare_for(singletons_.model());
    scaled_->reduction.restore(iterate, whole);
    std::swap(iterate, whole);
  }
  if (level_ == Level::full) iterate = simplification_->restore(std::move(iterate));
  if (level_ == Level::none) return iterate;
  iterate = singletons_.restore(std::move(iterate));
  if (!squares_.is_on()) return iterate;
  Iterate& own = spare_for(*given_);
  squares_.restore(iterate, own);
  std::swap(iterate, own);
  return iterate;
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
