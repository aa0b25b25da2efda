#pragma once

#include <vector>

#include <l1qp/options.hpp>
#include <l1qp/problem.hpp>
#include <l1qp/result.hpp>

#include "model/hessian.hpp"
#include "model/units.hpp"

namespace l1qp::L1QP_PRECISION {

/// A figure for each side of each term.
struct Sides {
  Vector lower;
  Vector upper;

  [[nodiscard]] const Vector& operator[](Side side) const { return side == Side::lower ? lower : upper; }
  [[nodiscard]] Vector& operator[](Side side) { return side == Side::lower ? lower : upper; }
  /// Of the side that a multiplier of this sign presses on.
  [[nodiscard]] Real pressed(int term, Real multiplier) const { return (multiplier > 0 ? lower : upper)[term]; }
};

/// The user's limits by term, whatever their weights.
Sides limits_of(const Problem& problem);

/// The amount by which each value is outside its limits: negative below, positive above.
Vector excess_over(const Sides& limits, const Vector& values);

/// A point with its multipliers and, if it has one, its working set; all by term.
struct Iterate {
  Vector x;
  Vector u;
  std::vector<State> states;
  std::vector<int> superbasics{};
  bool is_interior = false;      ///< x is where interior-point steps converged, and so all but optimal.
  bool needs_crossover = false;  ///< It is a solution, and lacks only an independent working set.

  /// Leaves only x and u, and keeps the memory of the rest.
  void clear() {
    states.clear();
    superbasics.clear();
    is_interior = needs_crossover = false;
  }
};

/// The form in which every method sees a problem:
///
///     minimise  x'Hx/2 + g'x + f + the sum over terms of weight * (the violation of limit.lower <= Cx <= limit.upper)
///
/// where C = [I; A]. So term j < n is the bound of variable j, and term n + i is row i. The three modes differ only in
/// which weights are infinite.
struct Model {
  Hessian H;
  Vector g;
  Real f = 0;
  SparseMatrix A;
  Sides limit;
  Sides weight;   ///< Positive; infinite for a side that must hold.
  Sides measure;  ///< The user's weights alone, without rho: they define the least violation.
  /// Of a side that is violated by v, square * v^2 / 2 is added; its weight may then be zero. They are empty if all are
  /// zero. Only the dense dual engine reads them: for the others, the presolve turns them into curvature.
  Sides square{};

  Vector scale;         ///< A term's value here, divided by its value to the user.
  Real cost_scale = 1;  ///< The same for the objective, up to sign.
  Real sense = 1;       ///< -1 if the user maximises.
  bool has_objective = true;
  bool has_dropped_sides = false;  ///< Some finite limit of the user's is missing, since it costs nothing to violate.
  /// Few small solves need them, so they are found on demand. A model that is made from another keeps that one's.
  mutable Units known_units;
  mutable std::optional<Exactness> known_exactness;

  /// For new vectors.
  void forget_units() {
    known_units.is_current = false;
    known_exactness.reset();
  }
  /// For new matrices.
  void forget_matrices() {
    known_units.forget_matrices();
    known_exactness.reset();
  }
  [[nodiscard]] const Exactness& exact() const {
    if (!known_exactness) known_exactness = find_exactness(*this);
    return *known_exactness;
  }
  [[nodiscard]] const Units& units() const {
    if (!known_units.is_current) known_units.measure(*this);
    return known_units;
  }
  [[nodiscard]] int n() const { return length(g); }
  [[nodiscard]] int m() const { return static_cast<int>(A.rows()); }
  [[nodiscard]] int terms() const { return n() + m(); }
  [[nodiscard]] bool is_equality(int term) const { return limit.lower[term] == limit.upper[term]; }

  [[nodiscard]] bool is_hard_equality(int term) const {
    return is_equality(term) && weight.lower[term] == infinity && weight.upper[term] == infinity;
  }

