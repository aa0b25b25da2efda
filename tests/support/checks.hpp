#pragma once

#include <catch2/catch.hpp>

#include "tests/support/problems.hpp"

namespace l1qp::test {

using Catch::Contains;

inline constexpr std::array methods{Method::penalty, Method::two_phase_dense, Method::two_phase_sparse};

/// ctest reports a test that says this as skipped.
inline void skip(const std::string& reason) { WARN("SKIPPED: " << reason); }

#ifdef __SANITIZE_ADDRESS__
inline constexpr bool is_sanitized = true;
#else
inline constexpr bool is_sanitized = false;
#endif

/// How many problems a seeded test draws. The sanitizers are a hundred times slower, and need no rare cases.
constexpr unsigned draws(unsigned usual) { return is_sanitized ? (usual + 3) / 4 : usual; }

inline Approx near(Real value, Real tolerance = 1e-9) { return Approx(value).epsilon(tolerance).margin(tolerance); }

/// The largest difference; infinite if the sizes differ, and NaN if any entry is. Equal infinities do not differ.
inline Real distance(const Vector& a, const Vector& b) {
  if (a.size() != b.size()) return inf;
  if (a.hasNaN() || b.hasNaN()) return std::numeric_limits<Real>::quiet_NaN();
  return max_abs((a.array() == b.array()).select(0, a - b));
}

inline Options starting(Start start, Mode mode = Mode::qp) {
  Options options;
  options.start = start;
  options.mode = mode;
  options.iteration_limit = 20'000;  // so that a cycle shows as a status
  return options;
}

inline Options with_method(Method method) {
  Options options = starting(Start::automatic);
  options.method = method;
  return options;
}

/// Solves with these settings on top of the options, and checks the answer.
inline Result solve_planted(const Planted& planted, Options options, const std::vector<Setting>& settings) {
  apply(settings, options);
  Result result = solve(planted.problem, options);
  CAPTURE(to_specfile(options, Options()), result.message);
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == near(planted.objective, 1e-7));
  return result;
}

}  // namespace l1qp::test
