#include "precond/kkt_system.hpp"

#include "linalg/products.hpp"
#include "precond/curvature.hpp"
#include "precond/hessian_approximation.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

constexpr std::int64_t no_limit = 1'000'000'000;

Matrix real_matrix(int rows, int columns, Random& random) {
  return random.vector(rows * columns).reshaped(rows, columns);
}

}  // namespace

TEST_CASE("Schur updates solve the equations of whichever working set they have reached") {
  const int n = 20;
  const int m = 12;
  Random random(1);
  const Matrix root = real_matrix(n + 5, n, random);
  const Matrix H = root.transpose() * root;
  Matrix C(n + m, n);
  C << Matrix::Identity(n, n), real_matrix(m, n, random);
  const SparseMatrix A = C.bottomRows(m).sparseView();

  KktSystem system(A);
  system.set_hessian(H.sparseView(), true);
  for (const int term : {0, 1, 2, n, n + 1, n + 2}) system.assign(term, true);
  REQUIRE(system.factorize({}, {}).null.empty());
  for (int change = 0; change < 200; ++change) {
    const int term = random.between(0, n + m - 1);
    if (!system.contains(term) && system.working_terms() == n - 1) continue;
    system.toggle(term);

    const Vector r = random.vector(n);
    const Vector e = random.vector(n + m);
    KktSolution solution;
    system.solve(&r, &e, solution);
    REQUIRE(solution.is_accurate);
    CHECK(max_abs(H * solution.dx() - C.transpose() * solution.du + r) < 1e-8);
    CHECK(distance(solution.dc, C * solution.dx()) < 1e-10);
    Real error = 0;
    for (int k = 0; k < n + m; ++k) error += std::abs(system.contains(k) ? solution.dc[k] - e[k] : solution.du[k]);
    CHECK(error < 1e-9);
  }
  CHECK(system.schur_size() > 5);
}

TEST_CASE("a factorization drops a dependent row and fixes a variable without curvature") {
  const SparseMatrix A = sparse({{1, 1, 0}, {2, 2, 0}});
  KktSystem system(A);
  system.set_hessian(sparse({{1, 0, 0}, {0, 1, 0}, {0, 0, 0}}), true);
  system.assign(3, true);
  system.assign(4, true);
  CHECK(system.factorize({}, {}).null.size() == 2);
  CHECK(system.contains(2));
  CHECK(system.contains(3) != system.contains(4));
  CHECK(system.has_right_inertia());
}

TEST_CASE("convexity is decided for singular and barely indefinite matrices, with and without factors") {
  const std::int64_t max_entries = GENERATE(no_limit, std::int64_t{1});
  // The eigenvalues are 0, 0 and 14, less the shift.
  const SparseMatrix singular = sparse({{1, 2, 3}, {2, 4, 6}, {3, 6, 9}});
  CHECK(is_convex(Hessian(singular), max_entries, {}));
  CHECK_FALSE(is_convex(Hessian(singular - 1e-6 * identity_matrix(3)), max_entries, {}));
  CHECK_FALSE(is_convex(Hessian(sparse({{0, 1}, {1, 5}})), max_entries, {}));
  CHECK(convexifying_shift(Hessian(sparse({{1, 3}, {3, 1}})), {}) == near(2, 0.01));
}

TEST_CASE("negative curvature is sought only along the kept terms") {
  // x1 x2 curves down along (1, -1), which the row x1 - x2 forbids and the row x1 + x2 allows.
  const SparseMatrix H = sparse({{0, 1}, {1, 0}});
  const SparseMatrix A = sparse({{1, -1}, {1, 1}});
  CHECK_FALSE(negative_curvature(Hessian(H), A, {0, 0, 1, 0}, 1e-9, no_limit, {}));
  CHECK_FALSE(negative_curvature(Hessian(H), A, {1, 0, 0, 0}, 1e-9, no_limit, {}));
  const std::optional<Vector> direction = negative_curvature(Hessian(H), A, {0, 0, 0, 1}, 1e-9, no_limit, {});
  REQUIRE(direction);
  CHECK((*direction)[0] / (*direction)[1] == near(-1));
}

TEST_CASE("the band approximation keeps a convex band and mends an indefinite one") {
  const Matrix kept = made_definite(band_of(sparse({{4, 1, 1}, {1, 4, 1}, {1, 1, 4}}), 1), no_limit, {}).M;
  CHECK(kept(0, 2) == 0);
  CHECK(kept(0, 1) == 1);
  CHECK(kept(0, 0) == near(4, 0.01));
  const Matrix mended = made_definite(band_of(sparse({{-1, 3}, {3, 0}}), 1), no_limit, {}).M;
  CHECK(mended(0, 0) > 0);
  CHECK(mended(0, 0) * mended(1, 1) > 9);
}

}  // namespace l1qp::test
