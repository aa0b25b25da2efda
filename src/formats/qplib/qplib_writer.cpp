#include <bit>
#include <unordered_map>

#include "formats/formats.hpp"
#include "formats/problem_text.hpp"

namespace l1qp {
namespace {

/// The commonest value is the default. Bits are compared, so that -0 stays.
void write_qplib_vector(ProblemText& out, std::string_view what, const Vector& values) {
  const auto bits = [](Real value) { return std::bit_cast<std::uint64_t>(value); };
  std::unordered_map<std::uint64_t, int> counts;
  Real usual = 0;
  int most = 0;
  for (const Real value : values) {
    if (++counts[bits(value)] <= most) continue;
    usual = value;
    ++most;
  }
  out.line("{} # default for {}", usual, what);
  out.line("{} # number of others", values.size() - most);
  for (int k = 0; k < length(values); ++k) {
    if (bits(values[k]) != bits(usual)) out.line("{} {}", k + 1, values[k]);
  }
}

void write_qplib_limits(ProblemText& out, Constraint::Kind kind, int count, std::string_view of) {
  Vector lower(count);
  Vector upper(count);
  for (int k = 0; k < count; ++k) std::tie(lower[k], upper[k]) = out.limits(kind, k);
  write_qplib_vector(out, fmt::format("the lower limits of the {}", of), lower.cwiseMax(-infinite_limit));
  write_qplib_vector(out, fmt::format("the upper limits of the {}", of), upper.cwiseMin(infinite_limit));
}

/// Late names are listed even if they are the usual ones, so that the reader does not find the file too short.
void write_qplib_names(ProblemText& out, const std::vector<std::string>& names, char usual, std::string_view of) {
  std::vector<int> named;
  for (int k = 0; k < length(names); ++k) {
    if (k >= most_unlisted_qplib_terms / 2 || names[k] != fmt::format("{}{}", usual, k + 1)) named.push_back(k);
  }
  out.line("{} # number of named {}", named.size(), of);
  for (const int k : named) out.line("{} {}", k + 1, names[k]);
}

}  // namespace

std::string qplib_text(const Problem& problem, Warnings& warnings) {
  ProblemText out(problem, without_blanks, warnings);
  const bool has_rows = problem.rows() > 0;
  const std::vector<Triplet> triangle = lower_triangle(problem.H);
  std::string name = without_blanks(out.title());
  if (name.find_first_of("#!%{/") == 0) name[0] = '_';
  out.line("{}\n{}C{}", name, triangle.empty() ? 'L' : 'Q', has_rows ? 'L' : 'B');
  out.line("{}", problem.sense == Sense::maximize ? "maximize" : "minimize");
  out.line("{} # number of variables", problem.columns());
  if (has_rows) out.line("{} # number of rows", problem.rows());
  if (!triangle.empty()) out.line("{} {}", triangle.size(), qplib_convention);
  for (const Triplet& entry : triangle)
    out.line("{} {} {}", entry.row() + 1, entry.col() + 1,
             entry.row() != entry.col() ? doubled(entry.value()) : entry.value());
  write_qplib_vector(out, "the linear terms", problem.g);
  out.line("{} # constant", problem.f);
  if (has_rows) out.line("{} # number of entries in the rows", problem.A.nonZeros());
  for (const Triplet& entry : entries_of(problem.A))
    out.line("{} {} {}", entry.row() + 1, entry.col() + 1, entry.value());
  out.line("{} # infinity", infinite_limit);
  if (has_rows) write_qplib_limits(out, Constraint::Kind::row, problem.rows(), "rows");
  write_qplib_limits(out, Constraint::Kind::bound, problem.columns(), "variables");
  write_qplib_vector(out, "the starting point", {});
  if (has_rows) write_qplib_vector(out, "the rows' starting multipliers", {});
  write_qplib_vector(out, "the bounds' starting multipliers", {});
  write_qplib_names(out, out.columns, 'x', "variables");
  write_qplib_names(out, out.rows, 'r', "rows");
  return std::move(out.text);
}

}  // namespace l1qp
