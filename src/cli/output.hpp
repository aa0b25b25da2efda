#pragma once

#include <filesystem>
#include <string_view>

namespace l1qp::cli {

/// To standard output, flushed. Throws if it cannot be written.
void print(std::string_view text);
/// To standard error.
void print_error(std::string_view text);

/// A file that will be written once the work is done. `-` is standard output.
class OutputFile {
 public:
  /// Throws InputError now if the file could not be written then, so that no work is lost.
  explicit OutputFile(std::filesystem::path path);

  [[nodiscard]] bool is_standard_output() const { return path_ == "-"; }
  /// Through a temporary name, so that a failure leaves an older file whole.
  void write(std::string_view text) const;

 private:
  std::filesystem::path path_;
  bool is_replaceable_ = true;  // not a device or a pipe
};

}  // namespace l1qp::cli
