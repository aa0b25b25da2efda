#include "preprocess/simplification.hpp"

#include "model/constraints.hpp"
#include "preprocess/shrinking_model.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A pivot is at least this share of the largest entry in its row, so that the postsolve magnifies no error by much.
constexpr Real least_pivot_share = digits(2);
/// A substitution may add so many entries to A, and may take so many operations.
constexpr int most_fill = 2;
constexpr int most_substitution_work = 200;
/// A longer row is not passed over anew for the sake of one of its variables.
constexpr int long_row = 50;
/// The rounds end once one removes less than this share of the terms, or all have made so many passes over A.
constexpr double least_gain = 0.005;
constexpr int most_presolve_passes = 200;

class Rules {
 public:
  Rules(ShrinkingModel& shrinking, const Deadline& deadline)
      : shrinking_(shrinking),
        model_(shrinking.model()),
        matrix_(shrinking.matrix()),
        deadline_(deadline),
        n_(model_.n()) {}

  /// Returns how many terms that has removed.
  int remove_idle_terms() {
    for (int term = 0; term < shrinking_.terms(); ++term) {
      if (term < n_ && model_.is_hard_equality(term)) shrinking_.remove_fixed(term);
      if (term >= n_ && is_free(model_, term)) shrinking_.remove_row(term);
    }
    return shrinking_.removed();
  }

  Simplification::Conflict apply(std::int64_t entries) {
    most_work_ = most_presolve_passes * entries;
    for (bool has_sought_duplicates = false; may_go_on();) {
      deadline_.poll();
      const int before = shrinking_.removed();
      for (int row = n_; row < shrinking_.terms() && may_go_on(); ++row) {
        if (shrinking_.take_change(row)) examine_row(row);
      }
      fix_dominated_variables();
      for (int j = 0; j < n_ && may_go_on(); ++j) {
        if (shrinking_.take_change(j) && is_linear(j) && !try_shared_slack(j)) try_substitution(j);
      }
      const auto has_gained = [&] { return shrinking_.removed() - before > least_gain * shrinking_.terms(); };
      if (!has_gained() && !std::exchange(has_sought_duplicates, true)) {
        merge_parallel_lines(n_, shrinking_.terms());
        merge_parallel_lines(0, n_);
      }
      if (!has_gained()) break;
    }
    // The last substitutions may have left rows that are empty or singletons.
    for (int row = n_; row < shrinking_.terms() && conflict_ == Simplification::Conflict::none; ++row) {
      if (!shrinking_.has_left(row) && matrix_.count(row) <= 1) examine_row(row);
    }
    return conflict_;
  }

 private:
  [[nodiscard]] bool may_go_on() const {
    return conflict_ == Simplification::Conflict::none && matrix_.work() < most_work_;
  }
  [[nodiscard]] bool is_linear(int j) const { return model_.H.entries().innerVector(j).nonZeros() == 0; }

  void examine_row(int row) {
    const ShrinkingModel::Activity range = shrinking_.activity(row);
    std::array<bool, 2> is_idle{};
    for (const Side side : both_sides) {
      const Real limit = model_.limit[side][row];
      is_idle.at(slot(side)) = std::isinf(limit);
      if (std::isinf(limit)) continue;
      const Real size = range.magnitude + shrinking_.magnitude(row) + std::abs(limit);
      const Real room = inward(side) * (range.extreme(opposite(side)) - limit);
      if (model_.weight[side][row] == infinity && room <= noise::sum * size) {
        if (room >= -noise::pivot * size) return shrinking_.force(row, side);
        conflict_ =
            room < -noise::estimate * (1 + size) ? Simplification::Conflict::clear : Simplification::Conflict::slight;
        return;
      }
      is_idle.at(slot(side)) = inward(side) * (range.extreme(side) - limit) >= -noise::sum * std::abs(limit);
    }
    if (is_idle[0] && is_idle[1]) return shrinking_.remove_row(row);
    for (const Side side : both_sides) {
      if (is_idle.at(slot(side)) && std::isfinite(model_.limit[side][row]) && !model_.is_equality(row))
        shrinking_.drop_side(row, side);
    }
    if (matrix_.count(row) == 1) {
      read(row);
      shrinking_.merge(row, line_[0].term, line_[0].value);
    } else if (matrix_.count(row) == 2 && model_.is_hard_equality(row)) {
      eliminate_doubleton(row);
    }
  }

