#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace l1qp {

/// Finds the names that match patterns, in which * stands for any text and ? for one character. After the first few
/// patterns it builds a suffix array, so that each costs about as much as the names that share its rarest part.
class NamePatterns {
 public:
  /// They must outlive it.
  explicit NamePatterns(const std::vector<std::string>& names) : names_(names) {}

  /// In order.
  std::vector<int> matches(std::string_view pattern);

 private:
  struct Suffix {
    int name;
    int start;
  };

  [[nodiscard]] std::string_view text_of(Suffix suffix) const {
    return std::string_view(names_[suffix.name]).substr(suffix.start);
  }
  std::vector<int> candidates(std::string_view pattern);

  const std::vector<std::string>& names_;
  std::vector<Suffix> whole_names_;  // these two are sorted
  std::vector<Suffix> suffixes_;
  int scans_ = 0;
};

}  // namespace l1qp
