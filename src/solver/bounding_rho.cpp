#include "solver/bounding_rho.hpp"

#include <fmt/core.h>

#include "check/ray_models.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A violation along a ray that is this small beside the ray's own size is none.
constexpr Real no_violation = 10 * noise::direction;

/// The rho at which the penalty on d just cancels a fall at the rate `slope`.
Real rho_that_stops(const Model& recession, const Vector& d, Real slope) {
  Vector change = recession.values(d);
  change = (change.array().abs() <= no_violation * (recession.magnitude(d).array() + no_violation * max_abs(d)))
               .select(0, change);
  const ByKind rate = recession.violation(change);
  return rate.g + rate.b > 0 ? -slope / (rate.g + rate.b) : infinity;
}

std::optional<Real> exact_bounding_rho(const Model& recession, const Options& options, const Deadline& deadline,
                                       const SolveLp& solve_lp) {
  Options quiet = options;
  quiet.on_progress = nullptr;
  quiet.objective_limit = -infinity;
  quiet.elastic = {};
  Monitor monitor(quiet);
  monitor.deadline = deadline;
  const Outcome worst = solve_lp(worst_ray_model(recession), quiet, monitor);
  if (worst.infeasibility || worst.end != End::solved) return std::nullopt;
  const Vector& d = worst.iterate.x;
  return rho_that_stops(recession, d, recession.g.dot(d));
}

}  // namespace

void advise_on_rho(Result& result, const Problem& problem, bool is_convex, const Options& options,
                   const Deadline& deadline, const SolveLp& solve_lp) {
  const Model recession = recession_model(make_model(problem, options.mode, {.g = 1, .b = 1}));
  const Vector& ray = *result.ray;
  const bool curves_down = !is_convex && ray.dot(recession.H * ray) < -no_violation * recession.H.largest();
  Real rho = curves_down ? infinity : rho_that_stops(recession, ray, recession.gradient(result.x).dot(ray));
  const std::optional<Real> exact = is_convex && rho < infinity && recession.H.is_explicit()
                                        ? exact_bounding_rho(recession, options, deadline, solve_lp)
                                        : std::nullopt;
  if (exact) rho = std::max(rho, *exact);

  result.bounding_rho = rho;
  const std::string_view penalties = options.mode == Mode::l1 ? "rho_g and rho_b" : "rho_g";
  if (curves_down) {
    result.message =
        "the objective curves away along the ray from x, so no rho can bound it; try mode qp, or hard bounds";
  } else if (rho == infinity) {
    result.message =
        "the objective improves without limit along a direction that adds no violation, so no rho can bound it";
  } else if (exact) {
    result.message =
        fmt::format("rho is too small to bound the problem; {} above {:.7g} would bound it", penalties, rho);
  } else {
    result.message = fmt::format("rho is too small to bound the problem; it needs {} above {:.7g}, and perhaps more",
                                 penalties, rho);
  }
}

}  // namespace l1qp::L1QP_PRECISION
