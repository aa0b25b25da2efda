#include "tests/support/checks.hpp"

namespace l1qp::test {

TEST_CASE("every storage gives the same matrix, counted from 0 or 1, with duplicates summed") {
  const int base = GENERATE(0, 1);
  const auto counted = [&](std::vector<int> indices) {
    for (int& index : indices) index += base;
    return indices;
  };
  using Values = std::vector<Real>;
  const Matrix A{{2, 1, 0}, {0, 1, 1}};
  CHECK(Matrix(to_matrix({Storage::dense, 2, 3, Values{2, 1, 0, 0, 1, 1}})) == A);
  CHECK(Matrix(to_matrix({Storage::dense_by_columns, 2, 3, Values{2, 0, 1, 1, 0, 1}})) == A);
  CHECK(Matrix(to_matrix({Storage::coordinate,
                          2,
                          3,
                          Values{1, 1, 1, 1, 1},
                          counted({1, 0, 0, 1, 0}),
                          counted({2, 0, 1, 1, 0}),
                          {},
                          base})) == A);
  CHECK(Matrix(to_matrix(
            {Storage::by_rows, 2, 3, Values{1, 2, 1, 1}, {}, counted({1, 0, 1, 2}), counted({0, 2, 4}), base})) == A);
  CHECK(Matrix(to_matrix(
            {Storage::by_columns, 2, 3, Values{2, 1, 1, 1}, counted({0, 0, 1, 1}), {}, counted({0, 1, 3, 4}), base})) ==
        A);

  const Matrix H = qpa_example().H;
  CHECK(Matrix(to_symmetric({Storage::dense, 3, 3, Values{1, 0, 2, 4, 0, 3}})) == H);
  CHECK(Matrix(to_symmetric({Storage::dense_by_columns, 3, 3, Values{1, 0, 4, 2, 0, 3}})) == H);
  CHECK(Matrix(to_symmetric(
            {Storage::by_rows, 3, 3, Values{1, 2, 3, 4}, {}, counted({0, 1, 2, 0}), counted({0, 1, 2, 4}), base})) ==
        H);
  CHECK(Matrix(to_symmetric({Storage::diagonal, 2, 2, Values{1, 3}})) == Matrix{{1, 0}, {0, 3}});
}

TEST_CASE("stored matrices that make no sense are refused, with QPA's codes") {
  const auto code = [](const StoredMatrix& stored) {
    try {
      to_symmetric(stored);
    } catch (const InputError& error) {
      return exit_codes(error).qpa;
    }
    return 0;
  };
  const std::vector<Real> one{1};
  CHECK(code({Storage::coordinate, 2, 2, one, std::vector{0}, std::vector{1}}) == -23);
  CHECK(code({Storage::coordinate, 2, 2, one, std::vector{2}, std::vector{1}}) == -3);
  CHECK(code({Storage::dense, 2, 2, one}) == -3);
  CHECK(code({Storage::by_rows, 2, 2, one, {}, std::vector{0}, std::vector{0, 2, 1}}) == -3);
}

TEST_CASE("H may be known by its products alone") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const int n = seed < 16 ? random.between(2, 20) : 80;
    const Planted planted = plant({.variables = n, .rows = n / 2, .rank = 3 * n}, random);
    const Result result = solve(by_products(planted.problem));
    CAPTURE(seed, result.message);
    CHECK(result.status == Status::optimal);
    CHECK(result.objective == near(planted.objective, 1e-7));
  }
  const Result indefinite = solve(by_products(qpa_example()));
  CHECK(indefinite.status == Status::local_minimizer);
  CHECK(distance(indefinite.x, vec({-2, 41, 33}) / 37) < 1e-8);

  Problem concave = projection();
  concave.H *= -1;
  concave.g *= -1;
  concave.sense = Sense::maximize;
  CHECK(distance(solve(by_products(concave)).x, vec({1, 1})) < 1e-9);
}

TEST_CASE("a product that is not symmetric, not finite or of the wrong size is refused") {
  Problem problem = by_products(projection());
  problem.H_product->multiply = [](const Vector& v) { return vec({v[0] + v[1], v[1]}); };
  CHECK_THROWS_WITH(solve(problem), Contains("not symmetric"));
  problem.H_product->multiply = [](const Vector& v) -> Vector { return v * std::nan(""); };
  CHECK_THROWS_WITH(solve(problem), Contains("not finite"));
  problem.H_product->multiply = [](const Vector&) { return vec({1}); };
  CHECK_THROWS_WITH(solve(problem), Contains("1 entries for a vector of 2"));
}

TEST_CASE("single precision works beside double, on its own data or on rounded data") {
  const single::Result small = solve(to_single(qpa_example()));
  CHECK(small.status == Status::local_minimizer);
  CHECK(distance(small.x.cast<Real>(), vec({-2, 41, 33}) / 37) < 1e-5);

  single::Solver solver(to_single(projection()));
  solver.update({.cu = single::Vector::Constant(1, 4)});
  CHECK(solver.solve().x[0] == Approx(2));

  for (unsigned seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const int n = seed < 27 ? 12 : 80;
    const Planted planted = plant({.variables = n, .rows = n / 2, .rank = 2 * n}, random);
    Options options;
    options.method = methods.at(seed % 3);
    options.precision = Precision::single_precision;
    const Result result = solve(planted.problem, options);
    CAPTURE(seed, result.message);
    CHECK(result.status == Status::optimal);
    CHECK(result.tolerance == 1e-3);
    CHECK(result.objective == near(planted.objective, 1e-4));
    CHECK(distance(result.x, result.x.cast<float>().cast<Real>()) == 0);
  }
  Problem huge = projection();
  huge.g[0] = 1e60;
  CHECK_THROWS_WITH(to_single(huge), Contains("too large for single precision"));
}

}  // namespace l1qp::test