  void read(int term) {
    line_.clear();
    matrix_.append_to(line_, term);
  }

  void eliminate_doubleton(int row) {
    read(row);
    std::array pair{line_[0], line_[1]};
    if (matrix_.count(pair[1].term) < matrix_.count(pair[0].term)) std::swap(pair[0], pair[1]);
    for (int tries = 0; tries < 2; ++tries, std::swap(pair[0], pair[1])) {
      const auto [j, pivot] = pair[0];
      if (!is_linear(j) || std::abs(pivot) < least_pivot_share * std::abs(pair[1].value) ||
          !shrinking_.may_substitute(row, j, matrix_.count(j)))
        continue;
      shrinking_.substitute(row, j);
      return examine_row(row);
    }
  }

  /// The least and the greatest multiplier of a term.
  [[nodiscard]] std::array<Real, 2> interval(int term) const {
    return {std::isinf(model_.limit.upper[term]) ? 0 : -model_.weight.upper[term],
            std::isinf(model_.limit.lower[term]) ? 0 : model_.weight.lower[term]};
  }

  /// The multiplier of a bound is g_j - A_j'y. If the intervals of y leave it only one sign, the variable is on that
  /// bound.
  void fix_dominated_variables() {
    // A variable with one entry narrows its row's interval. That proves only what it proves strictly, since two such
    // variables could otherwise each be fixed for the other's sake.
    narrowed_.resize(shrinking_.terms());
    for (int row = n_; row < shrinking_.terms(); ++row) narrowed_[row] = interval(row);
    for (int j = 0; j < n_; ++j) {
      if (matrix_.count(j) != 1 || !is_linear(j)) continue;
      matrix_.for_each(j, [&](int row, Real value) {
        const auto [least, most] = interval(j);
        const auto [low, high] = std::minmax({(model_.g[j] - most) / value, (model_.g[j] - least) / value});
        narrowed_[row] = {std::max(narrowed_[row][0], low), std::min(narrowed_[row][1], high)};
      });
    }
    for (int j = 0; j < n_ && may_go_on(); ++j) {
      if (shrinking_.has_left(j) || !is_linear(j)) continue;
      if (const std::optional<Side> side = dominated_side(j)) shrinking_.tighten(j, *side);
    }
  }

  [[nodiscard]] std::optional<Side> dominated_side(int j) const {
    std::array plain{model_.g[j], model_.g[j]};
    std::array narrow = plain;
    matrix_.for_each(j, [&](int row, Real value) {
      const std::size_t most = value > 0 ? 1 : 0;
      const std::array own = interval(row);
      plain = {plain[0] - value * own[most], plain[1] - value * own[1 - most]};
      narrow = {narrow[0] - value * narrowed_[row][most], narrow[1] - value * narrowed_[row][1 - most]};
    });
    const Real margin = noise::update * std::max(std::abs(model_.g[j]), Real(1));
    for (const Side side : both_sides) {
      const Real bound = shrinking_.hard_limit(j, side);
      if (std::isinf(bound)) continue;
      if (inward(side) * narrow.at(slot(side)) > margin) return side;
      const Real pull = inward(side) * plain.at(slot(side));
      if (pull > 0 || (pull == 0 && !swamps_a_row(j, bound))) return side;
    }
    return std::nullopt;
  }

