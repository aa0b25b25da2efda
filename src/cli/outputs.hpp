#pragma once

#include <functional>
#include <map>

#include "cli/arguments.hpp"
#include "formats/output_file.hpp"

namespace l1qp::cli {

bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b);

/// The files that a command's flags ask for.
class Outputs {
 public:
  /// Throws InputError if one cannot be written, or would overwrite an input or another. A result may replace the one
  /// that it started from.
  Outputs(const Arguments& arguments, const std::vector<std::string>& problems, const std::vector<std::string>& flags,
          const FileOptions& named = {});

  [[nodiscard]] bool has(const std::string& flag) const { return files_.contains(flag); }
  [[nodiscard]] bool take_standard_output() const;
  /// Writes the file that a flag names, if it was given.
  void write(const std::string& flag, const std::function<std::string()>& make_text) const;

 private:
  std::map<std::string, OutputFile> files_;
};

}  // namespace l1qp::cli
