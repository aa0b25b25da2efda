#include "preprocess/propagation.hpp"

#include <numeric>

#include "preprocess/sides.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

class Propagation {
 public:
  Propagation(const Model& model, const SparseMatrix& rows)
      : model_(model),
        rows_(rows),
        latest_(2 * std::size_t(model.n()), given),
        visible_(2 * model.n()),
        is_queued_(model.m()),
        is_retired_(model.m()) {
    for (int j = 0; j < model.n(); ++j) {
      for (const Side side : both_sides) visible_[place_of(j, side)] = model.limit[side][j];
    }
  }

  /// A round reads only the bounds of those before it, so the shortest chains of reasons come first.
  std::vector<std::vector<Constraint>> run(int enough, double passes, const Deadline& deadline) {
    const double most_work = passes * static_cast<double>(rows_.nonZeros() + model_.m());
    std::vector<int> round(model_.m());
    std::iota(round.begin(), round.end(), 0);
    while (!round.empty() && length(found_) < enough && static_cast<double>(work_) < most_work) {
      deadline.poll();
      known_ = length(bounds_);
      for (const int row : round) {
        is_queued_[row] = 0;
        for (const Side side : both_sides) {
          if (std::isfinite(limit(row, side)) && is_retired_[row] == 0 && length(found_) < most_found)
            propagate(row, side);
        }
      }
      round.clear();
      if (length(found_) < enough) publish(round);
      if (round.empty()) round.swap(long_rows_);
      std::ranges::sort(round);
    }
    return std::move(found_);
  }

 private:
  static constexpr int given = -1;  // in place of a bound's number: it is the model's own
  static constexpr int most_found = 200;

  struct Bound {
    Real value;
    int place;
    int earlier;  // the bound that it tightens
    int row;      // its reason
    Side side;
    int known;        // the number of bounds that its reason could use
    int tightenings;  // of its place, with this one
  };

  static int place_of(Eigen::Index j, Side side) { return static_cast<int>(2 * j + slot(side)); }
  /// The bound that takes a row furthest from violating this side.
  static int helper(const Entry& entry, Side side) {
    return place_of(entry.row(), opposite(times(entry.value(), side)));
  }
  [[nodiscard]] Real limit(int row, Side side) const { return model_.limit[side][model_.n() + row]; }

  /// Makes the round's bounds visible, and queues their rows. A long row waits until the short ones are quiet, or each
  /// link of a chain would cost a pass over it.
  void publish(std::vector<int>& round) {
    constexpr int longest_short_row = 200;
    for (int k = known_; k < length(bounds_); ++k) {
      visible_[bounds_[k].place] = bounds_[k].value;
      for (Entry entry(model_.A, bounds_[k].place / 2); entry; ++entry) {
        const Side squeezed = times(entry.value(), bounds_[k].place % 2 == 0 ? Side::upper : Side::lower);
        const int row = entry.index();
        if (is_queued_[row] != 0 || row == bounds_[k].row || std::isinf(limit(row, squeezed))) continue;
        is_queued_[row] = 1;
        (rows_.innerVector(row).nonZeros() > longest_short_row ? long_rows_ : round).push_back(row);
      }
    }
  }

  void propagate(int row, Side side) {
    const Real sign = inward(side);
    Real room = -sign * limit(row, side);
    Real size = std::abs(room);
    int unbounded = 0;
    for (Entry entry(rows_, row); entry && unbounded < 2; ++entry, ++work_) {
      const Real part = sign * entry.value() * visible_[helper(entry, side)];
      unbounded += std::isinf(part) ? 1 : 0;
      room += std::isinf(part) ? 0 : part;
      size += std::isinf(part) ? 0 : std::abs(part);
    }
    if (unbounded == 0 && room < -noise::update * size) {
      found_.push_back(reasons(row, side));
      is_retired_[row] = 1;
      return;
    }
    for (Entry entry(rows_, row); entry && unbounded < 2; ++entry) {
      const int place = helper(entry, side);
      const Real own = visible_[place];
      if (std::isinf(own) != (unbounded == 1)) continue;
      const Real value = sign * entry.value();
      // Rounded outwards, so that no chain of roundings makes a conflict.
      tighten(place ^ 1, (std::isinf(own) ? 0 : own) - (room + noise::sum * size) / value, row, side);
    }
  }

  /// Two rows can tighten each other's variables for ever, by less each time.
  void tighten(int place, Real implied, int row, Side side) {
    constexpr Real least_gain = digits(3);
    constexpr int most_tightenings = 12;
    const int earlier = latest_[place];
    const Real old = earlier == given ? visible_[place] : bounds_[earlier].value;
    const int tightenings = earlier == given ? 1 : bounds_[earlier].tightenings + 1;
    const Real gain = place % 2 == 0 ? implied - old : old - implied;
    if (!(gain > least_gain * std::abs(implied)) || tightenings > most_tightenings) return;
    latest_[place] = length(bounds_);
    bounds_.push_back({implied, place, earlier, row, side, known_, tightenings});
  }

  [[nodiscard]] std::vector<Constraint> reasons(int row, Side side) {
    std::vector<Constraint> members;
    seen_in_.resize(bounds_.size(), -1);
    for (std::vector<Bound> pending{{0, -2, given, row, side, known_, 0}}; !pending.empty();) {
      const Bound next = pending.back();
      pending.pop_back();
      members.push_back({Constraint::Kind::row, next.row, next.side});
      for (Entry entry(rows_, next.row); entry; ++entry, ++work_) {
        if (entry.row() == next.place / 2) continue;
        const int place = helper(entry, next.side);
        int bound = latest_[place];
        while (bound >= next.known) bound = bounds_[bound].earlier;
        if (bound == given) {
          members.push_back({Constraint::Kind::bound, entry.index(), place % 2 == 0 ? Side::lower : Side::upper});
        } else if (std::exchange(seen_in_[bound], length(found_)) != length(found_)) {
          pending.push_back(bounds_[bound]);
        }
      }
    }
    std::sort(members.begin(), members.end());
    members.erase(std::unique(members.begin(), members.end()), members.end());
    return members;
  }

  const Model& model_;
  const SparseMatrix& rows_;
  std::vector<Bound> bounds_;
  std::vector<int> latest_;  // by place, which is a side of a variable
  Vector visible_;           // the same, as of the last round
  int known_ = 0;
  Flags is_queued_;
  Flags is_retired_;
  std::vector<int> long_rows_;
  std::vector<int> seen_in_;
  std::int64_t work_ = 0;
  std::vector<std::vector<Constraint>> found_;
};

}  // namespace

std::vector<std::vector<Constraint>> propagate_conflicts(const Model& model, const SparseMatrix& rows, int enough,
                                                         double passes, const Deadline& deadline) {
  return Propagation(model, rows).run(enough, passes, deadline);
}

}  // namespace l1qp::L1QP_PRECISION
