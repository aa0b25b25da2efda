#include "two_phase/sparse/sparse_method.hpp"

#include "model/constraints.hpp"
#include "precond/curvature.hpp"
#include "two_phase/sparse/partition.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Basic terms that move this many times as far as the superbasic ones cost the reduced gradient too many digits.
constexpr Real tolerable_growth = 1 / digits(2);

class SparseMethod {
 public:
  SparseMethod(const Model& model, bool is_convex, const Options& options, Monitor& monitor)
      : model_(model),
        is_convex_(is_convex),
        options_(options),
        monitor_(monitor),
        phases_(model, options, monitor),
        terms_(phases_.terms),
        partition_(model, is_convex, phases_, options, monitor),
        basis_(partition_.basis()),
        pricing_(partition_.pricing()),
        superbasics_(partition_.superbasics()),
        edge_(model.terms()) {}

  void start(const Iterate& start) { partition_.start(start); }

  void minimize(Outcome& outcome) {
    try {
      phases_.update();
      partition_.begin_phase();
      if (phases_.is_at_start()) report(0, 0);
      outcome.end = iterate_to_end();
      if (outcome.end == End::ray) outcome.ray = edge_.values.head(model_.n());
      if (outcome.end == End::solved) outcome.minimizer = classify();
    } catch (const NegativeCurvature&) {
      throw OutOfBudget(Status::unsupported,
                        "the objective is not convex; use the method penalty or two-phase-dense, which take any H");
    }
  }

  [[nodiscard]] Iterate iterate() const {
    Iterate iterate = phases_.iterate();
    iterate.superbasics = superbasics_.terms();
    return iterate;
  }

 private:
  End iterate_to_end() {
    while (true) {
      if (basis_.wants_factorization()) partition_.refactorize();
      if (phases_.expand.is_spent()) reset();
      if (phases_.update()) {
        partition_.begin_phase();
        idle_steps_ = 0;
      }

      if (const std::optional<Vector> ray = superbasics_.size() > 0 ? phases_.ray_of_zigzag() : std::nullopt) {
        edge_.values.head(model_.n()) = *ray;
        return End::ray;
      }

      const int best = superbasics_.is_definite() ? pricing_.best() : -1;
      if (!is_stationary(best)) {
        if (!descend() && ends()) return End::ray;
      } else if (best >= 0) {
        if (!release(best) && ends()) return End::ray;
      } else if (ends()) {
        return phases_.is_first() ? End::conflict : End::solved;
      }
    }
  }

  [[nodiscard]] int most_idle_steps() const { return superbasics_.is_exact() ? 3 : 2 * superbasics_.size() + 20; }

  void forgive(int term, Real excess) {
    phases_.tolerances.forgive_multiplier(term, std::max(excess, phases_.tolerances.dual()[term]));
    pricing_.rescore(term);
  }

  /// Without an exact factor, the superbasic terms are not worth optimising while a nonbasic one promises far more.
  [[nodiscard]] bool is_stationary(int best) const {
    if (!superbasics_.is_definite()) return false;
    if (idle_steps_ >= most_idle_steps()) return true;
    const Real subspace_tolerance = superbasics_.is_exact() ? Real(1e-3) : Real(0.3);
    const Real rough = best >= 0 && !came_back_ ? subspace_tolerance * std::abs(pricing_.excess(best)) : 0;
    return std::ranges::all_of(superbasics_.terms(), [&](int term) {
      return std::abs(pricing_.excess(term)) <= std::max(phases_.tolerances.dual()[term] / 10, rough);
    });
  }

