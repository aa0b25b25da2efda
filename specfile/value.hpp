#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/names.hpp"
#include "model/option_ranges.hpp"

namespace l1qp::specfile {

/// A keyword's value as text, tied to a field of some Options.
struct Value {
  std::string allowed;
  /// Returns false, and changes nothing, if the text is not allowed.
  std::function<bool(std::string_view)> set;
  /// Empty for a keyword that has no effect.
  std::function<std::string()> get;
  const void* field = nullptr;  ///< If there is just one.
};

/// In any Fortran form, such as `1.5D-3` or `1.5-3`.
std::optional<double> parse_fortran_number(std::string_view text);
/// An empty text is true.
std::optional<bool> parse_logical(std::string_view text);

/// What a negative number stands for, where that is a manual's way to say "none".
enum class Negative { itself, zero, unlimited, unset };

/// Makes the values for the fields of one Options, which must outlive them.
class Values {
 public:
  explicit Values(Options& options);

  /// The field's range is that of `for_each_number`.
  template <class Field>
  [[nodiscard]] Value number(Field& field, Negative negative = Negative::itself) const;

 private:
  std::vector<std::pair<const void*, OptionRange>> ranges_;
};

Value logical(bool& field);
Value logical(std::function<void(bool)> set, std::function<bool()> get);
Value text(std::string& field);
/// A name, or a Fortran unit: 0 is none, 6 is `-`, and any other N is fort.N.
Value file_name(std::string& field);
/// The value, which also takes the first of each pair for the second.
Value with_aliases(Value value, std::vector<std::pair<std::string_view, std::string_view>> aliases);

/// One of these names, by its position. A name's code, if it has one, stands for it too, and is what `get` gives.
Value choice(std::span<const std::string_view> names, std::vector<std::optional<int>> codes,
             std::function<void(int)> set, std::function<int()> get);

template <class Enum>
Value choice(Enum& field, std::vector<std::optional<int>> codes = {}) {
  Value value = choice(
      names_of<Enum>, std::move(codes), [&](int index) { field = static_cast<Enum>(index); },
      [&] { return static_cast<int>(field); });
  value.field = &field;
  return value;
}

/// These check their text, and do no more.
Value unused_number();
Value unused_logical();
Value unused_text();

}  // namespace l1qp::specfile
