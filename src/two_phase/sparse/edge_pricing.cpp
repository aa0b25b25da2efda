#include "two_phase/sparse/edge_pricing.hpp"

namespace l1qp::L1QP_PRECISION {

EdgePricing::EdgePricing(const Phases& phases, Basis& basis, const SparseOptions& options)
    : phases_(phases),
      basis_(basis),
      options_(options),
      score_(Vector::Zero(phases.terms.size())),
      edges_(phases.terms.size(), options.pricing == PricingRule::steepest_edge),
      costs_(Vector::Zero(phases.terms.size())) {}

void EdgePricing::rescore_all() {
  for (int term = 0; term < length(score_); ++term) rescore(term);
}

int EdgePricing::best() {
  const int segments = std::min(options_.partial_price, length(score_));
  for (int tried = 0; tried < segments; ++tried) {
    segment_ = (segment_ + 1) % segments;
    const Real* const first = score_.data() + score_.size() * segment_ / segments;
    const Real* const end = score_.data() + score_.size() * (segment_ + 1) / segments;
    const Real most = Vector::Map(first, end - first).maxCoeff();
    if (most > 0) return static_cast<int>(std::find(first, end, most) - score_.data());
  }
  return -1;
}

bool EdgePricing::postpone(int term) {
  if (std::ranges::count(postponed_, term) > 0) return false;
  postponed_.push_back(term);
  score_[term] *= epsilon;
  return true;
}

/// The edge of term t becomes itself less ratio times that of the entering term.
void EdgePricing::note_exchange(int entering, int leaving, const TermVector& edge, const TermVector& pivot_row) {
  postponed_.clear();
  if (options_.pricing == PricingRule::largest_multiplier) return;
  if (edges_.reset_if_due([&](int term) { return !basis_.contains(term); })) rescore_all();
  const bool is_exact = options_.pricing == PricingRule::steepest_edge;
  Real squared_length = 0;
  for (const int term : edge.terms) {
    if (edges_.in_framework[term] == 0) continue;
    squared_length += edge.values[term] * edge.values[term];
    costs_[term] = -edge.values[term] / edge.values[entering];
  }
  const Real pivot = pivot_row.values[entering];
  edges_.note_exchange(entering, squared_length, leaving, pivot);
  const Vector* const y = is_exact ? &basis_.prices(costs_) : nullptr;
  const Real own_share = edges_.in_framework[entering];
  for (const int term : pivot_row.terms) {
    const bool never_leaves = phases_.terms.most()[term] == infinity && phases_.terms.least()[term] == -infinity;
    if (never_leaves || term == leaving) continue;
    Real& weight = edges_.weight[term];
    const Real ratio = pivot_row.values[term] / pivot;
    if (is_exact) {
      const Real least = edges_.in_framework[term] + own_share * ratio * ratio;
      weight = std::max({weight + ratio * (ratio * squared_length - 2 * basis_.product(term, *y)), least,
                         EdgeWeights::least_exact_weight});
    } else {
      weight = std::max(weight, ratio * ratio * squared_length);
    }
  }
  for (const int term : edge.terms) costs_[term] = 0;
}

}  // namespace l1qp::L1QP_PRECISION
