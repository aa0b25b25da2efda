#include "preprocess/shrinking_model.hpp"

#include "model/residuals.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

Real difference(Real from, Real taken) {
  return std::abs(from - taken) <= noise::sum * std::abs(taken) ? 0 : from - taken;
}

}  // namespace

ShrinkingModel::ShrinkingModel(const SparseMatrix& A, Model& model, PostsolveStack& steps)
    : model_(model),
      steps_(steps),
      matrix_(A),
      has_left_(A.rows() + A.cols()),
      has_changed_(has_left_.size(), 1),
      is_stale_(A.rows(), 1),
      activities_(A.rows()),
      magnitude_(Vector::Zero(terms())) {}

void ShrinkingModel::touch(int term) {
  has_changed_[term] = 1;
  if (term >= model_.n()) is_stale_[term - model_.n()] = 1;
}

void ShrinkingModel::touch_crossing(int term) {
  touch(term);
  matrix_.for_each(term, [&](int other, Real) { touch(other); });
}

const ShrinkingModel::Activity& ShrinkingModel::activity(int row) {
  Activity& range = activities_[row - model_.n()];
  if (std::exchange(is_stale_[row - model_.n()], 0) == 0) return range;
  range = {};
  matrix_.for_each(row, [&](int j, Real value) {
    std::array parts{value * hard_limit(j, Side::lower), value * hard_limit(j, Side::upper)};
    if (value < 0) std::swap(parts[0], parts[1]);
    for (std::size_t side = 0; side < 2; ++side) {
      const bool is_finite = std::isfinite(parts[side]);
      range.sum[side] += is_finite ? parts[side] : 0;
      range.unbounded[side] += is_finite ? 0 : 1;
    }
    const Real nearer = std::min(std::abs(parts[0]), std::abs(parts[1]));
    range.magnitude += (nearer < infinity ? nearer : 0) + std::abs(value) * magnitude_[j];
    range.largest_entry = std::max(range.largest_entry, std::abs(value));
  });
  return range;
}

void ShrinkingModel::drop_side(int term, Side side) {
  own::drop_side(model_, term, side);
  touch_crossing(term);
}

void ShrinkingModel::remove_row(int row) {
  for (const Side side : both_sides) own::drop_side(model_, row, side);
  touch_crossing(row);
  matrix_.clear(row);
  has_left_[row] = 1;
  ++removed_;
}

void ShrinkingModel::remove_column(int column) {
  for (const Side side : both_sides) set_side(model_, column, side, 0);
  model_.g[column] = 0;
  touch_crossing(column);
  matrix_.clear(column);
  has_left_[column] = 1;
  ++removed_;
}

void ShrinkingModel::shift_limits(int row, Real amount, Real size) {
  for (const Side side : both_sides) model_.limit[side][row] = difference(model_.limit[side][row], amount);
  magnitude_[row] += size;
}

void ShrinkingModel::tighten(int term, Side side) {
  if (!model_.is_equality(term)) steps_.push(PostsolveStack::Tightened{term, side});
  const Real limit = model_.limit[side][term];
  for (const Side either : both_sides) set_side(model_, term, either, limit);
  term < model_.n() ? remove_fixed(term) : touch_crossing(term);
}

void ShrinkingModel::remove_fixed(int column) {
  const Real value = model_.limit.lower[column];
  steps_.push(PostsolveStack::Fixed{column, value, model_.g[column], steps_.save(matrix_, column)});
  const Real size = std::abs(value) + magnitude_[column];
  matrix_.for_each(column, [&](int row, Real entry) { shift_limits(row, entry * value, std::abs(entry) * size); });
  model_.f += model_.g[column] * value;
  for (Entry entry(model_.H.entries(), column); entry; ++entry) {
    if (entry.index() == column) model_.f += entry.value() * value * value / 2;
    if (!has_left(entry.index())) model_.g[entry.index()] += entry.value() * value;
  }
  remove_column(column);
}

void ShrinkingModel::force(int row, Side side) {
  const PostsolveStack::Saved entries = steps_.save(matrix_, row);
  steps_.push(PostsolveStack::Forcing{row, side, model_.is_equality(row), entries});
  remove_row(row);
  for (std::size_t k = 0; k < entries.size; ++k) {
    const auto [j, value] = steps_.line(entries)[k];  // a copy, since each step saves more lines
    tighten(j, times(-value, side));
  }
}