  [[nodiscard]] bool has_hard_side() const;
  [[nodiscard]] bool has_squares() const { return square.lower.size() > 0; }
  /// What one more unit of violation costs on this side, with the term at this value.
  [[nodiscard]] Real price(int term, Side side, Real value) const {
    if (!has_squares() || square[side][term] == 0) return weight[side][term];
    const Real beyond = side == Side::lower ? limit.lower[term] - value : value - limit.upper[term];
    return weight[side][term] + square[side][term] * std::max(beyond, Real(0));
  }
  /// The sum of the square terms at these values.
  [[nodiscard]] Real squares(const Vector& values) const;

  /// From a model with the same H, A and scales.
  void copy_vectors(const Model& other) {
    std::tie(g, f, limit, weight, measure) = std::tie(other.g, other.f, other.limit, other.weight, other.measure);
    square = other.square;
    forget_units();
  }

  /// For one term: negative below, positive above.
  [[nodiscard]] Real excess(int term, Real value) const {
    return std::min(value - limit.lower[term], Real(0)) + std::max(value - limit.upper[term], Real(0));
  }

  /// Cx
  [[nodiscard]] Vector values(const VectorView& x) const;
  void find_values(const VectorView& x, Vector& into) const;
  /// |C||x|: the size against which a term's value is accurate.
  [[nodiscard]] Vector magnitude(const VectorView& x) const;
  /// The 1-norm of each row of C.
  [[nodiscard]] Vector term_sizes() const { return magnitude(Vector::Ones(n())); }
  /// C'u
  [[nodiscard]] Vector combination(const Vector& u) const;
  /// |C|'|u|
  [[nodiscard]] Vector absolute_combination(const Vector& u) const;
  [[nodiscard]] Vector gradient(const VectorView& x) const;
  /// |H||x| + |g| + |C|'|u|: the size against which the equation Hx + g = C'u is accurate.
  [[nodiscard]] Vector dual_magnitude(const VectorView& x, const Vector& u) const;
  [[nodiscard]] Real objective(const VectorView& x) const;
  /// With the penalties of the sides whose weight is finite.
  [[nodiscard]] Real merit(const VectorView& x) const;
  /// The point within the bounds that is nearest to zero.
  [[nodiscard]] Vector origin() const;
  [[nodiscard]] Iterate first_iterate() const;
  void find_first_iterate(Iterate& into) const;

  [[nodiscard]] Vector excess(const Vector& values) const { return excess_over(limit, values); }
  /// `measure`, with the user's 1 in place of each infinity.
  [[nodiscard]] Sides finite_measure() const;
  /// v_g and v_b
  [[nodiscard]] ByKind violation(const Vector& values) const;
  /// The least rho, for each kind, that puts these multipliers within the user's weights.
  [[nodiscard]] ByKind sufficient_rho(const Vector& u) const;
};

/// Whether so many terms outnumber the variables by too much for a factorization to pick the independent ones: all the
/// others would meet in one dense front.
inline bool is_far_too_many(std::ptrdiff_t terms, const Model& model) {
  return terms > 4 * std::ptrdiff_t{model.n()} + 1000;
}

/// The user's penalties, for the modes in which they are fixed.
ByKind fixed_rho(const Options& options);

/// The user's problem as it is, unscaled and in the user's order. It must be valid. If it `outlives`
/// the model and all copies of that, with the same H, then H is not copied.
Model make_model(const Problem& problem, Mode mode, ByKind rho, bool outlives = false);

/// Brings H and A up to date, in the memory that they have.
void set_matrices(Model& model, const Problem& problem, bool outlives);

/// Brings all but H and A up to date, and allocates nothing if the sizes stay.
void set_vectors(Model& model, const Problem& problem, Mode mode, ByKind rho);

/// Whether any of its square weights is above zero.
bool has_square_weights(const Problem& problem);

/// [bounds; rows]
Vector stack(const Vector& bounds, const Vector& rows);

[[nodiscard]] constexpr bool is_on_limit(State state) {
  return state == State::lower || state == State::upper || state == State::equal;
}
[[nodiscard]] constexpr bool is_violated(State state) { return state == State::below || state == State::above; }

/// The limit that a term in this state is on; for an equality, the lower.
[[nodiscard]] constexpr Side side_of(State state) { return state == State::upper ? Side::upper : Side::lower; }

}  // namespace l1qp::L1QP_PRECISION
