#pragma once

#include <initializer_list>
#include <random>

#include <l1qp/l1qp.hpp>

#include "support/numeric.hpp"

namespace l1qp::test {

inline constexpr Real inf = infinity;

Vector vec(std::initializer_list<Real> values);
SparseMatrix sparse(std::initializer_list<std::initializer_list<Real>> rows);

/// The example of the GALAHAD QPA manual. Its H is indefinite, and its solution is (-2, 41, 33) / 37.
Problem qpa_example();

/// Minimise (x1 - 3)^2 / 2 + (x2 - 3)^2 / 2 subject to x1 + x2 <= 2 and x >= 0. The solution is (1, 1), with y = -2.
Problem projection();

/// A cube of variables between bounds, each tied to its neighbours, and a row for each layer. Its factors fill in.
Problem lattice(int side);

/// A full H, and bounds.
Problem dense_box(int variables);

/// Whether this build can load MUMPS.
bool has_mumps();

/// The same problem, with H known only by its products.
Problem by_products(Problem problem);

/// Draws only through the engine, since the standard's distributions differ between libraries.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  int between(int least, int most) { return least + static_cast<int>(engine_() % (most - least + 1)); }
  bool chance(double probability) { return between(0, 999) < 1000 * probability; }
  Real real() { return static_cast<Real>(between(-10'000, 10'000)) / 10'000; }
  Vector vector(int size);
  /// Small whole numbers, so that dependence and degeneracy are exact.
  Matrix integers(int rows, int columns, double density);

 private:
  std::mt19937 engine_;
};

struct Shape {
  int variables = 10;
  int rows = 10;
  int rank = 10;           ///< Of H.
  double degeneracy = 0;   ///< The chance that an active term has a zero multiplier.
  int dependent_rows = 0;  ///< Sums of two others.
  int scale_exponent = 0;  ///< Rows and columns are scaled by powers of two up to this.
};

struct Planted {
  Problem problem;
  Real objective;
};

/// A convex problem built around a chosen solution and its multipliers.
Planted plant(const Shape& shape, Random& random);

/// A problem with arbitrary data: it may be infeasible or unbounded, and has weights if asked.
Problem arbitrary_problem(int variables, int rows, bool is_convex, bool has_weights, Random& random);

/// The same problem with x = column .* x', and with each row and the objective multiplied by their factors.
Problem in_units(Problem problem, const Vector& column, const Vector& row, Real objective);

/// The same problem in x' = x + shift.
Problem shifted(Problem problem, const Vector& shift);

/// A stock that starts at 1 and grows by this factor: at most, and the last is maximised; or at least, and minimised.
Problem growth(int periods, Real factor, bool is_at_most);

/// The rank of the gradients of a result's working set falls short of its size by this much.
int working_set_deficiency(const Problem& problem, const Result& result);

}  // namespace l1qp::test
