#include "model/ranking.hpp"

#include "model/constraints.hpp"
#include "model/validate.hpp"

namespace l1qp::L1QP_PRECISION {

void Ranking::set(const Problem& problem, const Model& model) {
  const auto for_each_soft_side = [&](auto visit) {
    for (const Side side : {Side::lower, Side::upper}) {
      const Real* const limit = model.limit[side].data();
      const Real* const measure = model.measure[side].data();
      for (int term = 0, end = model.terms(); term < end; ++term) {
        if (std::isfinite(limit[term]) && measure[term] < infinity)
          visit(constraint_of(term, side, model.n()), level_[2 * std::size_t(term) + (side == Side::lower ? 0 : 1)]);
      }
    }
  };
  level_.assign(2 * std::size_t(model.terms()), none);
  priorities_.clear();
  if (!has_priorities(problem)) {
    for_each_soft_side([&](const Constraint& /*one*/, int& level) { level = 0; });
    if (std::ranges::find(level_, 0) != level_.end()) priorities_.push_back(0);
    return;
  }
  const auto place_of = [&](const Constraint& one) {
    return std::ranges::lower_bound(priorities_, priority_of(problem, one), std::greater());
  };
  for_each_soft_side([&](const Constraint& one, int /*level*/) {
    const auto place = place_of(one);
    if (place == priorities_.end() || *place != priority_of(problem, one))
      priorities_.insert(place, priority_of(problem, one));
  });
  for_each_soft_side(
      [&](const Constraint& one, int& level) { level = static_cast<int>(place_of(one) - priorities_.begin()); });
}

}  // namespace l1qp::L1QP_PRECISION