  /// Lets a nonbasic term go. Where its edge has no curvature that is a step of the simplex method; otherwise the term
  /// becomes superbasic. Returns false if the objective falls for ever.
  bool release(int term) {
    const Real sign = pricing_.excess(term) < 0 ? 1 : -1;
    basis_.find_edge(term, sign, edge_);
    // The multiplier has been through many updates, so it is measured again along the edge.
    Real slope = 0;
    for (const int moved : edge_.terms)
      slope += (partition_.costs()[moved] - (moved == term ? 0 : terms_.share(moved))) * edge_.values[moved];
    phases_.multipliers[term] = sign * slope;
    pricing_.rescore(term);
    if (!(sign * pricing_.excess(term) < -phases_.tolerances.dual()[term])) return true;
    // What full steps leave of the reduced gradient is rounding error, and so is a multiplier that is hardly larger.
    const Real excess = std::abs(pricing_.excess(term));
    if (idle_steps_ >= most_idle_steps() && excess <= 10 * max_abs(superbasics_.reduced_gradient())) {
      forgive(term, excess);
      return true;
    }

    phases_.news.left = constraint_of(term, side_of(terms_.state(term)), model_.n());
    phases_.news.null_space.multiplier = phases_.multipliers[term];
    if (phases_.has_curvature()) superbasics_.measure(edge_, curved_);
    if (!phases_.has_curvature() || max_abs(curved_) == 0) return follow_edge(term, sign);
    if (superbasics_.size() >= options_.two_phase.max_degrees_of_freedom) throw OutOfBudget(Status::freedom_limit);
    terms_.set_state(term, terms_.state_after_move(term, sign));
    superbasics_.add(term, edge_, curved_);
    pricing_.rescore(term);
    idle_steps_ = 0;
    released_ = term;
    return descend();
  }

  [[nodiscard]] Motion motion(Real slope, Real curvature) {
    size_ = 0;
    for (const int term : edge_.terms) size_ = std::max(size_, std::abs(edge_.values[term]));
    return {edge_.values, attainable(options_.sparse.pivot_tolerance, noise::direction) * size_, slope, curvature,
            edge_.terms};
  }

  bool follow_edge(int term, Real sign) {
    constexpr Real poor_pivot_share = digits(7);
    const Real excess = std::abs(pricing_.excess(term));
    const State before = terms_.state(term);
    terms_.set_state(term, terms_.state_after_move(term, sign));
    const Motion along = motion(-excess, 0);
    const Step& step = phases_.expand.step(along);
    const int leaving = step.entering ? step.entering->term : -1;
    const bool is_poor = leaving >= 0 && leaving != term && std::abs(edge_.values[leaving]) < poor_pivot_share * size_;
    if (leaving < 0 || is_poor) {
      const State moved = terms_.state(term);
      terms_.set_state(term, before);
      if (!is_on_limit(before)) terms_.hold(term);
      if (leaving < 0) return doubt_ray(term, excess);
      if (pricing_.postpone(term)) return true;
      terms_.set_state(term, moved);
    }

    phases_.begin_iteration();
    partition_.note_passed(step, term);
    phases_.take(step, along, size_);
    if (leaving != term) partition_.exchange(term, leaving, edge_);
    end_iteration(step, term);
    report(step.length, length(step.passed));
    return true;
  }

  void end_iteration(const Step& step, int released) {
    if (step.entering) {
      terms_.set_state(step.entering->term, terms_.state_on(step.entering->term, step.entering->side));
      pricing_.rescore(step.entering->term);
      phases_.news.joined = constraint_of(step.entering->term, step.entering->side, model_.n());
    }
    idle_steps_ = step.entering || !step.passed.empty() ? 0 : idle_steps_ + 1;
    if (phases_.guard_against_stalling(released)) partition_.compute_multipliers(false);
    if (phases_.is_check_due() &&
        max_abs(basis_.residuals(phases_.values)) > noise::update * (1 + max_abs(phases_.values))) {
      partition_.refactorize();
    }
  }

  void report(Real step, int breakpoints) {
    if (phases_.wants_report()) {
      superbasics_.describe(phases_.news);
      phases_.news.working_terms = model_.n() - superbasics_.size();
      phases_.news.schur_size = basis_.updates();
      phases_.news.null_space.segment = pricing_.segment() + 1;
      phases_.news.null_space.gradient_norm = superbasics_.reduced_gradient().norm();
    }
    phases_.report(step, breakpoints, [&] { return iterate(); });
  }

  /// No limit ends edge_. Returns false if it is a ray; otherwise what proposed it was rounding error.
  bool doubt_ray(int term, Real excess) {
    if (phases_.is_ray(edge_.values.head(model_.n()))) return false;
    if (basis_.updates() > 0) {
      partition_.refactorize();
    } else {
      forgive(term, excess);
    }
    return true;
  }

