#pragma once

#include "dual/dense_dual.hpp"
#include "solver/warm_start.hpp"

namespace l1qp::L1QP_PRECISION {

/// The dense dual method from start to checked result: no presolve, and no allocation after the first solve.
class DenseDualPhase {
 public:
  /// The model must outlive this.
  DenseDualPhase(const Model& model, Monitor& monitor);

  [[nodiscard]] bool is_usable() const { return method_.is_usable(); }
  /// If it finds and checks the solution, it writes that into `warm` and `result`. Otherwise it returns false.
  /// A limit leaves the point that it had reached in `warm`.
  bool solve(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor, Result& result);

 private:
  void write(const Problem& problem, const Options& options, Result& result) const;

  const Model& model_;
  Seconds began_;
  DenseDual method_;
  Evaluation evaluation_;
};

}  // namespace l1qp::L1QP_PRECISION