  /// As a stand-in for infinity would. A variable that has nothing to gain there should stay nearer in.
  [[nodiscard]] bool swamps_a_row(int j, Real bound) const {
    bool swamps = false;
    matrix_.for_each(j, [&](int row, Real value) {
      const Real limit = std::min(std::abs(model_.limit.lower[row]), std::abs(model_.limit.upper[row]));
      swamps = swamps || (limit != 0 && limit < noise::update * std::abs(value * bound));
    });
    return swamps;
  }

  /// Whether some row, with the bounds of its other variables, keeps this one within a side of its own.
  bool is_implied(int j, Side side) {
    const Real bound = model_.limit[side][j];
    if (std::isinf(bound)) return true;
    if (model_.weight[side][j] < infinity) return false;
    return std::ranges::any_of(line_, [&](const Coefficient& entry) {
      const auto [row, value] = entry;
      const Side own = times(value, side);
      const Real limit = shrinking_.hard_limit(row, own);
      if (std::isinf(limit) || (matrix_.count(row) > long_row && shrinking_.is_stale(row))) return false;
      const ShrinkingModel::Activity& range = shrinking_.activity(row);
      const Real part = value * shrinking_.hard_limit(j, opposite(side));
      const std::size_t far = slot(opposite(own));
      if (range.unbounded.at(far) > (std::isinf(part) ? 1 : 0) ||
          std::abs(value) < least_pivot_share * range.largest_entry)
        return false;
      const Real rest = range.sum.at(far) - (std::isinf(part) ? 0 : part);
      return inward(side) * ((limit - rest) / value - bound) >= 0;
    });
  }

  [[nodiscard]] bool is_sound_pivot(const Coefficient& entry) {
    if (matrix_.count(entry.term) > long_row && shrinking_.is_stale(entry.term)) return false;
    return std::abs(entry.value) >= least_pivot_share * shrinking_.activity(entry.term).largest_entry;
  }

  /// A slack takes no equation with it, but makes it an inequality. An implied free variable does, at the price of
  /// fill.
  void try_substitution(int j) {
    const int count = matrix_.count(j);
    if (count == 0) return;
    read(j);
    std::optional<Coefficient> best;
    for (const Coefficient& entry : line_) {
      const int others = matrix_.count(entry.term) - 1;
      if (!model_.is_hard_equality(entry.term) || std::int64_t{count - 1} * others > most_substitution_work) continue;
      if ((!best || others < matrix_.count(best->term) - 1) && is_sound_pivot(entry)) best = entry;
    }
    if (!best && count > 1) return;
    const bool is_implied_free = is_implied(j, Side::lower) && is_implied(j, Side::upper);
    if (!best && is_implied_free) best = make_equation(j);
    if (!best) return;
    const int row = best->term;
    const int removed = count + matrix_.count(row) - 1;
    if (count > 1 && !(is_implied_free && shrinking_.may_substitute(row, j, removed + most_fill))) return;
    for (const Side side : both_sides) {
      if (is_implied_free) shrinking_.drop_side(j, side);
    }
    shrinking_.substitute(row, j);
    if (is_implied_free) shrinking_.remove_row(row);
  }

  /// The cost of a free variable with one entry is its row's multiplier, and so says which limit the row is on.
  std::optional<Coefficient> make_equation(int j) {
    const Coefficient entry = line_[0];
    if (!is_sound_pivot(entry)) return std::nullopt;
    for (const Side side : both_sides) {
      if (inward(side) * model_.g[j] / entry.value < 0 || std::isinf(shrinking_.hard_limit(entry.term, side))) continue;
      shrinking_.tighten(entry.term, side);
      return entry;
    }
    return std::nullopt;
  }

  bool try_shared_slack(int j) {
    if (matrix_.count(j) != 2) return false;
    read(j);
    const std::array pair{line_[0], line_[1]};
    if (!SharedSlack::may_serve(model_, j, pair)) return false;
    const Real factor = matrix_.factor_between(pair[1].term, pair[0].term, j);
    const std::optional<SharedSlack> slack = factor != 0 ? SharedSlack::plan(model_, j, pair, factor) : std::nullopt;
    if (slack) shrinking_.turn_into_weights(*slack);
    return slack.has_value();
  }

