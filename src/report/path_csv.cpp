#include <fmt/core.h>

#include <l1qp/io.hpp>

#include "formats/csv.hpp"
#include "model/constraints.hpp"

namespace l1qp {

std::string to_csv(const Path& path, const Problem& problem) {
  std::string text = "rho,objective,violation,violated,satisfied\n";
  auto event = path.events.begin();
  for (const PathPoint& point : path.points) {
    std::string names;
    for (; event != path.events.end() && event->rho <= point.rho; ++event) {
      names += (names.empty() ? "" : "; ") + name_of(problem, event->constraint);
    }
    text +=
        fmt::format("{},{},{},{},{}\n", point.rho, point.objective, point.violation, point.violated, csv_text(names));
  }
  return text;
}

std::string to_csv(const LimitPath& path, const Problem& /*problem*/) {
  std::string text = "change,value,status,objective,violation,slope,curvature\n";
  const auto cell = [](Real value) { return std::isnan(value) ? "" : fmt::format("{}", value + 0); };
  for (const LimitPath::Point& point : path.points) {
    text += fmt::format("{},{},{},{},{},{},{}\n", cell(point.change),
                        path.first_value ? cell(*path.first_value + point.change) : "", to_string(point.status),
                        cell(point.objective), cell(point.violation), cell(point.slope), cell(point.curvature));
  }
  return text;
}

}  // namespace l1qp
