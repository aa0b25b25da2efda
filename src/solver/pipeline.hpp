#pragma once

#include "solver/search.hpp"
#include "solver/small_solve.hpp"

namespace l1qp::L1QP_PRECISION {

/// Whole solves of a valid problem, up to the checked result. Between them its vectors, rho and the limits on work may
/// change; anything else needs a new Pipeline.
class Pipeline {
 public:
  Pipeline() = default;
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  /// `warm` is replaced by where the solve ended. `result` is overwritten, so that its memory can be used again.
  void solve(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor, Result& result);

 private:
  void prepare_model(const Problem& problem, const Options& options, Monitor& monitor);
  bool solve_small(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor, Result& result);
  Result pose_and_solve(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor);
  Result solve_posed(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor);
  Result solve_elastic(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor);
  Result search_and_check(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor);

  std::unique_ptr<Model> model_;
  std::optional<SmallSolve> small_;
  std::optional<Search> search_;
  std::unique_ptr<Pipeline> composite_;  // for the composite objective of elastic mode
};

}  // namespace l1qp::L1QP_PRECISION