  /// A step of the superbasic terms. Returns false if the objective falls for ever.
  bool descend() {
    const Vector gradient = superbasics_.reduced_gradient();
    const Vector p = superbasics_.direction(gradient, idle_steps_);
    basis_.find_motion(superbasics_.terms(), p, edge_);
    const Real curvature = superbasics_.measure(edge_, curved_);
    const Motion along = motion(gradient.dot(p), curvature);
    const Step& step = phases_.expand.step(along);
    const bool may_be_ray = step.length == infinity || (!step.entering && !superbasics_.is_definite());
    if (may_be_ray && phases_.is_ray(edge_.values.head(model_.n()))) return false;
    if (step.length == infinity || !(along.slope < 0)) {
      hold_flat_term(p);
      return true;
    }

    phases_.begin_iteration();

    growth_ = size_ / max_abs(p);
    phases_.take(step, along, size_);
    superbasics_.learn(gradient, p, curved_, curvature, step.entering.has_value());
    if (step.entering) partition_.make_nonbasic(step.entering->term, edge_);
    came_back_ = step.entering && step.entering->term == released_;
    end_iteration(step, std::exchange(released_, -1));
    superbasics_.review();
    partition_.compute_multipliers(false);
    report(step.length, length(step.passed));
    const bool can_afford = monitor_.iterations() > basis_chosen_at_ + superbasics_.size() + 20;
    if (growth_ > 100 * tolerable_growth && can_afford) choose_basis();
    return true;
  }

  /// The direction neither descends nor ends, so one of the terms that move along it adds nothing.
  void hold_flat_term(const Vector& p) {
    Eigen::Index k = p.size() - 1;
    if (superbasics_.is_definite()) p.cwiseAbs().maxCoeff(&k);
    const int term = superbasics_.terms()[k];
    superbasics_.remove(term);
    terms_.hold(term);
    forgive(term, std::abs(pricing_.excess(term)));
  }

  void choose_basis() {
    partition_.choose_basis();
    growth_ = 0;
    idle_steps_ = 0;
    basis_chosen_at_ = monitor_.iterations();
  }

  void reset() {
    partition_.reset();
    idle_steps_ = 0;
  }

  bool ends() {
    if (phases_.end_stands()) return true;
    if (growth_ > tolerable_growth) {
      choose_basis();
    } else {
      partition_.renew_factors();
    }
    reset();
    return false;
  }

  /// The steps met no negative curvature, but those not taken might have.
  [[nodiscard]] std::optional<Minimizer> classify() const {
    Flags is_pressed(model_.terms());
    bool has_idle = false;
    for (int term = 0; term < model_.terms(); ++term) {
      is_pressed[term] = static_cast<char>(terms_.is_member(term) && !phases_.is_idle(term));
      has_idle = has_idle || (terms_.is_member(term) && is_pressed[term] == 0);
    }
    if (!is_convex_ && negative_curvature(model_.H, model_.A, is_pressed, negative_curvature_share,
                                          options_.max_factor_entries, monitor_.deadline)) {
      throw NegativeCurvature();
    }
    if (has_idle) return Minimizer::weak;
    return superbasics_.is_exact() || superbasics_.size() == 0 ? std::optional(Minimizer::strong) : std::nullopt;
  }

  const Model& model_;
  bool is_convex_;
  const Options& options_;
  Monitor& monitor_;
  Phases phases_;
  Terms& terms_;
  Partition partition_;
  Basis& basis_;
  EdgePricing& pricing_;
  Superbasics& superbasics_;
  TermVector edge_;
  Vector curved_;
  Real size_ = 0;    // of edge_
  Real growth_ = 0;  // of the last direction, from its superbasic part to the whole
  std::int64_t basis_chosen_at_ = 0;
  int idle_steps_ = 0;
  bool came_back_ = false;  // the last term released did, since the others were too far from stationary
  int released_ = -1;       // the term that has just become superbasic
};

}  // namespace

Outcome solve_by_sparse_two_phase(const Model& model, bool is_convex, const Iterate& start, const Options& options,
                                  Monitor& monitor) {
  SparseMethod method(model, is_convex, options, monitor);
  return run_method(method, start, monitor);
}

}  // namespace l1qp::L1QP_PRECISION
