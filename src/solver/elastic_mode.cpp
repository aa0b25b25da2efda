#include "solver/elastic_mode.hpp"

#include <fmt/core.h>

namespace l1qp::L1QP_PRECISION {

void solve_elastic(Drivers& drivers, const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor,
                   Result& result) {
  Options composite = options;
  composite.elastic = {};
  composite.mode = Mode::l1;
  composite.rho_g = composite.rho_b = options.elastic.objective == 0 ? 0 : options.elastic.weight.value_or(1);
  if (options.elastic.mode == 2) return drivers.composite.solve(problem, composite, warm, monitor, result);

  drivers.main.solve(problem, options, warm, monitor, result);
  if (result.status != Status::infeasible) return;
  WarmStart start{.solution = warm.solution};
  Result elastic;
  drivers.composite.solve(problem, composite, start, monitor, elastic);
  if (!is_solved(elastic.status)) {
    result.message += fmt::format(". In elastic mode the solve ended as {}", to_string(elastic.status));
    return;
  }
  elastic.status = Status::infeasible;
  elastic.mode = Mode::qp;
  elastic.message = "no point is feasible; x minimises the composite objective of elastic mode";
  elastic.minimizer.reset();
  elastic.certificate = std::move(result.certificate);
  elastic.residuals.proof = result.residuals.proof;
  result = std::move(elastic);
}

}  // namespace l1qp::L1QP_PRECISION
