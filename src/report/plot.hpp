#pragma once

#include <string>
#include <vector>

namespace l1qp {

/// A line through points. One that is not finite leaves a gap.
struct Plot {
  struct Point {
    double x;
    double y;
    bool is_shaded = false;  ///< The background from the point before.
    bool is_marked = false;  ///< By an upright line.
  };
  struct Series {
    std::string name;
    std::vector<Point> points;
  };

  std::string x_label;
  std::string y_label;
  std::vector<Point> points;
  bool x_is_count = false;
  std::vector<Series> series{};  ///< Further lines, each with its own colour and its name.
};

/// An SVG element. An axis is logarithmic if its values span many decades, with room for zero and for both signs.
/// The labels are written as they are.
std::string to_svg(const Plot& plot);

}  // namespace l1qp
