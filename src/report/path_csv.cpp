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

}  // namespace l1qp
