#pragma once

#include <array>
#include <string>
#include <string_view>

#include <l1qp/io.hpp>
#include <l1qp/options.hpp>
#include <l1qp/problem.hpp>
#include <l1qp/result.hpp>

namespace l1qp {

/// The names of an enumeration's values, in order.
template <class Enum>
inline constexpr std::array<std::string_view, 0> names_of;

template <>
inline constexpr auto names_of<Mode> = std::to_array<std::string_view>({"qp", "l1", "l1-bounded"});
template <>
inline constexpr auto names_of<Method> = std::to_array<std::string_view>({"penalty", "two-phase-dense",
                                                                          "two-phase-sparse"});
template <>
inline constexpr auto names_of<Measure> = std::to_array<std::string_view>({"sum", "squares", "count"});
template <>
inline constexpr auto names_of<CrossedBounds> = std::to_array<std::string_view>({"auto", "error", "conflict"});
template <>
inline constexpr auto names_of<Side> = std::to_array<std::string_view>({"lower", "upper"});
template <>
inline constexpr auto names_of<Constraint::Kind> = std::to_array<std::string_view>({"row", "bound"});
template <>
inline constexpr auto names_of<QplibTriangle> = std::to_array<std::string_view>({"auto", "once", "symmetric"});
template <>
inline constexpr auto names_of<ProblemType> = std::to_array<std::string_view>({"FP", "LP", "QP1", "QP2", "QP3", "QP4"});
template <>
inline constexpr auto names_of<QpSolver> = std::to_array<std::string_view>({"Cholesky", "QN", "CG"});
template <>
inline constexpr auto names_of<PricingRule> = std::to_array<std::string_view>({"steepest-edge", "devex",
                                                                               "largest-multiplier"});
template <>
inline constexpr auto names_of<LuPivoting> = std::to_array<std::string_view>({"partial", "rook", "complete"});
template <>
inline constexpr auto names_of<Minimizer> = std::to_array<std::string_view>({"strong", "weak"});
template <>
inline constexpr auto names_of<Strategy> = std::to_array<std::string_view>({"dense-dual", "interior", "cold", "warm",
                                                                            "block-pivoting"});
template <>
inline constexpr auto names_of<SolveStep::Engine> = std::to_array<std::string_view>(
    {"dense-dual", "block-pivoting", "interior", "working-set", "proximal", "two-phase-dense", "two-phase-sparse"});
template <>
inline constexpr auto names_of<SolveStep::Goal> =
    std::to_array<std::string_view>({"optimum", "penalty", "violation", "hard-violation", "best-point", "part", "ray"});
template <>
inline constexpr auto names_of<SolveStep::End> = std::to_array<std::string_view>({"solved", "near", "conflict", "ray",
                                                                                  "gave_up", "stopped"});
template <>
inline constexpr auto names_of<Start> = std::to_array<std::string_view>({"auto", "interior", "cold", "given", "active",
                                                                         "empty", "equalities", "vertex"});
template <>
inline constexpr auto names_of<Preconditioner> =
    std::to_array<std::string_view>({"auto", "exact", "identity", "band", "reference-identity", "reference-band"});
template <>
inline constexpr auto names_of<Elimination> = std::to_array<std::string_view>({"auto", "schur-complement",
                                                                               "augmented"});
template <>
inline constexpr auto names_of<Presolving> = std::to_array<std::string_view>({"auto", "always", "never"});
template <>
inline constexpr auto names_of<FirstEngine> = std::to_array<std::string_view>({"auto", "dense-dual", "block-pivoting",
                                                                               "interior", "working-set"});
template <>
inline constexpr auto names_of<Ordering> = std::to_array<std::string_view>({"auto", "minimum-degree", "dissection"});
template <>
inline constexpr auto names_of<BackEnd> = std::to_array<std::string_view>({"auto", "built-in", "mumps"});
template <>
inline constexpr auto names_of<Precision> = std::to_array<std::string_view>({"double", "single"});
template <>
inline constexpr auto names_of<State> = std::to_array<std::string_view>({"below", "lower", "between", "upper", "above",
                                                                         "equal", "held"});
template <>
inline constexpr auto names_of<Status> = std::to_array<std::string_view>(
    {"optimal", "local_minimizer", "dead_point", "infeasible", "unbounded", "iteration_limit", "time_limit",
     "objective_limit", "freedom_limit", "interrupted", "numerical_failure", "unsupported"});

/// The value with this name. Otherwise throws InputError, which starts with `subject` and lists the names.
template <class Enum>
Enum parse_name(std::string_view name, std::string_view subject) {
  std::string known;
  for (std::size_t index = 0; index < names_of<Enum>.size(); ++index) {
    if (names_of<Enum>[index] == name) return static_cast<Enum>(index);
    known.append(index == 0 ? "" : ", ").append(names_of<Enum>[index]);
  }
  throw InputError(std::string(subject) + " is \"" + std::string(name) + "\", but must be one of: " + known);
}

inline std::string kind_text(const Constraint& one) { return one.kind == Constraint::Kind::row ? "row" : "bound"; }

/// `row "NAME"` or `variable "NAME"`, for a term numbered as in Model.
template <class Scalar>
std::string describe_term(const BasicProblem<Scalar>& problem, int term) {
  const int n = problem.columns();
  return term < n ? "variable \"" + problem.column_name(term) + '"' : "row \"" + problem.row_name(term - n) + '"';
}

}  // namespace l1qp
