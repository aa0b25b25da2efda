#include "two_phase/sparse/edge_pricing.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A weight that is off by this factor is a poor estimate, and a few of those end the framework.
constexpr Real poor_factor = 4;
constexpr int most_poor_estimates = 10;

}  // namespace

EdgePricing::EdgePricing(const Phases& phases, Basis& basis, const SparseOptions& options)
    : phases_(phases),
      basis_(basis),
      options_(options),
      score_(Vector::Zero(phases.terms.size())),
      weight_(Vector::Ones(phases.terms.size())),
      in_framework_(phases.terms.size()),
      costs_(Vector::Zero(phases.terms.size())) {}

void EdgePricing::reset_framework() {
  weight_.setOnes();
  for (int term = 0; term < length(weight_); ++term) in_framework_[term] = static_cast<char>(!basis_.contains(term));
  poor_estimates_ = 0;
  needs_reset_ = false;
  rescore_all();
}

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
  if (needs_reset_) reset_framework();
  const bool is_exact = options_.pricing == PricingRule::steepest_edge;
  Real squared_length = 0;
  for (const int term : edge.terms) {
    if (in_framework_[term] == 0) continue;
    squared_length += edge.values[term] * edge.values[term];
    costs_[term] = -edge.values[term] / edge.values[entering];
  }
  const Real estimate = weight_[entering] / std::max(squared_length, Real(1));
  const bool is_poor = estimate > poor_factor * (is_exact ? 1 : 2) || (is_exact && estimate * poor_factor < 1);
  if (is_poor && ++poor_estimates_ > most_poor_estimates) needs_reset_ = true;

  const Real pivot = pivot_row.values[entering];
  const Vector* const y = is_exact ? &basis_.prices(costs_) : nullptr;
  const Real own_share = in_framework_[entering] != 0 ? 1 : 0;
  for (const int term : pivot_row.terms) {
    if (phases_.terms.most()[term] == infinity && phases_.terms.least()[term] == -infinity)
      continue;  // it never leaves
    const Real ratio = pivot_row.values[term] / pivot;
    if (is_exact) {
      const Real least = (in_framework_[term] != 0 ? 1 : 0) + own_share * ratio * ratio;
      weight_[term] =
          std::max({weight_[term] + ratio * (ratio * squared_length - 2 * basis_.product(term, *y)), least, digits(4)});
    } else {
      weight_[term] = std::max(weight_[term], ratio * ratio * squared_length);
    }
  }
  weight_[leaving] = std::max(squared_length / (pivot * pivot), is_exact ? digits(4) : Real(1));
  for (const int term : edge.terms) costs_[term] = 0;
}

}  // namespace l1qp::L1QP_PRECISION
