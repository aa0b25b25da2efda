#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace l1qp {

/// Numbers names in the order in which they come. The text that they view must outlive the table.
class NameTable {
 public:
  [[nodiscard]] int size() const { return static_cast<int>(names_.size()); }
  [[nodiscard]] std::string_view operator[](int index) const { return names_[index]; }
  [[nodiscard]] std::optional<int> find(std::string_view name) const;

  /// The name's number, and whether it is new.
  std::pair<int, bool> insert(std::string_view name);

  /// `; did you mean "NAME"?` if some name is close to this one, otherwise nothing.
  [[nodiscard]] std::string suggestion(std::string_view name) const;

  /// However far it is. A name that holds this one, or lies within it, counts as near.
  [[nodiscard]] std::string_view nearest(std::string_view name) const;

 private:
  /// Open addressing: a map of nodes took half of the time to read a large model.
  struct Slot {
    std::uint32_t hash = 0;
    int index = -1;
  };

  /// Where the name is, or would go.
  [[nodiscard]] std::size_t place_of(std::string_view name, std::uint32_t hash) const;

  std::vector<std::string_view> names_;
  std::vector<Slot> slots_ = std::vector<Slot>(64);  // a power of two, and at most half full
};

}  // namespace l1qp
