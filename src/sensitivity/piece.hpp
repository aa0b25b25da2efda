#pragma once

#include <l1qp/sensitivity.hpp>

#include "model/term_rules.hpp"
#include "sensitivity/directions.hpp"
#include "sensitivity/stage_equations.hpp"

namespace l1qp {

/// One piece of the map from a problem's data to its solution or best point: the equations that hold there.
///
/// A solution has one *stage*, for q. A best point has one for the violation at each priority before that. All stages
/// share x, and each has its own multipliers. Those of a term, read from the first stage to the last, lie in its
/// interval in the lexicographic sense: an end binds only while all earlier multipliers have been on it. A term that
/// has left both ends is pinned to its limit from then on, and one that a square has let go is pinned where that left
/// it.
class Piece {
 public:
  /// A problem as posed, and what follows from it alone.
  struct Data {
    Data(const Problem& given, const Options& given_options);
    Data(const Data&) = delete;
    Data& operator=(const Data&) = delete;

    Problem problem;
    Options options;  ///< Without limits and callbacks.
    Model model;
    Sides limit;   ///< With those that the model drops.
    Sides weight;  ///< The user's own.
    Sides square;  ///< Zero in mode qp.
  };

  struct Rates {
    Vector x;
    Vector values;
    std::vector<Vector> u;  ///< By stage.
  };

  /// Throws NoDerivative unless the result has a minimiser or a best point.
  Piece(std::shared_ptr<const Data> data, const Result& result);
  /// The same equations for nearby data, at their solution there. There is none if they have none.
  [[nodiscard]] std::optional<Piece> moved_to(std::shared_ptr<const Data> data) const;

  /// There are none if the equations have no solution along it.
  std::optional<Rates> rates(const TermDirection& direction);
  /// The steps along it for which the piece lasts, to first order.
  Range reach(const TermDirection& direction, const Rates& rates);
  /// The seed's multipliers are by term, and all of it is for the minimisation.
  std::optional<Gradient> gradient(const Vector& x_seed, const Vector& u_seed, Real objective_seed);
  /// The same as `reach`, for the cost of a variable that a limit holds; it needs no solve.
  [[nodiscard]] std::optional<Range> reach_of_held_cost(int column) const;
  /// The same for a limit on which nothing depends.
  [[nodiscard]] std::optional<Range> reach_of_idle_limit(int term, Side side) const;

  /// A term that is on the edge of its state, so that another piece begins there.
  std::optional<int> find_tie();
  /// Whether every term is within its state.
  bool holds();
  /// Whether the two have the same x, and the same multipliers too.
  [[nodiscard]] bool has_point_of(const Piece& other) const;
  bool has_multipliers_of(const Piece& other);

  [[nodiscard]] const Data& data() const { return *data_; }
  [[nodiscard]] const Vector& x() const { return x_; }
  [[nodiscard]] const Vector& values() const { return values_; }
  [[nodiscard]] Side side(int term) const { return side_[term]; }
  [[nodiscard]] State region(int term) const { return region_[term]; }
  [[nodiscard]] bool is_best_point() const { return stages_.size() > 1; }
  /// The constraints that squares have pinned depend on one another, so they can share their multipliers in any way.
  [[nodiscard]] bool has_own_multipliers() const { return !by_squares_; }
  /// As a result has them, for the minimisation.
  [[nodiscard]] Vector multipliers(const Rates& rates) const;

 private:
  enum Open : char { open_least = 1, open_most = 2, open_both = 3 };
  static constexpr int never = -1;

  struct Stage {
    std::optional<int> priority{};  ///< None for that of q.
    Vector u{};
    std::vector<State> states{};
    Flags open{};  ///< The ends of each member's interval that no longer bind.
    /// These are made when first needed.
    std::shared_ptr<StageEquations> equations{};
    Vector noise{};  ///< Of each multiplier.
  };
  /// What drives one stage: H dx + force = C'du, with `extra` in each multiplier that the equations do not set.
  struct Load {
    Vector force;
    Vector extra;
    Vector size;  ///< Of the terms that made the force.
  };

  void add_stages(const Result& result);
  void classify(int term, State state);
  [[nodiscard]] int last() const { return length(stages_) - 1; }
  [[nodiscard]] bool is_dropped(int term, Side side) const;
  /// What multiplies the user's weight in a stage's linear term, and in its square one.
  [[nodiscard]] Real linear_share(int stage, int term, Side side) const;
  [[nodiscard]] bool is_own_stage(int stage, int term, Side side) const;
  [[nodiscard]] Real weight_in(int stage, int term, Side side) const;
  [[nodiscard]] Real stiffness_of(int term) const;
  [[nodiscard]] Interval interval_of(int stage, int term) const;
  /// How far a violated term is short of its limit, with the sign of its multiplier.
  [[nodiscard]] Real shortfall(int term) const { return data_->limit[side_[term]][term] - values_[term]; }
  [[nodiscard]] bool is_target(int stage, int term) const;

  const Vector& noise_of(int k);
  const Vector& value_noise();
  template <class Visit>
  void for_each_gap(const TermDirection& direction, const Rates* rates, Visit visit);

  std::optional<SolutionChange> solve(int k, const Vector& force, Vector target, bool is_adjoint);
  template <class MakeLoad>
  std::optional<Rates> cascade(const Vector& target, MakeLoad make_load);

  std::shared_ptr<const Data> data_;
  bool by_squares_ = false;
  bool is_convex_ = true;
  Real rho_ = 0;  // with which the first stage's multipliers are in the result's
  Vector x_;
  Vector values_;
  Vector value_noise_;
  std::vector<Stage> stages_;
  std::vector<Side> side_;
  std::vector<State> region_;  // below, between or above; or on a limit, for a member of the last stage
  std::vector<int> spring_;    // the stage in which a square holds the term
  Flags is_broken_;            // by side, under the measure `count`
};

}  // namespace l1qp
