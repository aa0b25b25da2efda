#include "sensitivity/stage_equations.hpp"

#include "linalg/back_ends.hpp"
#include "linalg/products.hpp"
#include "support/magnitudes.hpp"

namespace l1qp {

StageEquations::StageEquations(const Model& model, bool has_objective, bool is_convex, std::vector<State> states,
                               Vector stiffness)
    : given_(model),
      has_objective_(has_objective),
      pivots_(!is_convex || !has_objective || model.H.is_zero()),
      states_(std::move(states)),
      stiffness_(std::move(stiffness)),
      unit_(Vector::Ones(model.terms())) {}

/// Threshold pivoting compares entries, so it needs them all near 1.
void StageEquations::equilibrate() {
  const int n = given_.n();
  unit_ = given_.units().balance;
  Model& scaled = scaled_.emplace();
  scaled.g.setZero(n);
  scaled.A = given_.A;
  scale_entries(scaled.A, unit_.tail(given_.m()).array().inverse(), unit_.head(n));
  scaled.H = has_objective_ ? given_.H : Hessian(SparseMatrix(n, n));
  if (stiffness_.size() > 0) stiffness_.array() *= unit_.array().square();
  Magnitudes curvatures;
  for (int j = 0; has_objective_ && j < n; ++j) curvatures.add(std::pow(given_.units().roots()[j] * unit_[j], 2));
  for (const Real one : stiffness_) curvatures.add(one);
  if (!curvatures.empty()) cost_ = curvatures.quantile(0.5);
  scaled.H.scale(unit_.head(n), 1 / cost_);
  stiffness_ /= cost_;
}

std::optional<SolutionChange> StageEquations::solve(const Vector& force, const Vector& target, const Options& options) {
  if (pivots_ && !scaled_) equilibrate();
  const Model& model = scaled_ ? *scaled_ : given_;
  if (!factors_) factors_.emplace(model, pivots_, false, stiffness_);
  const Vector none = Vector::Zero(model.terms());
  const Vector slopes = force.cwiseProduct(unit_.head(model.n())) / cost_;
  const Sides targets{target.cwiseQuotient(unit_), none};
  const Sides no_weights{none, none};
  Monitor monitor(options);
  if (const auto found = factors_->respond(model, states_, {&slopes, &targets, &no_weights}, options, monitor))
    return SolutionChange{found->dx.cwiseProduct(unit_.head(model.n())), cost_ * found->du.cwiseQuotient(unit_)};
  // Factors without pivoting are the cheaper, but only those with it can tell a poor condition from no solution.
  if (std::exchange(pivots_, true)) return std::nullopt;
  factors_.reset();
  return solve(force, target, options);
}

std::optional<SolutionChange> StageEquations::solve_holding(const Vector& force, const Vector& target,
                                                            const Options& options) {
  if (!holding_) {
    if (auto found = solve(force, target, options); found || !given_.H.is_explicit()) return found;
    const Model& model = scaled_.value();
    std::vector<int> nodes;
    for (int term = 0; term < model.terms(); ++term) {
      const bool is_spring = stiffness_.size() > 0 && stiffness_[term] > 0;
      if (is_on_limit(states_[term]) != (term < model.n()) && !(is_spring && term < model.n())) nodes.push_back(term);
    }
    const SparseMatrix lower = kkt_lower(model.H.entries(), 1, model.A, nodes);
    const KktShape shape{.variables = static_cast<int>(std::ranges::lower_bound(nodes, model.n()) - nodes.begin()),
                         .is_convex = false};
    std::vector<State> states = states_;
    for (const int node : make_pivoted_factorization(lower, shape)->factorize(lower, Deadline()).null) {
      if (nodes[node] < model.n()) states[nodes[node]] = State::lower;
    }
    Vector stiffness = cost_ * stiffness_;
    if (stiffness.size() > 0) stiffness.array() /= unit_.array().square();
    holding_ = std::make_unique<StageEquations>(given_, has_objective_, false, std::move(states), std::move(stiffness));
  }
  std::optional<SolutionChange> found = holding_->solve(force, target, options);
  for (int j = 0; found && j < given_.n(); ++j) {
    if (holding_->states_[j] != states_[j]) found->du[j] = 0;
  }
  return found;
}

}  // namespace l1qp
