#pragma once

#include <optional>
#include <string>
#include <vector>

#include <l1qp/problem.hpp>

#include "formats/warnings.hpp"
#include "support/numeric.hpp"

namespace l1qp {

/// What a problem file says, before the conventions that the formats share are applied.
struct Draft {
  /// A line is that of the last record that set the limits.
  struct Row {
    std::string name;
    Real lower = -infinity;
    Real upper = infinity;
    int line = 0;
  };
  struct Column {
    std::string name;
    Real cost = 0;
    std::optional<Real> lower{};
    std::optional<Real> upper{};
    int line = 0;
    bool is_integer = false;

    /// A sum that starts from zero would lose the sign of -0.
    void add_cost(Real value) { cost = cost == 0 ? value : cost + value; }
  };

  /// Undoes the variable that l1qp writes in place of a constant.
  void take_back_constant();
  /// Throws ParseError on a lower limit of plus infinity, or the like.
  Problem build(Warnings& warnings) &&;

  std::string name;
  Sense sense = Sense::minimize;
  Real constant = 0;
  std::vector<Row> rows;
  std::vector<Column> columns;
  std::vector<Triplet> entries;   ///< Of A.
  std::vector<Triplet> triangle;  ///< Of H, below the diagonal or on it.
  std::vector<Triplet> whole;     ///< Of H, from a section that lists both triangles.
  /// Where entries of A, and of H, that are given twice should be reported. With 0 the format expects them.
  int entries_line = 0;
  int quadratic_line = 0;
};

}  // namespace l1qp
