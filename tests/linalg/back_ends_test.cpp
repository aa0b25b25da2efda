#include "linalg/back_ends.hpp"

#include "linalg/dissection.hpp"
#include "support/parallel.hpp"
#include "tests/support/checks.hpp"
#ifdef L1QP_MUMPS_LIBRARY
#include "linalg/mumps_library.hpp"
#endif

namespace l1qp::test {
namespace {

Options on(BackEnd back_end, int threads) {
  Options options = starting(Start::interior);
  options.back_end = back_end;
  options.threads = threads;
  return options;
}

}  // namespace

TEST_CASE("any number of threads gives the same bits") {
  // The first has branches, and the second a trunk large enough for its solves to be shared.
  const bool is_dense = GENERATE(false, true);
  const Problem problem = is_dense ? dense_box(1300) : lattice(14);
  const Result one = solve(problem, on(BackEnd::built_in, 1));
  const Result three = solve(problem, on(BackEnd::built_in, 3));
  CHECK(one.status == Status::optimal);
  CHECK(one.counts == three.counts);
  CHECK(distance(one.x, three.x) == 0);
  CHECK(distance(one.z, three.z) == 0);
}

#ifdef L1QP_HAS_SCOTCH
constexpr bool has_scotch = true;
#else
constexpr bool has_scotch = false;
#endif

TEST_CASE("dissection puts a dense row last, takes a complete graph, and gives the same order each time") {
  if (!has_scotch) return skip("l1qp was built without SCOTCH");
  const int side = GENERATE(2, 14);
  SparseMatrix lower = lattice(side).H.triangularView<Eigen::Lower>();
  const auto size = static_cast<int>(lower.cols());
  for (int j = 0; j < (side == 2 ? size : 1); ++j) {
    for (int i = j; i < size; ++i) lower.coeffRef(i, j) += 1;
  }
  lower.makeCompressed();
  std::vector<int> order = dissection_order(lower, {}).value();
  CHECK(dissection_order(lower, {}) == order);
  if (side > 2) CHECK(order.back() == 0);
  std::ranges::sort(order);
  CHECK(length(order) == size);
  CHECK(std::ranges::adjacent_find(order) == order.end());
}

TEST_CASE("large fill is cut by dissection, whatever the time limit, and also where AMD's would not fit") {
  if (!has_scotch) return skip("l1qp was built without SCOTCH");
  const auto entries = [problem = lattice(28)](BackEnd back_end, double seconds, double most) {
    Options options;
    options.time_limit = seconds;
    const SparseMatrix lower = problem.H.triangularView<Eigen::Lower>();
    const KktShape shape{.variables = problem.columns(),
                         .max_entries = static_cast<std::int64_t>(most),
                         .linear_solver = {.back_end = back_end}};
    const auto factors = make_quasi_definite_factorization(lower, shape, Deadline(options));
    const double count = factors->factorize(lower, {}).entries;
    Vector x = problem.H * problem.g;
    factors->solve(x);
    CHECK(distance(x, problem.g) < 1e-10);
    return count;
  };
  const double dissected = entries(BackEnd::automatic, inf, 1e9);
  CHECK(dissected < 0.95 * entries(BackEnd::built_in, inf, 1e9));
  CHECK(entries(BackEnd::automatic, 8, dissected) == dissected);
  CHECK_THROWS_AS(entries(BackEnd::built_in, inf, dissected), TooMuchFill);
}

TEST_CASE("a library that is not the MUMPS of the header is not used") {
#ifdef L1QP_MUMPS_LIBRARY
  CHECK(mumps::load("libm.so.6") == nullptr);
  CHECK(mumps::load("no-such-library") == nullptr);
#else
  skip("l1qp was built without MUMPS");
#endif
}

TEST_CASE("an exception in a shared loop ends it, and reaches the caller") {
  std::atomic<int> begun = 0;
  const auto work = [&](int /*task*/, int /*thread*/) {
    ++begun;
    throw std::bad_alloc();
  };
  CHECK_THROWS_AS(for_each_task(3, 1000, work), std::bad_alloc);
  CHECK(begun <= 3);
}

TEST_CASE("MUMPS gives the built-in answer, on a complete graph too") {
  if (!has_mumps()) {
    CHECK_THROWS_WITH(solve(projection(), on(BackEnd::mumps, 1)), Contains("libmumps-seq-dev"));
    return skip("MUMPS is not installed");
  }
  Random random(1);
  for (const Problem& problem :
       {lattice(11), dense_box(2), dense_box(1001), plant({80, 60, 20, 0.5, 9}, random).problem}) {
    const Result built_in = solve(problem, on(BackEnd::built_in, 1));
    const Result mumps = solve(problem, on(BackEnd::mumps, 1));
    CHECK(mumps.status == Status::optimal);
    CHECK(mumps.objective == near(built_in.objective));
    CHECK(mumps.counts.mumps_factorizations > 0);
    CHECK(built_in.counts.mumps_factorizations == 0);
  }
  CHECK_THROWS_WITH(solve(to_single(projection()), on(BackEnd::mumps, 1)), Contains("double precision"));
}

}  // namespace l1qp::test
