#include "tests/support/checks.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {
namespace {

Problem weighted(std::string_view csv) {
  Problem problem = qpa_example();
  problem.row_names = {"demand, north", "supply"};
  problem.column_names = {"x[1]", "x[2]", "x*"};
  const Scratch scratch;
  read_weights(scratch.write("weights.csv", csv), problem);
  return problem;
}

}  // namespace

TEST_CASE("weights are given by name or pattern, and a later line wins") {
  const Problem problem =
      weighted("kind,name,weight\nrow,*,2\nrow,\"demand, north\",inf\nbound,x[?],0.5\nbound,x*,0\n");
  CHECK(distance(problem.row_weights.lower, vec({inf, 2})) == 0);
  CHECK(distance(problem.bound_weights.upper, vec({0.5, 0.5, 0})) == 0);
}

TEST_CASE("weights read the same from a spreadsheet's file") {
  for (const char* csv :
       {"\xEF\xBB\xBFMy weights\r\n\r\nKind;Name;Weight\r\nRow;supply;2,5\r\n;;\r\n",
        "# why\nweight\tnote\tname\tkind\n 25D-1 \tcheap\tsupply\trow", "kind,name,weight\nrow,supply,\"2,5\"\n"}) {
    CHECK(distance(weighted(csv).row_weights.upper, vec({1, 2.5})) == 0);
  }
}

TEST_CASE("a fault in a weights file is named with its line") {
  const auto fault = [](const std::string& line, const std::string& message) {
    CHECK_THROWS_WITH(weighted("kind,name,weight\n" + line), Contains("weights.csv:2: " + message));
  };
  fault("row,suply,1", R"(no row matches "suply"; did you mean "supply"?)");
  fault("column,x*,1", "the kind must be row or bound");
  fault("row,supply,-1", "the weight \"-1\" must be a number from 0 up");
  fault("row,supply,nan", "the weight \"nan\" must be");
  fault("row,supply", "the weight is missing");
  fault("row,supply,2,5", "the line has 4 fields and the header 3");
  fault("row,supply,\"1,000\"", "the weight \"1,000\" may be a decimal or have a thousands separator");
  CHECK_THROWS_WITH(weighted("row,supply,2\nkind,name,weight\n"), Contains("weights.csv:1: the header"));
}

}  // namespace l1qp::test
