#pragma once

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// The levels of a problem's priorities, counted from the highest. A side without a level never gives way.
class Ranking {
 public:
  static constexpr int none = -1;

  /// The model must be the problem's, in mode qp. It allocates nothing while the sizes stay.
  void set(const Problem& problem, const Model& model);

  [[nodiscard]] const std::vector<int>& priorities() const { return priorities_; }
  [[nodiscard]] int levels() const { return length(priorities_); }
  [[nodiscard]] int level_of(int term, Side side) const {
    return level_[2 * std::size_t(term) + (side == Side::lower ? 0 : 1)];
  }

 private:
  std::vector<int> priorities_;
  std::vector<int> level_;
};

}  // namespace l1qp::L1QP_PRECISION