  /// Parallel lines have the same ratio of two random combinations of their entries, so sorting brings them together.
  void merge_parallel_lines(int first, int end) {
    std::minstd_rand random;  // NOLINT(cert-msc*): runs must repeat
    const int first_crossing = first == 0 ? n_ : 0;
    std::vector<std::array<Real, 2>> weights(shrinking_.terms() - (end - first));
    for (auto& pair : weights) pair = {1 + random_share(random), 1 + random_share(random)};
    std::vector<std::pair<Real, int>> keys;
    for (int term = first; term < end; ++term) {
      if (term < n_ && !is_linear(term)) continue;
      std::array<Real, 2> sums{};
      matrix_.for_each(term, [&](int other, Real value) {
        const auto& [one, two] = weights[other - first_crossing];
        sums = {sums[0] + one * value, sums[1] + two * value};
      });
      if (sums[1] != 0) keys.emplace_back(sums[0] / sums[1], term);
    }
    std::ranges::sort(keys);
    for (int k = 1; k < length(keys) && may_go_on(); ++k) {
      const auto [key, kept] = keys[k - 1];
      const int term = keys[k].second;
      if (keys[k].first - key > noise::update * std::abs(key)) continue;
      const Real factor = matrix_.factor_between(term, kept);
      if (factor == 0) continue;
      term < n_ ? merge_columns(term, kept, factor) : static_cast<void>(shrinking_.merge(term, kept, factor));
      if (shrinking_.has_left(term)) keys[k].second = kept;
    }
  }

  void merge_columns(int column, int kept, Real factor) {
    if (const auto side = ParallelColumns::dominated_side(model_, column, kept, factor)) {
      shrinking_.tighten(column, *side);
    } else if (const auto other = ParallelColumns::dominated_side(model_, kept, column, 1 / factor)) {
      shrinking_.tighten(kept, *other);
    } else if (const auto pair = ParallelColumns::plan(model_, column, kept, factor)) {
      shrinking_.merge(*pair);
    }
  }

  ShrinkingModel& shrinking_;
  const Model& model_;
  const DynamicMatrix& matrix_;
  const Deadline& deadline_;
  int n_;
  std::int64_t most_work_ = 0;
  Simplification::Conflict conflict_ = Simplification::Conflict::none;
  Line line_;
  std::vector<std::array<Real, 2>> narrowed_;
};

}  // namespace

bool Simplification::suits(const Model& model) {
  constexpr int many_entries = 50;  // for each term; such lines let nothing be removed, and take much memory as links
  return !is_single && model.H.is_explicit() && model.m() > 0 && model.has_hard_side() &&
         model.A.nonZeros() <= std::int64_t{many_entries} * model.terms();
}

Simplification::Simplification(const Model& original, const Deadline& deadline) {
  model_.H = original.H;
  model_.copy_vectors(original);
  std::tie(model_.scale, model_.cost_scale, model_.sense, model_.has_objective) =
      std::tie(original.scale, original.cost_scale, original.sense, original.has_objective);
  ShrinkingModel shrinking(original.A, model_, steps_);
  Rules rules(shrinking, deadline);
  const int idle = rules.remove_idle_terms();
  conflict_ = rules.apply(original.A.nonZeros() + original.terms());
  count_ = shrinking.removed() - idle;
  if (conflict_ == Conflict::none) shrinking.finish();
}

Iterate Simplification::restore(Iterate iterate) const {
  steps_.restore(model_, iterate);
  return iterate;
}

Constraint Simplification::restore(Constraint constraint) const { return steps_.restore(constraint, model_.n()); }

}  // namespace l1qp::L1QP_PRECISION
