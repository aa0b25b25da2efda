#include "formats/name_patterns.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <span>

#include "support/text.hpp"

namespace l1qp {
namespace {

bool matches_pattern(std::string_view name, std::string_view pattern) {
  const auto after_character = [&](std::size_t at) {
    while (++at < name.size() && is_continuation(name[at])) {
    }
    return at;
  };
  std::size_t next = 0;
  // Only the last star need ever take more.
  std::size_t after_star = 0;
  std::size_t taken_until = 0;
  for (std::size_t at = 0; at < name.size();) {
    if (next < pattern.size() && pattern[next] == '*') {
      after_star = ++next;
      taken_until = at;
    } else if (next < pattern.size() && (pattern[next] == '?' || pattern[next] == name[at])) {
      at = pattern[next++] == '?' ? after_character(at) : at + 1;
    } else if (after_star > 0) {
      next = after_star;
      at = taken_until = after_character(taken_until);
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*', next) == std::string_view::npos;
}

}  // namespace

std::vector<int> NamePatterns::candidates(std::string_view pattern) {
  constexpr int scans_worth_an_index = 100;
  const auto text = [this](Suffix suffix) { return text_of(suffix); };
  const auto index = [&](std::vector<Suffix>& list, bool has_all) -> const std::vector<Suffix>& {
    if (!list.empty()) return list;
    for (int name = 0; name < static_cast<int>(names_.size()); ++name) {
      for (int start = 0; start < (has_all ? static_cast<int>(names_[name].size()) : 1); ++start)
        list.push_back({name, start});
    }
    std::ranges::sort(list, {}, text);
    return list;
  };
  constexpr std::size_t few = 64;
  std::optional<std::span<const Suffix>> rarest;
  scans_ = std::min(scans_ + 1, scans_worth_an_index);
  for (std::size_t first = 0, end = 0; scans_ == scans_worth_an_index && first < pattern.size(); first = end + 1) {
    end = std::min(pattern.find_first_of("*?", first), pattern.size());
    const std::string_view part = pattern.substr(first, end - first);
    if (part.empty() || (rarest && rarest->size() <= few)) continue;
    // A part that ends the pattern must end the name too.
    const std::size_t compared = end == pattern.size() ? std::string_view::npos : part.size();
    const auto start = [&](Suffix suffix) { return text_of(suffix).substr(0, compared); };
    const std::vector<Suffix>& list = first == 0 ? index(whole_names_, false) : index(suffixes_, true);
    const std::span<const Suffix> found(std::ranges::lower_bound(list, part, {}, start),
                                        std::ranges::upper_bound(list, part, {}, start));
    if (!rarest || found.size() < rarest->size()) rarest = found;
  }
  std::vector<int> names(rarest ? rarest->size() : names_.size());
  if (!rarest) {
    std::iota(names.begin(), names.end(), 0);
    return names;
  }
  std::ranges::transform(*rarest, names.begin(), &Suffix::name);
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

std::vector<int> NamePatterns::matches(std::string_view pattern) {
  std::vector<int> names = candidates(pattern);
  std::erase_if(names, [&](int name) { return !matches_pattern(names_[name], pattern); });
  return names;
}

}  // namespace l1qp
