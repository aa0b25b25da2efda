#include "relaxation/crossed_limits.hpp"

#include "model/constraints.hpp"
#include "model/update.hpp"
#include "model/validate.hpp"

namespace l1qp {
namespace {

/// A row for each of these upper sides.
Rows rows_for(const Problem& problem, const std::vector<Constraint>& sides, Real bound_factor) {
  const int count = length(sides);
  const SparseMatrix by_rows = problem.A.transpose();
  Rows rows{.A = SparseMatrix(count, problem.columns()), .cu = Vector(count)};
  rows.weights.upper.resize(count);
  rows.priorities.upper.resize(count);
  if (has_square_weights(problem)) rows.square_weights.upper.resize(count);
  std::vector<Triplet> entries;
  for (int k = 0; k < count; ++k) {
    const Constraint& side = sides[k];
    const bool is_row = side.kind == Constraint::Kind::row;
    if (is_row) {
      for (Entry entry(by_rows, side.index); entry; ++entry) entries.emplace_back(k, entry.row(), entry.value());
    } else {
      entries.emplace_back(k, side.index, 1);
    }
    const Vector& weights = (is_row ? problem.row_weights : problem.bound_weights).upper;
    rows.cu[k] = limit_of(problem, side);
    Real& weight = rows.weights.upper[k] = weights.size() > 0 ? weights[side.index] : 1;
    if (!is_row && weight > 0 && weight < infinity) weight *= bound_factor;
    rows.priorities.upper[k] = priority_of(problem, side);
    if (rows.square_weights.upper.size() > 0) rows.square_weights.upper[k] = square_weight_of(problem, side);
    rows.names.push_back(name_of(problem, side));
  }
  rows.A.setFromTriplets(entries.begin(), entries.end());
  return rows;
}

template <class Rename>
void rename_constraints(Result& result, Rename rename) {
  if (!result.relaxation) return;
  for (Constraint& one : result.relaxation->broken) one = rename(one);
  for (std::vector<Multiplier>& proof : result.relaxation->proofs) {
    for (Multiplier& entry : proof) entry.constraint = rename(entry.constraint);
  }
}

Real& entry_of(const Constraint& constraint, Vector& y, Vector& z) {
  return (constraint.kind == Constraint::Kind::row ? y : z)[constraint.index];
}

}  // namespace

SplitProblem::SplitProblem(const Problem& problem, Mode mode, ByKind rho)
    : given_(problem), split_(problem), rows_(problem.rows()) {
  const Sides limits = limits_of(problem);
  for (int term = 0; term < length(limits.lower); ++term) {
    if (limits.lower[term] > limits.upper[term]) moved_.push_back(constraint_of(term, Side::upper, problem.columns()));
  }
  std::ranges::sort(moved_);
  if (moved_.empty()) return;
  for (const Constraint& side : moved_) set_limit(split_, side, infinity);
  if (rows_ == 0) split_.A.resize(0, problem.columns());
  // A bound that becomes a row must still cost what a bound does.
  const auto is_bound = [](const Constraint& one) { return one.kind == Constraint::Kind::bound; };
  if (mode == Mode::l1 && rho.g == 0 && std::ranges::any_of(moved_, is_bound))
    throw InputError("crossed bounds need a rho_g above 0 in mode l1");
  const Real bound_factor = mode == Mode::qp ? 1 : mode == Mode::l1 ? rho.b / rho.g : infinity;
  Update update{.add_rows = rows_for(problem, moved_, bound_factor)};
  split_ = updated(std::move(split_), update, {});
}

Constraint SplitProblem::joined(Constraint constraint) const {
  if (constraint.kind == Constraint::Kind::row && constraint.index >= rows_) return moved_[constraint.index - rows_];
  // A multiplier of either sign may stand at what is left of a crossed term.
  if (std::ranges::binary_search(moved_, constraint)) constraint.side = Side::lower;
  return constraint;
}

Constraint SplitProblem::split(Constraint constraint) const {
  const auto found = std::ranges::lower_bound(moved_, constraint);
  if (found == moved_.end() || *found != constraint) return constraint;
  return {Constraint::Kind::row, rows_ + static_cast<int>(found - moved_.begin()), Side::upper};
}

Result SplitProblem::joined(Result result) const {
  std::optional<Certificate>& proof = result.certificate;
  for (int k = 0; k < length(moved_); ++k) {
    const Constraint& side = moved_[k];
    const int row = rows_ + k;
    result.crossings.push_back({side, result.y[row], proof ? proof->y[row] : 0});
    entry_of(side, result.y, result.z) += result.y[row];
    if (proof) entry_of(side, proof->y, proof->z) += proof->y[row];

    const bool is_row = side.kind == Constraint::Kind::row;
    State& state = (is_row ? result.row_state : result.column_state)[side.index];
    if (result.row_state[row] != State::above) continue;
    --result.violated_rows;
    if (state != State::below) ++(is_row ? result.violated_rows : result.violated_bounds);
    if (state != State::below) state = State::above;
    if (is_row) continue;
    const Real excess = result.c[row] - split_.cu[row];
    const auto counted = [&](const Vector& weights, int index) {
      return excess * (weights.size() > 0 && weights[index] < infinity ? weights[index] : 1);
    };
    result.violation.g = std::max(result.violation.g - counted(split_.row_weights.upper, row), 0.0);
    result.violation.b += counted(given_.bound_weights.upper, side.index);
  }
  for (Vector* by_rows : {&result.y, &result.c}) by_rows->conservativeResize(rows_);
  if (proof) proof->y.conservativeResize(rows_);
  result.row_state.resize(rows_);
  std::erase_if(result.superbasics,
                [&](const Constraint& one) { return one.kind == Constraint::Kind::row && one.index >= rows_; });
  rename_constraints(result, [&](const Constraint& one) { return joined(one); });
  return result;
}

Result SplitProblem::split(Result result) const {
  std::optional<Certificate>& proof = result.certificate;
  result.y = stack(result.y, Vector::Zero(length(moved_)));
  if (proof) proof->y = stack(proof->y, Vector::Zero(length(moved_)));
  for (const auto& [side, multiplier, certificate] : std::exchange(result.crossings, {})) {
    const int row = split(side).index;
    if (split(side) == side) throw InputError("the result takes limits for crossed that are not");
    entry_of(side, result.y, result.z) -= result.y[row] = multiplier;
    if (proof) entry_of(side, proof->y, proof->z) -= proof->y[row] = certificate;
  }
  rename_constraints(result, [&](const Constraint& one) { return split(one); });
  return result;
}

Result solve_crossed(const Problem& problem, const Options& options, MakeSubsolver make) {
  const SplitProblem split(problem, options.mode, fixed_rho(options));
  Options watched = options;
  if (options.on_progress) {
    watched.on_progress = [&](Iteration iteration) {
      for (std::optional<Constraint>* change : {&iteration.joined, &iteration.left}) {
        if (*change) *change = split.joined(**change);
      }
      iteration.estimate = [&, whole = iteration.estimate] {
        Estimate estimate = whole();
        for (Vector* by_rows : {&estimate.y, &estimate.c}) by_rows->conservativeResize(problem.rows());
        if (!estimate.row_state.empty()) estimate.row_state.resize(problem.rows());
        return estimate;
      };
      options.on_progress(iteration);
    };
  }
  return split.joined(make(split.problem(), watched)->solve());
}

Options admitting_crossed_limits(Options options, const Problem& problem) {
  if (options.crossed_bounds == CrossedBounds::automatic && has_crossed_limits(problem))
    options.crossed_bounds = CrossedBounds::conflict;
  return options;
}

}  // namespace l1qp