bool ShrinkingModel::merge(int row, int kept, Real factor) {
  const Real size = magnitude_[row] / std::abs(factor);
  const Real nearest = std::min(std::abs(model_.limit.lower[kept]), std::abs(model_.limit.upper[kept]));
  const Real rounding = noise::sum * (size + magnitude_[kept] + (nearest < infinity ? nearest : 0));
  const std::optional<ParallelTerms> pair = ParallelTerms::plan(model_, row, kept, factor, rounding);
  if (!pair) return false;
  pair->merge(model_);
  steps_.push(*pair);
  remove_row(row);
  if (pair->gives[0] || pair->gives[1]) {
    magnitude_[kept] = std::max(magnitude_[kept], size);
    touch_crossing(kept);
  }
  if (kept < model_.n() && model_.is_hard_equality(kept)) remove_fixed(kept);
  return true;
}

void ShrinkingModel::merge(const ParallelColumns& pair) {
  steps_.push(pair);
  for (const Side side : both_sides) set_side(model_, pair.kept, side, pair.merged_bound(side));
  magnitude_[pair.kept] += std::abs(pair.factor) * magnitude_[pair.column];
  touch(pair.kept);
  remove_column(pair.column);
}

void ShrinkingModel::turn_into_weights(const SharedSlack& slack) {
  model_.f += slack.cost * slack.rest;
  remove_column(slack.column);
  steps_.push(PostsolveStack::SharedSlackAsWeights{slack, steps_.save(matrix_, slack.rows[0].row)});
  remove_row(slack.rows[1].row);
  const int kept = slack.rows[0].row;
  for (const SharedSlack::Row& row : slack.rows) {
    set_side(model_, kept, times(row.factor, row.side), row.merged_limit,
             std::abs(slack.cost * row.factor / row.entry));
  }
  magnitude_[kept] +=
      magnitude_[slack.rows[1].row] / std::abs(slack.rows[1].factor) + std::abs(slack.rows[0].entry * slack.rest);
  touch_crossing(kept);
}

bool ShrinkingModel::may_substitute(int row, int column, int most_created) const {
  const Real pivot = matrix_.value(matrix_.find(row, column));
  int created = 0;
  bool may = true;
  matrix_.for_each(column, [&](int other, Real entry) {
    if (!may || other == row) return;
    matrix_.for_each(row, [&](int j, Real value) {
      if (!may || j == column) return;
      const Real before = matrix_.value(matrix_.find(other, j));
      const Real after = std::abs(difference(before, entry / pivot * value));
      created += before == 0 ? 1 : 0;
      may = created <= most_created && (after == 0 || after > 10 * rounded_dependence * std::abs(before));
    });
  });
  return may;
}

void ShrinkingModel::substitute(int row, int column) {
  const int place = matrix_.find(row, column);
  const Real pivot = matrix_.value(place);
  matrix_.set(place, row, column, 0);
  const Real right_side = model_.limit.lower[row];
  const PostsolveStack::Substituted step{row,
                                         column,
                                         pivot,
                                         right_side,
                                         model_.g[column],
                                         {model_.limit.lower[column], model_.limit.upper[column]},
                                         steps_.save(matrix_, row),
                                         steps_.save(matrix_, column)};
  steps_.push(step);

  const Real size = magnitude_[row] + std::abs(right_side);
  for (const auto& [other, entry] : steps_.line(step.column_entries)) {
    const Real multiple = entry / pivot;
    shift_limits(other, multiple * right_side, std::abs(multiple) * size);
    for (const auto& [j, value] : steps_.line(step.row_entries)) {
      const int at = matrix_.find(other, j);
      matrix_.set(at, other, j, difference(matrix_.value(at), multiple * value));
    }
  }
  model_.f += step.cost / pivot * right_side;
  for (const auto& [j, value] : steps_.line(step.row_entries))
    model_.g[j] = difference(model_.g[j], step.cost / pivot * value);

  for (const Side side : both_sides) {
    const Real bound = model_.limit[side][column];
    const Real limit = std::isinf(bound) ? -pivot * bound : difference(right_side, pivot * bound);
    set_side(model_, row, times(-pivot, side), limit, model_.weight[side][column] / std::abs(pivot),
             model_.measure[side][column] / std::abs(pivot));
  }
  magnitude_[row] = size + std::abs(pivot) * magnitude_[column];
  touch_crossing(row);
  remove_column(column);
}

}  // namespace l1qp::L1QP_PRECISION
