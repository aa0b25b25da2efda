#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace l1qp::test {

/// A folder of its own, removed with all that is in it.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] std::string path(std::string_view name) const { return (folder_ / name).string(); }
  /// Returns the file's path.
  std::string write(std::string_view name, std::string_view content) const;

 private:
  std::filesystem::path folder_;
};

std::string contents(const std::string& path);
std::string example(std::string_view name);
/// With the first `from` replaced, which must be there.
std::string replaced(std::string text, std::string_view from, std::string_view to);

}  // namespace l1qp::test
