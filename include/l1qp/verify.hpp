#pragma once

#include <string>

#include <l1qp/problem.hpp>
#include <l1qp/result.hpp>

namespace l1qp {

struct Verdict {
  bool holds = false;
  std::string fault;  ///< If the claim does not hold: the first condition that fails, and by how much.
  Residuals residuals;
};

/// Checks a claim, from any solver, against the problem's data alone. Of the result it reads the status, the mode,
/// rho, the objective, x, y, z, and the ray or the certificate. Throws InputError if their sizes do not fit.
Verdict verify(const Problem& problem, const Result& result, double tolerance = Options{}.check_tolerance);

}  // namespace l1qp
