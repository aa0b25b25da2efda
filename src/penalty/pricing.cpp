#include "penalty/pricing.hpp"

namespace l1qp::L1QP_PRECISION {

Pricing::Pricing(const Terms& terms, const Point& point, const Tolerances& tolerances,
                 std::optional<int> deletion_strategy)
    : terms_(terms),
      point_(point),
      tolerances_(tolerances),
      deletion_strategy_(deletion_strategy),
      edges_(terms.size(), false) {}

std::optional<Leaving> Pricing::worst() {
  edges_.reset_if_due([&](int term) { return terms_.is_member(term); });
  const int count = terms_.size();
  const Real* const u = point_.multipliers().data();
  const Real* const least = terms_.least().data();
  const Real* const most = terms_.most().data();
  const Real* const tolerance = tolerances_.dual().data();
  const Real* const weight = edges_.weight.data();
  score_.resize(count);
  Real* const score = score_.data();
  for (int term = 0; term < count; ++term) {
    const Real excess = std::max(least[term] - u[term], u[term] - most[term]);
    const Real counted = excess > tolerance[term] ? excess : 0;
    score[term] = counted * counted / weight[term];
  }
  if (deletion_strategy_ > 0) keep_latest(*deletion_strategy_);
  const Real best = count > 0 ? score_.maxCoeff() : 0;
  if (!(best > 0)) return std::nullopt;
  const auto term = static_cast<int>(std::find(score, score + count, best) - score);
  if (u[term] < least[term]) return Leaving{.term = term, .sign = 1, .excess = least[term] - u[term]};
  return Leaving{.term = term, .sign = -1, .excess = u[term] - most[term]};
}

/// Clears the scores of all but the candidates that joined last.
void Pricing::keep_latest(int count) {
  std::vector<std::pair<std::int64_t, int>> candidates;
  for (int term = 0; term < terms_.size(); ++term) {
    if (score_[term] > 0) candidates.emplace_back(terms_.joined_at(term), term);
  }
  if (length(candidates) <= count) return;
  std::ranges::nth_element(candidates, candidates.end() - count);
  for (int k = 0; k < length(candidates) - count; ++k) score_[candidates[k].second] = 0;
}

void Pricing::note_exchange(int leaving, int entering, const Vector& edge) {
  if (deletion_strategy_) return;
  leaving_weight_ = std::max((edge.array().square() * edges_.in_framework).sum(), Real(1));
  edges_.note_exchange(leaving, leaving_weight_, entering, edge[entering]);
}

void Pricing::note_multiplier_change(const Vector& du) {
  if (pending_multiple_ == 0) return;
  edges_.weight =
      edges_.weight.max(leaving_weight_ * (du.array() / pending_multiple_).square().min(1 / (epsilon * epsilon)));
  pending_multiple_ = 0;
}

}  // namespace l1qp::L1QP_PRECISION
