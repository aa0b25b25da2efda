#pragma once

#include <span>
#include <variant>

#include "preprocess/dynamic_matrix.hpp"
#include "preprocess/parallel_columns.hpp"
#include "preprocess/parallel_terms.hpp"
#include "preprocess/shared_slack.hpp"

namespace l1qp::L1QP_PRECISION {

/// The steps of a presolve, to be undone from the last to the first. Each takes a solution of the model after it to one
/// of the model before it, with multipliers, and keeps the working set independent.
///
/// Two sets of rules feed it. Those of Singletons always hold, and push only ParallelTerms and SlackAsWeight. Those of
/// Simplification hold if the model is feasible.
class PostsolveStack {
 public:
  /// A line of A as it was at the time of a step.
  struct Saved {
    std::size_t first;
    std::size_t size;
  };
  /// A term was made an equality, on this side.
  struct Tightened {
    int term;
    Side side;
  };
  /// A variable has left the model.
  struct Fixed {
    int column;
    Real value;
    Real cost;
    Saved entries;
  };
  /// The bounds let the row reach this side and no further, so the steps that follow put its variables on them.
  struct Forcing {
    int row;
    Side side;
    bool was_equality;
    Saved entries;
  };
  /// An equation gave the value of a variable. The rest of its row took over that variable's bounds.
  struct Substituted {
    int row;
    int column;
    Real pivot;
    Real right_side;
    Real cost;
    std::array<Real, 2> bounds;
    Saved row_entries;  // both without the pivot
    Saved column_entries;
  };
  /// A slack variable became the weight of one side of its row.
  struct SlackAsWeight {
    int row;
    int column;
    Real entry;
    bool was_row_equality;
    Side rest;     // of its bounds
    Side relaxed;  // of the row
    Real bound;
    Real limit;  // of that side, without the slack
    Real cost;
  };
  struct SharedSlackAsWeights {
    SharedSlack slack;
    Saved entries;  // of the row that stays
  };
  using Step = std::variant<Tightened, Fixed, Forcing, Substituted, ParallelTerms, ParallelColumns, SlackAsWeight,
                            SharedSlackAsWeights>;

  Saved save(const DynamicMatrix& matrix, int term);
  [[nodiscard]] std::span<const Coefficient> line(Saved saved) const {
    return {lines_.data() + saved.first, saved.size};
  }
  void push(const Step& step) { steps_.push_back(step); }
  void clear() {
    steps_.clear();
    lines_.clear();
  }
  [[nodiscard]] int size() const { return length(steps_); }

  /// The variables that have left must be zero. Of the model, only H and the columns of slacks are read.
  void restore(const Model& model, Iterate& iterate) const;
  [[nodiscard]] Constraint restore(Constraint constraint, int variables) const;

  /// These two are only for the steps that always hold.
  void reduce(Iterate& iterate) const;
  void restore_ray(const Model& model, Vector& ray) const;

 private:
  [[nodiscard]] Real dot(Saved saved, const Vector& by_term) const;
  void undo(const Fixed& step, const Hessian& H, Iterate& iterate) const;
  void undo(const Forcing& step, Iterate& iterate) const;
  void undo(const Substituted& step, Iterate& iterate) const;
  static void undo(const SlackAsWeight& step, Real row_value, Iterate& iterate);

  std::vector<Step> steps_;
  Line lines_;
};

}  // namespace l1qp::L1QP_PRECISION
