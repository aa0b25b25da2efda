#include "tests/support/checks.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {

TEST_CASE("a JSON result reads back to the same bits") {
  Problem problem = qpa_example();
  problem.column_names = {"caf\xC3\xA9", "\"quoted\"", "back\\slash"};
  problem.xu[1] = -1;  // which makes it infeasible
  const Result result = solve(problem);
  const Scratch scratch;
  const Result copy = read_result(scratch.write("result.json", to_json(result, problem)), problem);
  REQUIRE(copy.status == Status::infeasible);
  CHECK(copy.objective == result.objective);
  CHECK(distance(copy.x, result.x) == 0);
  CHECK(distance(copy.y, result.y) == 0);
  CHECK(distance(copy.certificate->z, result.certificate->z) == 0);
  CHECK(copy.column_state == result.column_state);
  CHECK(verify(problem, copy).holds);
}

TEST_CASE("a result from another solver needs only a status and vectors") {
  const Scratch scratch;
  const auto from = [&](std::string_view text) { return read_result(scratch.write("r.json", text), projection()); };
  CHECK(verify(projection(), from(R"({"status": "optimal", "x": [1, 1], "y": [-2]})")).holds);

  CHECK_THROWS_WITH(from(R"({"status": "optimal"})"), Contains("r.json: \"x\" is missing"));
  CHECK_THROWS_WITH(from(R"({"status": "optimal", "x": [1]})"), Contains("has 1 entries, but the problem needs 2"));
  CHECK_THROWS_WITH(from(R"({"status": "optimal", "x": [1, null]})"), Contains("where a number belongs"));
  CHECK_THROWS_WITH(from(R"({"status": "fine", "x": [1, 1]})"), Contains("must be one of: optimal"));
  CHECK_THROWS_WITH(from(R"({"status": "optimal", "x": [1, 1], "column_names": ["x2", "x1"]})"),
                    Contains("has \"x2\" where"));
  CHECK_THROWS_WITH(from(R"({"format_version": 2})"), Contains("format_version 1, not 2"));
  CHECK_THROWS_WITH(from("{\n\"status\": "), Contains("not valid JSON") && Contains("line 2"));
}

}  // namespace l1qp::test
