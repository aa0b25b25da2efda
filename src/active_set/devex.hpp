#pragma once

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// The squared lengths of the members' edges, measured in a reference framework: roughly by Harris's Devex rule, or
/// exactly by the projected steepest edge of Forrest and Goldfarb.
class EdgeWeights {
 public:
  EdgeWeights(int terms, bool is_exact) : weight(Array::Ones(terms)), in_framework(terms), is_exact_(is_exact) {}

  /// Makes the members the framework, at first and after too many poor estimates. Returns whether it did.
  template <class IsMember>
  bool reset_if_due(IsMember is_member) {
    if (poor_estimates_ <= (is_exact_ ? 10 : 25)) return false;
    weight.setOnes();
    for (int term = 0; term < length(weight); ++term) in_framework[term] = is_member(term) ? 1 : 0;
    poor_estimates_ = 0;
    return true;
  }

  /// The edge of `released` has this squared length, and `joined` takes its place with this pivot.
  void note_exchange(int released, Real squared_length, int joined, Real pivot) {
    const Real error = weight[released] / std::max(squared_length, Real(1));
    if (is_exact_ ? error > 2 * 2 || 2 * 2 * error < 1 : error > 3 * 3) ++poor_estimates_;
    weight[joined] = std::max(squared_length / (pivot * pivot), is_exact_ ? least_exact_weight : Real(1));
  }

  /// An edge may leave the framework altogether, and its weight divides.
  static constexpr Real least_exact_weight = digits(4);

  Array weight;
  Array in_framework;  ///< 1 or 0

 private:
  bool is_exact_;
  int poor_estimates_ = std::numeric_limits<int>::max();
};

}  // namespace l1qp::L1QP_PRECISION
