#pragma once

#include "preprocess/dynamic_matrix.hpp"
#include "preprocess/sides.hpp"

namespace l1qp::L1QP_PRECISION {

/// A variable t with a cost, which relaxes both sides of a form v, as in l - t <= v <= u + t or |v| <= t. That is one
/// row for v, with a weight on each side.
struct SharedSlack {
  struct Row {
    int row;
    Real entry;   ///< Of t.
    Real factor;  ///< The rest of the row is this times v.
    Side side;    ///< Its only one.
    Real merged_limit;
  };

  /// Whether the variable's cost and bounds and the rows' sides are those of such a slack. It must not be in H.
  static bool may_serve(const Model& model, int column, const std::array<Coefficient, 2>& entries);
  /// But for the slack, the second row must be `factor` times the first, which is the one that stays.
  static std::optional<SharedSlack> plan(const Model& model, int column, const std::array<Coefficient, 2>& entries,
                                         Real factor);

  /// If the working set may have become dependent, the iterate is marked `needs_crossover`.
  void restore(Real value, Iterate& iterate) const;
  void restore(int& term, Side& side) const;

  int column;
  Real cost;
  Real rest;       ///< The value of t while v is within its limits.
  bool has_bound;  ///< Its own bound holds it there; otherwise the two rows do.
  std::array<Row, 2> rows;
};

}  // namespace l1qp::L1QP_PRECISION
