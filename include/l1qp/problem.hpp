#pragma once

#include <string>
#include <vector>

#include <l1qp/types.hpp>

namespace l1qp {

enum class Sense { minimize, maximize };

/// What multiplies the violation of each side. An empty vector means ones. Infinity makes a side hard; zero drops it.
struct Weights {
  Vector lower;
  Vector upper;
};

/// Optimise q(x) = x'Hx/2 + g'x + f subject to the rows cl <= Ax <= cu and the bounds xl <= x <= xu.
///
/// g gives the number of variables and A the number of rows. Any other part may be left empty: H is then zero, and
/// a limit is infinite. So is any limit of 1e19 or more in size.
struct Problem {
  SparseMatrix H;  ///< Symmetric, with both triangles stored.
  Vector g;
  Real f = 0;
  SparseMatrix A;
  Vector cl;
  Vector cu;
  Vector xl;
  Vector xu;
  Sense sense = Sense::minimize;

  Weights row_weights;
  Weights bound_weights;

  std::string name;
  std::vector<std::string> row_names;     ///< If empty: r1, r2, ...
  std::vector<std::string> column_names;  ///< If empty: x1, x2, ...

  [[nodiscard]] int columns() const { return static_cast<int>(g.size()); }
  [[nodiscard]] int rows() const { return static_cast<int>(A.rows()); }
  [[nodiscard]] std::string row_name(int row) const;
  [[nodiscard]] std::string column_name(int column) const;

  /// Gives both sides of every variable's bounds an infinite weight.
  void harden_bounds() { bound_weights.lower = bound_weights.upper = Vector::Constant(columns(), infinity); }
};

/// Throws InputError on sizes that disagree, a NaN, an H that is not symmetric, or a lower limit above its upper one.
void validate(const Problem& problem);

}  // namespace l1qp
