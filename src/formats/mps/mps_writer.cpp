#include "formats/formats.hpp"
#include "formats/mps/mps_row.hpp"
#include "formats/problem_text.hpp"

namespace l1qp {
namespace {

void write_mps_columns(const Problem& problem, ProblemText& out) {
  out.line("COLUMNS");
  for (int j = 0; j < problem.columns(); ++j) {
    const bool is_in_rows = problem.rows() > 0 && problem.A.innerVector(j).nonZeros() > 0;
    if (differs_from_zero(problem.g[j]) || !is_in_rows)
      out.line(" {} {} {}", out.columns[j], out.objective, problem.g[j]);
    if (!is_in_rows) continue;
    for (Entry entry(problem.A, j); entry; ++entry)
      out.line(" {} {} {}", out.columns[j], out.rows[entry.row()], entry.value());
  }
}

void write_mps_limits(const Problem& problem, const std::vector<MpsRow>& rows, ProblemText& out) {
  out.line("RHS");
  if (differs_from_zero(problem.f)) out.line(" RHS {} {}", out.objective, -problem.f);
  for (int i = 0; i < problem.rows(); ++i) {
    if (differs_from_zero(rows[i].rhs.value_or(0))) out.line(" RHS {} {}", out.rows[i], *rows[i].rhs);
  }
  if (std::ranges::any_of(rows, [](const MpsRow& row) { return row.range.has_value(); })) out.line("RANGES");
  for (int i = 0; i < problem.rows(); ++i) {
    if (rows[i].range) out.line(" RANGE {} {}", out.rows[i], rows[i].range->text());
  }
}

void write_mps_bounds(const Problem& problem, ProblemText& out) {
  out.line("BOUNDS");
  for (int j = 0; j < problem.columns(); ++j) {
    const auto [lower, upper] = out.limits(Constraint::Kind::bound, j);
    if (lower == upper) {
      out.line(" FX BOUND {} {}", out.columns[j], lower);
      continue;
    }
    if (lower == -infinity) out.line(" {} BOUND {}", upper == infinity ? "FR" : "MI", out.columns[j]);
    if (lower > -infinity && (differs_from_zero(lower) || upper < 0))
      out.line(" LO BOUND {} {}", out.columns[j], lower);
    if (upper < infinity) out.line(" UP BOUND {} {}", out.columns[j], upper);
  }
}

}  // namespace

std::string mps_text(const Problem& problem, Warnings& warnings) {
  ProblemText out(problem, without_blanks, warnings);
  out.line("NAME {}", out.title());
  if (problem.sense == Sense::maximize) out.line("OBJSENSE\n    MAX");
  out.line("ROWS\n N {}", out.objective);
  std::vector<MpsRow> rows;
  for (int i = 0; i < problem.rows(); ++i) {
    const auto [lower, upper] = out.limits(Constraint::Kind::row, i);
    if (lower > upper)
      throw InputError(
          fmt::format("the limits of row \"{}\" cross, which MPS cannot express; write LP or JSON", out.rows[i]));
    rows.push_back(MpsRow::between(lower, upper));
    out.line(" {} {}", rows.back().kind, out.rows[i]);
  }
  write_mps_columns(problem, out);
  write_mps_limits(problem, rows, out);
  write_mps_bounds(problem, out);
  if (problem.H.nonZeros() > 0) out.line("QUADOBJ");
  for (const Triplet& entry : lower_triangle(problem.H))
    out.line(" {} {} {}", out.columns[entry.col()], out.columns[entry.row()], entry.value());
  out.line("ENDATA");
  return std::move(out.text);
}

}  // namespace l1qp
