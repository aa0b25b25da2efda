#pragma once

#include "active_set/basis.hpp"
#include "active_set/devex.hpp"
#include "two_phase/phases.hpp"

namespace l1qp::L1QP_PRECISION {

/// Chooses the nonbasic term to release: that whose multiplier is furthest out beside the length of its edge.
class EdgePricing {
 public:
  EdgePricing(const Phases& phases, Basis& basis, const SparseOptions& options);

  /// How far a term's multiplier is outside its interval; negative if below it.
  [[nodiscard]] Real excess(int term) const {
    const Real u = phases_.multipliers[term];
    return u - std::clamp(u, phases_.terms.least()[term], phases_.terms.most()[term]);
  }
  /// A term's multiplier or state has changed.
  void rescore(int term) {
    const Real outside = excess(term);
    const bool counts = std::abs(outside) > phases_.tolerances.dual()[term] && phases_.terms.is_member(term);
    score_[term] = counts ? outside * outside / edges_.weight[term] : 0;
  }
  void rescore_all();
  /// -1 if there is none.
  int best();
  [[nodiscard]] int segment() const { return segment_; }

  /// Before the basis changes. The terms of `pivot_row` must then be rescored.
  void note_exchange(int entering, int leaving, const TermVector& edge, const TermVector& pivot_row);
  /// Puts a term whose edge ends on a poor pivot behind the others. Returns false if it already has been.
  bool postpone(int term);

 private:
  const Phases& phases_;
  Basis& basis_;
  const SparseOptions& options_;
  Vector score_;
  EdgeWeights edges_;
  std::vector<int> postponed_;
  Vector costs_;
  int segment_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
