#include <array>

#include <l1qp/l1qp.h>

#include "tests/support/checks.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {
namespace {

/// The problem `projection`, through the C interface.
struct FromC {
  FromC() {
    REQUIRE(l1qp_new_problem(solver, 2, 1) == L1QP_OK);
    REQUIRE(l1qp_set_hessian(solver, L1QP_DENSE, 0, 4, vec({1, 0, 0, 1}).data(), nullptr, nullptr, nullptr) == L1QP_OK);
    REQUIRE(l1qp_set_gradient(solver, vec({-3, -3}).data(), 9) == L1QP_OK);
    REQUIRE(l1qp_set_rows(solver, L1QP_DENSE, 0, 2, vec({1, 1}).data(), nullptr, nullptr, nullptr) == L1QP_OK);
    REQUIRE(l1qp_set_row_limits(solver, nullptr, vec({2}).data()) == L1QP_OK);
    REQUIRE(l1qp_set_bounds(solver, vec({0, 0}).data(), nullptr) == L1QP_OK);
  }
  FromC(const FromC&) = delete;
  FromC& operator=(const FromC&) = delete;
  ~FromC() { l1qp_destroy(solver); }

  /// Returns the status, and sets x.
  int solve() {
    int status = -1;
    REQUIRE(l1qp_solve(solver, &status) == L1QP_OK);
    REQUIRE(l1qp_get_solution(solver, nullptr, x.data(), nullptr, nullptr, nullptr) == L1QP_OK);
    return status;
  }
  [[nodiscard]] double number(const char* key) const {
    double value = -1;
    REQUIRE(l1qp_get_number(solver, key, &value) == L1QP_OK);
    return value;
  }
  void check_fails(int code, int expected, const char* message) const {
    CHECK(code == expected);
    CHECK_THAT(l1qp_error(solver), Contains(message));
  }

