#pragma once

#include <filesystem>
#include <string_view>

namespace l1qp {

/// A file that will be written once some work is done. `-` is standard output.
class OutputFile {
 public:
  /// Throws InputError now if the file could not be written then, so that no work is lost.
  explicit OutputFile(std::filesystem::path path);

  [[nodiscard]] bool is_standard_output() const { return path_ == "-"; }
  /// Compressed if the name ends in .gz or .bz2. A failure leaves an older file whole.
  void write(std::string_view text) const;

 private:
  std::filesystem::path path_;
  bool is_replaceable_ = true;  // not a device or a pipe
};

/// The message for a value of errno.
std::string cannot_write(const std::filesystem::path& path, int code);

}  // namespace l1qp
