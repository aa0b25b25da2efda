#pragma once

#include "two_phase/sparse/edge_pricing.hpp"
#include "two_phase/sparse/superbasics.hpp"

namespace l1qp::L1QP_PRECISION {

/// Which terms are basic, superbasic and nonbasic; the last are the members of the working set. As that changes, this
/// keeps the basic values, the multipliers and the pricing in step.
class Partition {
 public:
  Partition(const Model& model, bool is_convex, Phases& phases, const Options& options, Monitor& monitor);

  [[nodiscard]] Basis& basis() { return basis_; }
  [[nodiscard]] EdgePricing& pricing() { return pricing_; }
  [[nodiscard]] Superbasics& superbasics() { return superbasics_; }
  /// The gradient of the objective's smooth part, by term.
  [[nodiscard]] const Vector& costs() const { return costs_; }

  void start(const Iterate& start);
  /// For a new objective or a new basis: chooses the superbasic terms, and computes the multipliers.
  void begin_phase();
  void compute_multipliers(bool refines);
  /// A basic term that passes a limit changes its share, and with it every multiplier.
  void note_passed(const Step& step, int entering);
  /// `edge` is that of the entering term, which takes the place of a basic one.
  void exchange(int entering, int leaving, const TermVector& edge);
  /// For a basic or superbasic term that has reached a limit. `scratch` is overwritten, and the multipliers go stale.
  void make_nonbasic(int term, TermVector& scratch);
  void refactorize();
  /// Swaps basic and superbasic terms, so that the basis is well conditioned.
  void choose_basis();
  /// Puts the nonbasic terms on their limits, and the basic ones where the rows then have them.
  void reset();
  /// New factors, if the basis has changed, without a look at the values.
  void renew_factors();

 private:
  void pivot(int entering, int leaving, const TermVector& edge, Real multiple);
  void move_multipliers(Real multiple);
  [[nodiscard]] std::vector<int> free_terms() const;
  /// A candidate that the basis cannot take is held where it is, and a slack that it has to take is let go.
  bool take_basis(const std::vector<int>& candidates);
  /// A basis can be all but singular though every pivot is large, as a triangle cut from a band is.
  void fall_back_to_slacks(const Vector& values);

  const Model& model_;
  const Options& options_;
  Monitor& monitor_;
  Phases& phases_;
  Terms& terms_;
  Basis basis_;
  EdgePricing pricing_;
  Superbasics superbasics_;
  Vector costs_;
  TermVector row_;
  Vector shift_;
};

}  // namespace l1qp::L1QP_PRECISION
