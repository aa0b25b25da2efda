#include "formats/output_file.hpp"

#include <cerrno>
#include <cstdio>
#include <system_error>

#include <fmt/core.h>
#include <unistd.h>
#include <zlib.h>

#include <l1qp/types.hpp>

namespace l1qp {
namespace {

namespace fs = std::filesystem;

bool put(std::FILE* stream, std::string_view text) {
  return std::fwrite(text.data(), 1, text.size(), stream) == text.size() && std::fflush(stream) == 0;
}

bool put(const fs::path& path, std::string_view text) {
  std::FILE* const stream = std::fopen(path.c_str(), "wb");
  if (stream == nullptr) return false;
  const bool is_written = put(stream, text);
  return std::fclose(stream) == 0 && is_written;
}

bool put_gzipped(const fs::path& path, std::string_view text) {
  gzFile stream = gzopen(path.c_str(), "wb");
  if (stream == nullptr) return false;
  const bool is_written = gzfwrite(text.data(), 1, text.size(), stream) == text.size();
  return gzclose(stream) == Z_OK && is_written;
}

}  // namespace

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
  if ((fs::exists(status) && access(path_.c_str(), W_OK) != 0) ||
      (is_replaceable_ && access(folder.c_str(), W_OK) != 0)) {
    throw InputError(cannot_write(path_, errno));
  }
}

void OutputFile::write(std::string_view text) const {
  if (is_standard_output()) {
    if (!put(stdout, text)) throw std::runtime_error(cannot_write("standard output", errno));
    return;
  }
  const fs::path draft = is_replaceable_ ? fs::path(fmt::format("{}.{}.tmp", path_.string(), getpid())) : path_;
  const bool is_written = path_.extension() == ".gz" ? put_gzipped(draft, text) : put(draft, text);
  if (is_written && (!is_replaceable_ || std::rename(draft.c_str(), path_.c_str()) == 0)) return;
  const int code = errno;
  if (is_replaceable_) std::remove(draft.c_str());
  throw std::runtime_error(cannot_write(path_, code));
}

}  // namespace l1qp
