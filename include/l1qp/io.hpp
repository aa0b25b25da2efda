#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include <l1qp/analysis.hpp>
#include <l1qp/problem.hpp>
#include <l1qp/result.hpp>
#include <l1qp/sensitivity.hpp>

namespace l1qp {

/// Told of each thing that was done one way but may have been meant another.
using WarningHandler = std::function<void(const std::string&)>;

/// What the entries of a QPLIB file's quadratic part stand for.
enum class QplibTriangle {
  automatic,  ///< `once`, but for a file that l1qp 0.1.0 wrote the other way.
  once,       ///< A triangular matrix, as the QPLIB library documents: an entry off the diagonal is twice that of H.
  symmetric,  ///< One triangle of H, as in GALAHAD's files.
};

struct ReadOptions {
  /// Take integer variables as continuous, rather than refuse the file.
  bool relax_integers = false;
  WarningHandler on_warning;
  QplibTriangle qplib_triangle = QplibTriangle::automatic;
};

/// Of problem files; docs/formats.md describes them. `mps` includes QPS.
enum class Format { mps, lp, qplib, json };

/// The format that the ending of a name stands for, before any .gz or .bz2.
std::optional<Format> format_of_name(const std::filesystem::path& file);

/// Reads a problem, plain or compressed by gzip or bzip2, in the format that its content shows. Here and below, `-` is
/// standard input or output. Throws InputError with the file, the line and the cause.
Problem read(const std::filesystem::path& file, const ReadOptions& options = {});

/// Writes the format that the name gives, or else MPS; compressed if the name ends in .gz or .bz2. An older file is
/// replaced only once the new one is whole. Every number reads back exactly, but only JSON has a place for weights and
/// priorities.
void write(const Problem& problem, const std::filesystem::path& file, const WarningHandler& on_warning = {});
void write(const Problem& problem, const std::filesystem::path& file, Format format,
           const WarningHandler& on_warning = {});

/// Sets the weights and priorities that a CSV file gives; docs/formats.md has its columns.
/// Throws InputError with the file, the line and the cause, and then changes nothing.
void read_weights(const std::filesystem::path& file, Problem& problem);
/// The same for both sides of every row and variable that has a name, or else matches it as a pattern with * and ?.
/// Later entries overrule earlier ones.
void set_weights(Problem& problem, const std::vector<std::pair<std::string, Real>>& weights);
void set_priorities(Problem& problem, const std::vector<std::pair<std::string, int>>& priorities);

/// The result as JSON, with the problem's names. Every number reads back exactly.
std::string to_json(const Result& result, const Problem& problem);
std::string to_json(const Explanation& explanation, const Problem& problem);
std::string to_json(const Conflict& conflict, const Problem& problem);
std::string to_json(const Path& path, const Problem& problem);
std::string to_json(const LimitPath& path, const Problem& problem);
std::string to_json(const Ranging& ranging, const Problem& problem);
/// Without the vectors.
std::string to_json(const Summary& summary);

/// A line for each point of the path, with the constraints that have come to be satisfied since the one before.
std::string to_csv(const Path& path, const Problem& problem);
std::string to_csv(const LimitPath& path, const Problem& problem);

/// Reads a JSON result, which may come from another solver: only `status` and `x` are required.
Result read_result(const std::filesystem::path& file, const Problem& problem);
Result parse_result(std::string_view json, const Problem& problem);

/// The state, key, value, limits, multiplier and slack of every variable and row, laid out as in the method's manual.
std::string to_solution_table(const Result& result, const Problem& problem);

enum class BasisFormat {
  map,    ///< Of Old, New and Backup basis files.
  punch,  ///< The MPS basis format, of Punch and Insert files.
  dump,   ///< Of Dump and Load files.
};

/// The states of a result, and its x where they do not give it.
std::string to_basis(const Result& result, const Problem& problem, BasisFormat format);
/// Gives x and the states, for a warm start. Throws InputError with the file, the line and the cause.
Result read_basis(const std::filesystem::path& file, const Problem& problem, BasisFormat format);

/// `solve`, with the files of Options::files, which a plain solve refuses. It starts from `earlier` if that is given.
Result solve_with_files(const Problem& problem, const Options& options, const Result* earlier = nullptr);

}  // namespace l1qp
