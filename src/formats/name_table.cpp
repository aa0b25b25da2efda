#include "formats/name_table.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "support/text.hpp"

namespace l1qp {
namespace {

constexpr std::size_t longest_compared = 100;

/// Levenshtein's distance, ignoring case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [](char x, char y) { return lower_case(x) == lower_case(y); };
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (same(letter, b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

std::uint32_t hash_of(std::string_view name) { return static_cast<std::uint32_t>(std::hash<std::string_view>()(name)); }

}  // namespace

std::size_t NameTable::place_of(std::string_view name, std::uint32_t hash) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t place = hash & mask;
  while (slots_[place].index >= 0 && (slots_[place].hash != hash || names_[slots_[place].index] != name))
    place = (place + 1) & mask;
  return place;
}

std::optional<int> NameTable::find(std::string_view name) const {
  const int index = slots_[place_of(name, hash_of(name))].index;
  return index < 0 ? std::nullopt : std::optional(index);
}

std::pair<int, bool> NameTable::insert(std::string_view name) {
  const std::uint32_t hash = hash_of(name);
  Slot& slot = slots_[place_of(name, hash)];
  if (slot.index >= 0) return {slot.index, false};
  slot = {hash, size()};
  names_.push_back(name);
  if (2 * names_.size() > slots_.size()) {
    for (const Slot& old : std::exchange(slots_, std::vector<Slot>(4 * slots_.size()))) {
      if (old.index >= 0) slots_[place_of(names_[old.index], old.hash)] = old;
    }
  }
  return {size() - 1, true};
}

std::string NameTable::suggestion(std::string_view name) const {
  if (name.size() > longest_compared) return "";
  std::size_t least = std::min<std::size_t>(name.size() / 3, 3) + 1;
  std::string_view nearest;
  for (const std::string_view known : names_) {
    if (known == name || known.size() >= name.size() + least || name.size() >= known.size() + least) continue;
    if (const std::size_t distance = edit_distance(name, known); distance < least) {
      least = distance;
      nearest = known;
    }
  }
  return nearest.empty() ? "" : "; did you mean \"" + std::string(nearest) + "\"?";
}

std::string_view NameTable::nearest(std::string_view name) const {
  name = name.substr(0, longest_compared);
  std::size_t least = std::string_view::npos;
  std::string_view nearest;
  for (const std::string_view known : names_) {
    const bool is_part = known.find(name) != std::string_view::npos || name.find(known) != std::string_view::npos;
    const std::size_t per_edit = is_part ? 1 : 8;
    const std::size_t fewest_edits = std::max(name.size(), known.size()) - std::min(name.size(), known.size());
    if (per_edit * fewest_edits >= least) continue;
    if (const std::size_t distance = per_edit * edit_distance(name, known); distance < least) {
      least = distance;
      nearest = known;
    }
  }
  return nearest;
}

}  // namespace l1qp
