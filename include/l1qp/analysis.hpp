#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include <l1qp/options.hpp>
#include <l1qp/problem.hpp>
#include <l1qp/result.hpp>

namespace l1qp {

/// A figure that may be the mistake behind a conflict. It is a hint from the data alone, and proves nothing.
struct Suspect {
  std::string name;  ///< Of a member, or the pattern of a family.
  std::string why;
};

/// Constraints that no point satisfies together.
struct Conflict {
  std::vector<Constraint> members;
  /// Whether it is known that without any one member some point satisfies the others.
  bool is_irreducible = false;
  /// The proof, with an entry for each member: positive at a lower limit and negative at an upper one. The members
  /// times these add up to 0 >= something positive.
  std::vector<Real> multipliers{};
  std::vector<Suspect> suspects{};  ///< Up to three, the likeliest first.
};

struct BoundChange {
  Constraint constraint;
  Real from = 0;
  Real to = 0;
};

/// A repair that moves the limits of one family alone, and as little as it can.
struct Alternative {
  std::string family;
  std::vector<BoundChange> changes;
  Real total = 0;                 ///< Of the sizes of the changes.
  std::optional<Real> objective;  ///< The best after it, if there is one.
};

/// How far a feasible problem is from being infeasible.
struct Margin {
  /// The most by which every inequality can be tightened at once, with the equalities as they are. It may be infinite.
  /// The sign of a variable is not tightened, nor is a limit on that variable alone that would be set against it.
  Real size = 0;
  /// Constraints that conflict if tightened by more, those with the most part in it first.
  std::vector<Constraint> tightest;
};

struct Explanation {
  /// Of the problem itself, in mode qp. If a conflict is proved but there is no best point, its x means nothing.
  Result result;

  /// If infeasible: the smallest first. Each is proved, and no two share a constraint.
  std::vector<Conflict> conflicts;
  /// Whether the problem is known to be feasible without the constraints in `conflicts`.
  bool conflicts_are_complete = false;
  /// If infeasible: the least change, by the weights, the priorities and the measure, that makes the problem feasible;
  /// and of those the one that allows the best objective. Hard constraints change only if they conflict among
  /// themselves.
  std::optional<std::vector<BoundChange>> repair;

  std::optional<Margin> margin;  ///< If solved.

  /// The limit or the failure that left something above missing or unfinished.
  std::optional<Status> cut_short_by;
  double seconds = 0;
  std::vector<Alternative> alternatives{};
};

struct ExplainOptions {
  /// By default the search ends once the rest is feasible, or after a bounded amount of work.
  int max_conflicts = std::numeric_limits<int>::max();
  bool conflicts_only = false;  ///< Find no best point, no repair and no margin.
  int alternatives = 0;         ///< The most to find.
  /// Gets each conflict as soon as it is proved. Some may come after the best point.
  std::function<void(const Conflict&)> on_conflict{};
};

/// Says why a problem is infeasible and what would mend it, or how nearly infeasible it is. The time limit is for the
/// whole; the mode must be qp.
Explanation explain(const Problem& problem, const Options& options = {}, const ExplainOptions& explain_options = {});

/// The problem with these changes made.
Problem repaired(Problem problem, const std::vector<BoundChange>& repair);

/// A conflict as a problem of its own: its rows and the variables in them, with no objective and no other limit.
Problem isolated(const Problem& problem, const Conflict& conflict);

/// The solution of the l1 problem with rho_g = rho_b = rho.
struct PathPoint {
  Real rho = 0;
  Real objective = 0;
  Real violation = 0;                ///< v_g + v_b
  int violated = 0;                  ///< The number of rows and bounds.
  std::optional<Real> same_until{};  ///< The last larger rho that was found to give this very point.
};

/// A constraint that is violated at some point of the path.
struct PathEvent {
  Constraint constraint;
  /// It comes to be satisfied for good between these two values of rho. They are equal where the path was followed
  /// piece by piece, and `rho` is infinite if it is still violated at the end.
  Real last_violated = 0;
  Real rho = 0;
};

struct Path {
  /// That of the problem in mode qp if the path is complete; otherwise what ended it.
  Status status = Status::numerical_failure;
  std::string message;
  std::vector<PathPoint> points;  ///< By rising rho.
  std::vector<PathEvent> events;  ///< By rising rho.
  /// The l1 problem is unbounded below this.
  std::optional<Real> bounding_rho;
  /// Above this the penalty is exact: x is the solution of mode qp, or its best point if it is infeasible.
  std::optional<Real> threshold;
  double seconds = 0;
};

struct PathOptions {
  /// The solution is piecewise linear in rho. The path visits every piece while about this many points allow it.
  int points = 200;
};

/// Follows the solution of the l1 problem as rho grows. In mode l1-bounded the bounds hold throughout. The time limit
/// is for the whole.
Path path(const Problem& problem, const Options& options = {}, const PathOptions& path_options = {});

}  // namespace l1qp
