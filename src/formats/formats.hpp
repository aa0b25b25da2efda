#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include <l1qp/problem.hpp>

#include "formats/warnings.hpp"
#include "support/numeric.hpp"

namespace l1qp {

/// Each reader throws ParseError.
Problem read_mps(std::string_view text, Warnings& warnings);
Problem read_lp(std::string_view text, Warnings& warnings);
Problem read_qplib(std::string_view text, Warnings& warnings);
Problem read_json_problem(std::string_view text, Warnings& warnings);

bool looks_like_lp(std::string_view text);
bool looks_like_qplib(std::string_view text);

/// Whether a file exists and reads as a problem.
bool holds_problem(const std::filesystem::path& file);

/// Each writer takes a valid problem whose H has entries.
std::string mps_text(const Problem& problem, Warnings& warnings);
std::string lp_text(const Problem& problem, Warnings& warnings);
std::string qplib_text(const Problem& problem, Warnings& warnings);
std::string json_problem_text(const Problem& problem, Warnings& warnings);

/// Of min, minimize or minimise, and their opposites, in any case.
std::optional<Sense> parse_sense(std::string_view word);

/// The stored entries, by columns.
std::vector<Triplet> entries_of(const SparseMatrix& matrix);
std::vector<Triplet> lower_triangle(const SparseMatrix& matrix);

/// Not every program reads a range. So in LP one is written as a row that equals a bounded variable, and in MPS with a
/// second row. The name of either starts like this, and it is read back as a range.
inline constexpr std::string_view range_prefix = "l1qp_range_";

/// Nor do all programs read a constant in the objective. So one is written as the cost of a variable that is fixed
/// at 1.
inline constexpr std::string_view constant_name = "l1qp_constant";

/// The comment with which l1qp says, in a QPLIB file, how it means the quadratic part.
inline constexpr std::string_view qplib_convention = "# number of terms in x'Qx, where Q is triangular";

/// A QPLIB file may declare more variables, or rows, only if it is long enough to list them.
inline constexpr int most_unlisted_qplib_terms = 100'000;

}  // namespace l1qp
