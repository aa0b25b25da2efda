#include "log/log_lines.hpp"

#include <fmt/core.h>

namespace l1qp {
namespace {

class Columns {
 public:
  Columns& text(std::string_view title, int width, std::string_view value) {
    const std::string_view gap = line_.text.empty() ? "" : " ";
    line_.header += fmt::format("{}{:>{}}", gap, title, width);
    line_.text += fmt::format("{}{:>{}}", gap, value, width);
    return *this;
  }
  Columns& count(std::string_view title, int width, std::int64_t value) {
    return text(title, width, std::to_string(value));
  }
  Columns& number(std::string_view title, int decimals, std::optional<double> value) {
    return text(title, decimals + 7, value ? fmt::format("{:.{}e}", *value, decimals) : "");
  }
  LogLine line() {
    line_.text.erase(line_.text.find_last_not_of(' ') + 1);
    return std::move(line_);
  }

 private:
  LogLine line_;
};

char side_letter(const Constraint& change) { return change.side == Side::lower ? 'L' : 'U'; }

/// Such as +3cL: row 3, counted from 1, joined at its lower limit. A bound has b for c.
std::string qpa_change(char sign, const std::optional<Constraint>& change) {
  if (!change) return "";
  return fmt::format(" {}{}{}{}", sign, change->index + 1, change->kind == Constraint::Kind::row ? 'c' : 'b',
                     side_letter(*change));
}

std::string numbered(const std::optional<Constraint>& change, int variables) {
  if (!change) return "0 ";
  return fmt::format("{}{}", change->index + 1 + (change->kind == Constraint::Kind::row ? variables : 0),
                     side_letter(*change));
}

std::optional<double> unless_zero(double value) { return value != 0 ? std::optional(value) : std::nullopt; }

LogLine penalty_line(const Progress& now, const Progress& before) {
  Columns columns;
  columns.text("phase", 11,
               now.phase == Progress::Phase::interior   ? "interior"
               : now.phase == Progress::Phase::recovery ? "recovery"
                                                        : "working set");
  columns.count("iteration", 9, now.iteration).number("objective", 8, now.objective).number("merit", 3, now.merit);
  columns.number("violation", 3, now.violation).count("violated", 8, now.violated).number("step", 2, now.step);
  columns.count("CG", 5, now.cg_iterations - before.cg_iterations).count("Schur", 5, now.schur_size);
  columns.text("seconds", 9, fmt::format("{:.4f}", now.seconds));
  return columns.text("change", 7, qpa_change('+', now.joined) + qpa_change('-', now.left)).line();
}

double phase_objective(const Progress& now) {
  return now.phase == Progress::Phase::feasibility && now.violated > 0 ? now.violation : now.objective;
}

LogLine dense_line(const Progress& now, int variables, bool is_long) {
  const Progress::NullSpace& space = now.null_space;
  const bool freed_artificial = !now.left && space.multiplier != 0;
  Columns columns;
  columns.count("Itn", 5, now.iteration).text("Jdel", 5, freed_artificial ? "A" : numbered(now.left, variables));
  columns.text("Jadd", 5, numbered(now.joined, variables)).number("Step", 1, now.step).count("Ninf", 4, now.violated);
  columns.number("Sinf/Objective", 8, phase_objective(now)).number("Norm gZ", 1, space.gradient_norm);
  columns.count("Zr", 4, space.dimension).count("Art", 4, space.artificial);
  if (!is_long) return columns.line();
  columns.count("Bnd", 4, now.working_terms - space.working_rows).count("Lin", 4, space.working_rows);
  columns.count("NOpt", 4, space.nonoptimal).number("Min Lm", 2, unless_zero(space.multiplier));
  columns.number("Cond T", 0, space.working_condition).number("Cond Rz", 1, unless_zero(space.hessian_condition));
  return columns.number("Rzz", 1, space.last_curvature).line();
}

LogLine sparse_line(const Progress& now, int variables, bool is_long) {
  const Progress::NullSpace& space = now.null_space;
  Columns columns;
  columns.count("Itn", 7, now.iteration);
  if (is_long) {
    columns.count("pp", 3, space.segment).number("dj", 1, unless_zero(space.multiplier));
    columns.text("+SBS", 7, numbered(now.left, variables)).text("-BS", 7, numbered(now.joined, variables));
  }
  columns.number("Step", 1, now.step);
  if (is_long) columns.number("Pivot", 1, unless_zero(space.pivot));
  columns.count("nInf", 6, now.violated).number("sInf,Objective", 8, phase_objective(now));
  if (is_long) columns.count("L+U", 8, now.factor_entries);
  columns.number("rgNorm", 1, unless_zero(space.gradient_norm)).count("nS", 5, space.dimension);
  if (is_long) columns.number("condHz", 1, unless_zero(space.hessian_condition * space.hessian_condition));
  return columns.line();
}

}  // namespace

LogLine log_line(Method method, const Progress& now, const Progress& before, int variables, bool is_long) {
  if (method == Method::penalty || is_shared(now.phase)) return penalty_line(now, before);
  return method == Method::two_phase_dense ? dense_line(now, variables, is_long) : sparse_line(now, variables, is_long);
}

}  // namespace l1qp
