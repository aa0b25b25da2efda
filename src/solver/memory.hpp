#pragma once

#include <l1qp/solver.hpp>

#include "model/update.hpp"
#include "solver/driver.hpp"

namespace l1qp {

template <>
struct BasicSolver<own::Real>::Memory {
  own::Problem problem;
  Options options;
  own::WarmStart warm;
  std::optional<own::Drivers> drivers;
  own::NewMatrices spare;
  own::Result result;
  bool is_current = false;  // the result is a claim, and nothing has changed since
};

/// It is in solve.cpp.
template <>
const own::Result& BasicSolver<own::Real>::solve() &;

}  // namespace l1qp
