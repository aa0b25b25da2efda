#pragma once

#include "active_set/point.hpp"
#include "active_set/tolerances.hpp"
#include "linalg/lu/lu_factors.hpp"
#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

/// Megiddo's dual push for a working set with many dependent terms. It gathers their multipliers onto an independent
/// subset, with C'u unchanged and each multiplier in its interval.
///
/// H plays no part in that, so it keeps LU factors of the members' gradients alone. A term depends on few others as a
/// rule, and a push costs only as much as those.
class Crossover {
 public:
  /// `rows` is the transpose of A.
  Crossover(const SparseMatrix& rows, Terms& terms, Point& point, const Tolerances& tolerances, Monitor& monitor);

  /// Returns false if some members may still be dependent. The point's residual is stale afterwards.
  bool run();

 private:
  /// The columns of [A' -I] are the rows' gradients, and then the bounds'.
  [[nodiscard]] int column_of(int term) const { return term < n_ ? m_ + term : term - n_; }
  void factorize(const std::vector<int>& terms);
  void express(int term);
  void push(int term);
  void exchange(int term, const Element& pivot);
  void release(int term, Real multiplier);

  const SparseMatrix& rows_;
  int n_;
  int m_;
  Terms& terms_;
  Point& point_;
  const Tolerances& tolerances_;
  Monitor& monitor_;
  LuFactors factors_;
  std::vector<int> basis_;    // of terms; a bound that is no member only fills its place
  Flags is_basic_;            // and a member
  std::vector<int> pending_;  // rows, since a factorization takes all the bounds
  Elements shares_;           // of the basis in one term's gradient
  std::vector<Real> changes_;
  bool is_spoilt_ = false;
};

}  // namespace l1qp::L1QP_PRECISION
