#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include <l1qp/problem.hpp>
#include <l1qp/result.hpp>

namespace l1qp {

struct ReadOptions {
  /// Take integer variables as continuous, rather than refuse the file.
  bool relax_integers = false;
  /// Told of each thing in the file that was read one way but may have been meant another.
  std::function<void(const std::string&)> on_warning;
};

/// Reads an MPS or QPS file, fixed or free, plain or gzipped. Throws InputError with the file, the line and the cause.
Problem read(const std::filesystem::path& file, const ReadOptions& options = {});

/// The result as JSON, with the problem's names. Every number reads back exactly.
std::string to_json(const Result& result, const Problem& problem);

/// Reads a JSON result, which may come from another solver: only `status` and `x` are required.
Result read_result(const std::filesystem::path& file, const Problem& problem);

}  // namespace l1qp
