#include "formats/output_file.hpp"

#include <cerrno>
#include <system_error>

#include <fmt/core.h>

#include <l1qp/types.hpp>

#include "formats/compression.hpp"
#include "support/os.hpp"

namespace l1qp {

namespace fs = std::filesystem;

std::string cannot_write(const fs::path& path, int code) {
  return fmt::format("{}: cannot write it: {}", path.string(), std::generic_category().message(code));
}

OutputFile::OutputFile(fs::path path) : path_(std::move(path)) {
  if (is_standard_output()) return;
  std::error_code ignored;
  const fs::file_status status = fs::status(path_, ignored);
  if (path_.empty()) throw InputError("the name of an output file is empty");
  if (fs::is_directory(status)) throw InputError(cannot_write(path_, EISDIR));
  is_replaceable_ = !fs::exists(status) || fs::is_regular_file(status);
  if (fs::is_regular_file(status) && fs::is_symlink(path_, ignored)) path_ = fs::canonical(path_);
  const fs::path folder = path_.has_parent_path() ? path_.parent_path() : ".";
  int code = fs::exists(status) ? os::check_writable(path_) : 0;
  if (code == 0 && is_replaceable_) code = os::check_writable(folder);
  if (code != 0) throw InputError(cannot_write(path_, code));
}

void OutputFile::write(std::string_view text) const {
  const Compression compression = compression_of_name(path_);
  const std::string packed = compression == Compression::none ? "" : compressed(text, compression);
  if (compression != Compression::none) text = packed;
  const int code = is_standard_output() ? os::write_stream(stdout, text)
                   : is_replaceable_    ? os::replace_file(path_, text)
                                        : os::write_in_place(path_, text);
  if (code != 0) throw std::runtime_error(cannot_write(is_standard_output() ? "standard output" : path_, code));
}

}  // namespace l1qp
