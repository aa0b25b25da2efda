#include "interior/prediction.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// How far mu must have fallen for the trends to stand out from the iterates' wandering.
constexpr Real telling_fall = 10;

}  // namespace

void Prediction::begin(const Model& model, const SideList& sides, const BarrierPoint& first) {
  std::tie(model_, sides_) = std::pair(&model, &sides);
  point_.x = first.x;
  point_.u = first.u;
  earlier_ratio_ = next_ratio_ = ratio_ = first.primal / first.dual;
  earlier_mu_ = next_mu_ = mu_ = first.mu();
}

void Prediction::observe(const BarrierPoint& point) {
  point_.x = point.x;
  point_.u = point.u;
  ratio_ = point.primal / point.dual;
  mu_ = point.mu();
  if (mu_ * telling_fall > next_mu_) return;
  earlier_ratio_.swap(next_ratio_);
  earlier_mu_ = std::exchange(next_mu_, mu_);
  next_ratio_ = ratio_;
}

/// On the central path, the trend of a decided pair is the fall of mu or its inverse, and that of the others is 1.
int Prediction::undecided() const {
  if (ratio_.size() == 0) return 0;
  const Real clear = std::sqrt(std::max(earlier_mu_ / mu_, telling_fall));
  const auto trends = trend();
  return static_cast<int>((trends < clear && trends > 1 / clear).count());
}

void Prediction::write(Iterate& iterate) const {
  iterate = point_;
  iterate.is_interior = true;
  iterate.states.assign(model_->terms(), State::between);
  for (const int term : sides_->equalities) iterate.states[term] = State::equal;
  const auto trends = trend();
  for (int k = 0; k < sides_->size(); ++k) {
    const int term = sides_->term[k];
    const bool is_lower = sides_->sign[k] > 0;
    State& state = iterate.states[term];
    if (k < sides_->soft() && trends[sides_->size() + k] > 1 && trends[k] < 1) {
      state = is_lower ? State::below : State::above;
    } else if (trends[k] < 1 && !is_violated(state) &&
               (state == State::between || sides_->sign[k] * iterate.u[term] > 0)) {
      state = is_lower ? State::lower : State::upper;
    }
  }
  for (int term = 0; term < model_->terms(); ++term) {
    if (iterate.states[term] == State::between) iterate.u[term] = 0;
  }
}

}  // namespace l1qp::L1QP_PRECISION
