#include "preprocess/singletons.hpp"

namespace l1qp::L1QP_PRECISION {

void Singletons::apply(const Model& original, int least) {
  original_ = &original;
  steps_.clear();
  if (original.m() == 0 || least > original.terms()) return;
  is_slack_.assign(original.n(), 0);
  count_entries();
  if (most_steps() < least) return;  // which spares a copy of the model
  turn_rows_into_bounds();
  const int before = count();
  turn_slacks_into_weights();
  // A row may have had only a slack beside its variable.
  if (count() > before) {
    count_entries();
    turn_rows_into_bounds();
  }
  if (count() < least) steps_.clear();
}

/// A slack may leave its row with one entry.
int Singletons::most_steps() const {
  auto most = static_cast<int>(std::ranges::count(entries_, 1));
  for (int j = 0; j < original_->n(); ++j) {
    if (original_->H.entries().innerVector(j).nonZeros() > 0) continue;
    int entries = 0;
    for (Entry entry(original_->A, j); entry && entries < 2; ++entry)
      entries += entries_[entry.row()] > 1 && !is_free(*original_, original_->n() + entry.index()) ? 1 : 0;
    most += entries < 2 ? 2 : 0;
  }
  return most;
}

/// To be called before a step is listed.
Model& Singletons::changed() {
  if (count() > 0) return *model_;
  if (!model_) return model_.emplace(*original_);
  if (std::exchange(is_stale_, false)) return *model_ = *original_;
  model_->copy_vectors(*original_);
  return *model_;
}

void Singletons::count_entries() {
  const int n = original_->n();
  entries_.assign(original_->m(), 0);
  last_column_.resize(original_->m());
  for (int j = 0; j < n; ++j) {
    for (Entry entry(original_->A, j); is_slack_[j] == 0 && entry; ++entry) {
      ++entries_[entry.row()];
      last_column_[entry.row()] = j;
    }
  }
}

void Singletons::turn_rows_into_bounds() {
  const int n = original_->n();
  for (int i = 0; i < length(entries_); ++i) {
    if (entries_[i] != 1 || is_free(model(), n + i)) continue;
    const auto pair = ParallelTerms::plan(model(), n + i, last_column_[i], original_->A.coeff(i, last_column_[i]));
    if (!pair) continue;
    pair->merge(changed());
    steps_.push(*pair);
  }
}

void Singletons::turn_slacks_into_weights() {
  const int n = original_->n();
  for (int j = 0; j < n; ++j) {
    if (!original_->H.is_explicit() || original_->H.entries().innerVector(j).nonZeros() > 0) continue;
    int entries = 0;
    std::pair<int, Real> last;
    for (Entry entry(original_->A, j); entry && entries < 2; ++entry) {
      if (is_free(model(), n + entry.index())) continue;
      ++entries;
      last = {n + entry.index(), entry.value()};
    }
    if (entries == 1) turn_into_weight(last.first, j, last.second);
  }
}

void Singletons::turn_into_weight(int row, int column, Real entry) {
  const Model& now = model();
  const bool was_row_equality = now.is_equality(row);
  if (std::isinf(now.limit.lower[column]) == std::isinf(now.limit.upper[column])) return;
  const Side rest = std::isinf(now.limit.lower[column]) ? Side::upper : Side::lower;
  const Side relaxed = times(entry, rest);
  const Real bound = now.limit[rest][column];
  const Real cost = now.g[column];
  const Real weight = inward(rest) * cost / std::abs(entry);
  if (weight < 0 || now.weight[rest][column] < infinity || now.weight[relaxed][row] < infinity) return;

  Model& model = changed();
  for (const Side side : both_sides) {
    model.limit[side][row] -= entry * bound;
    set_side(model, column, side, 0);
  }
  steps_.push(PostsolveStack::SlackAsWeight{row, column, entry, was_row_equality, rest, relaxed, bound,
                                            model.limit[relaxed][row], cost});
  if (weight == 0) drop_side(model, row, relaxed);
  if (std::isfinite(model.limit[relaxed][row])) model.weight[relaxed][row] = weight;
  model.f += std::exchange(model.g[column], 0) * bound;
  is_slack_[column] = 1;
}

Iterate Singletons::reduce(Iterate iterate) const {
  steps_.reduce(iterate);
  return iterate;
}

Iterate Singletons::restore(Iterate iterate) const {
  steps_.restore(*original_, iterate);
  return iterate;
}

Constraint Singletons::restore(Constraint constraint) const { return steps_.restore(constraint, original_->n()); }

Vector Singletons::restore_ray(Vector ray) const {
  steps_.restore_ray(*original_, ray);
  return ray;
}

}  // namespace l1qp::L1QP_PRECISION