  l1qp_solver* solver = l1qp_create();
  Vector x = Vector::Zero(2);
};

TEST_CASE_METHOD(FromC, "from C, a problem is solved, changed and solved again") {
  CHECK(solve() == L1QP_OPTIMAL);
  CHECK(distance(x, vec({1, 1})) < 1e-12);
  CHECK(number("objective") == Approx(4));
  int row_state = -1;
  std::array<int, 2> column_state{};
  CHECK(l1qp_get_states(solver, &row_state, column_state.data()) == L1QP_OK);
  CHECK(row_state == L1QP_UPPER);
  CHECK(l1qp_warm_start(solver, x.data(), &row_state, column_state.data()) == L1QP_OK);
  CHECK(solve() == L1QP_OPTIMAL);
  CHECK(number("iterations") == 0);

  const int second = 2;
  CHECK(l1qp_add_row(solver, 1, 1, vec({1}).data(), &second, 5, inf) == L1QP_OK);
  check_fails(l1qp_get_states(solver, &row_state, nullptr), L1QP_BAD_CALL, "no result");
  CHECK(solve() == L1QP_INFEASIBLE);
  CHECK(number("least_violation") == 1);
  Vector y(2);
  CHECK(l1qp_get_certificate(solver, y.data(), nullptr) == L1QP_OK);
  CHECK(distance(y, vec({-1, 1})) < 1e-9);
  const char* json = nullptr;
  CHECK(l1qp_explain(solver, &json) == L1QP_OK);
  CHECK_THAT(json, Contains("\"irreducible\": [true]"));

  const int first = 1;
  CHECK(l1qp_remove_rows(solver, 1, 1, &first) == L1QP_OK);
  CHECK(solve() == L1QP_OPTIMAL);
  CHECK(distance(x, vec({3, 5})) < 1e-12);

  CHECK(l1qp_set_hessian(solver, L1QP_COORDINATE, 0, 0, nullptr, nullptr, nullptr, nullptr) == L1QP_OK);
  CHECK(solve() == L1QP_UNBOUNDED);
  CHECK(l1qp_get_ray(solver, y.data()) == L1QP_OK);
  CHECK(y.sum() > 0);
}

TEST_CASE_METHOD(FromC, "from C, a fault is a code and a message, and changes nothing") {
  const int outside = 3;
  check_fails(l1qp_set_bounds(solver, vec({1, 1}).data(), vec({0, 0}).data()), L1QP_BAD_INPUT, "above the upper bound");
  check_fails(l1qp_set_gradient(solver, nullptr, 0), L1QP_BAD_CALL, "g is null");
  check_fails(l1qp_set_rows(solver, 9, 0, 0, nullptr, nullptr, nullptr, nullptr), L1QP_BAD_INPUT, "the storage is 9");
  check_fails(l1qp_set_rows(solver, L1QP_DENSE, 0, -1, nullptr, nullptr, nullptr, nullptr), L1QP_BAD_INPUT, "count");
  check_fails(l1qp_set_hessian(solver, L1QP_COORDINATE, 1, 1, x.data(), &outside, &outside, nullptr), L1QP_BAD_INPUT,
              "3");
  check_fails(l1qp_remove_rows(solver, 1, 1, &outside), L1QP_BAD_INPUT, "counted from 1");
  check_fails(l1qp_warm_start(solver, nullptr, std::array{9}.data(), nullptr), L1QP_BAD_INPUT, "none of l1qp_state");
  check_fails(l1qp_new_problem(solver, 0, 1), L1QP_BAD_INPUT, "0 variables");
  check_fails(l1qp_read(solver, "no such file", 0), L1QP_BAD_INPUT, "cannot open");
  check_fails(l1qp_set_option(solver, "time-limt", "1"), L1QP_BAD_INPUT, "time-limit");
  check_fails(l1qp_set_number(solver, "rho-g", -1), L1QP_BAD_INPUT, "must be");
  CHECK(l1qp_solve(nullptr, nullptr) == L1QP_BAD_CALL);
  CHECK(solve() == L1QP_OPTIMAL);
  CHECK(distance(x, vec({1, 1})) < 1e-12);
  check_fails(l1qp_get_ray(solver, x.data()), L1QP_BAD_CALL, "only an unbounded");
  check_fails(l1qp_get_number(solver, "status", x.data()), L1QP_BAD_INPUT, "no number");
  CHECK(l1qp_status_name(12) == nullptr);
}

TEST_CASE_METHOD(FromC, "from C, callbacks see a solve, and can end it") {
  const auto identity = [](int n, const double* v, double* Hv, void* code) {
    std::copy_n(v, n, Hv);
    return *static_cast<int*>(code);
  };
  int code = 0;
  CHECK(l1qp_set_hessian_product(solver, identity, &code, 1) == L1QP_OK);
  code = 7;
  int status = 0;
  check_fails(l1qp_solve(solver, &status), L1QP_FAILURE, "the product with H returned 7");
  code = 0;

  const auto reenter = [](const l1qp_progress*, void* self) {
    return l1qp_warm_start(static_cast<l1qp_solver*>(self), nullptr, nullptr, nullptr);
  };
  CHECK(l1qp_set_callback(solver, reenter, solver) == L1QP_OK);
  CHECK(solve() == L1QP_INTERRUPTED);
  CHECK(l1qp_set_callback(solver, nullptr, nullptr) == L1QP_OK);
  CHECK(l1qp_warm_start(solver, nullptr, nullptr, nullptr) == L1QP_OK);
  l1qp_interrupt(solver);
  CHECK(solve() == L1QP_INTERRUPTED);

  std::string log;
  CHECK(l1qp_set_log(
            solver, [](const char* line, void* text) { *static_cast<std::string*>(text) += line; }, &log) == L1QP_OK);
  CHECK(l1qp_use_preset(solver, "qpa") == L1QP_OK);
  CHECK(l1qp_set_number(solver, "print-level", 1) == L1QP_OK);
  CHECK(solve() == L1QP_OPTIMAL);
  CHECK(distance(x, vec({1, 1})) < 1e-9);
  CHECK_FALSE(log.empty());
}

TEST_CASE_METHOD(FromC, "from C, problems, specfiles, weights and bases go through files") {
  const Scratch scratch;
  CHECK(l1qp_write(solver, scratch.path("a.lp").c_str()) == L1QP_OK);
  CHECK(l1qp_read(solver, scratch.path("a.lp").c_str(), 0) == L1QP_OK);
  CHECK(l1qp_read_specfile(solver, scratch.write("a.spc", "BEGIN L1QP\nmode l1\nnonsense 1\nEND\n").c_str()) ==
        L1QP_OK);
  CHECK_THAT(l1qp_warnings(solver), Contains("nonsense"));
  CHECK(l1qp_read_weights(solver, scratch.write("w.csv", "kind,name,weight\nrow,r1,0.5\n").c_str()) == L1QP_OK);
  CHECK(l1qp_set_option(solver, "punch-file", scratch.path("a.bas").c_str()) == L1QP_OK);
  CHECK(solve() == L1QP_OPTIMAL);
  CHECK(distance(x, vec({2.5, 2.5})) < 1e-12);
  CHECK_THAT(contents(scratch.path("a.bas")), Contains("ENDATA"));
}

}  // namespace
}  // namespace l1qp::test
