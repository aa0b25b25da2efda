#pragma once

#include <optional>
#include <string>
#include <vector>

#include <l1qp/problem.hpp>

#include "io/name_table.hpp"
#include "model/numeric.hpp"

namespace l1qp {

/// What an MPS file says, before the format's defaults and conventions are applied.
struct MpsDraft {
  struct Row {
    char kind;
    std::optional<Real> rhs;
    std::optional<Real> range;
    int line;              ///< Of the last record that set its limits.
    int last_column = -1;  ///< With an entry in this row.
  };
  struct Column {
    Real cost = 0;
    std::optional<Real> lower;
    std::optional<Real> upper;
    int line = 0;  ///< Of the last record that set its bounds.
  };
  struct Warning {
    int line;
    std::string text;
  };

  /// The number of a row once the objective is taken out.
  [[nodiscard]] int constraint_number(int row) const { return objective >= 0 && row > objective ? row - 1 : row; }
  /// Only the first warning on each subject is kept.
  void warn(std::string_view subject, int line, const std::string& text) {
    if (subjects.insert(subject).second) warnings.push_back({line, text});
  }
  /// Throws MpsError on limits that leave no room.
  Problem build();

  std::string name;
  Sense sense = Sense::minimize;
  NameTable row_names;
  NameTable column_names;
  std::vector<Row> rows;
  std::vector<Column> columns;
  int objective = -1;
  std::vector<Triplet> entries;   ///< Of A.
  std::vector<Triplet> triangle;  ///< Of H, below the diagonal or on it.
  std::vector<Triplet> whole;     ///< Of H, from a section that lists both triangles.
  int scattered_line = 0;         ///< Where a variable last came up after others had.
  int quadratic_line = std::numeric_limits<int>::max();
  std::vector<Warning> warnings;
  NameTable subjects;
};

}  // namespace l1qp
