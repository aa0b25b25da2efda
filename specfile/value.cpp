#include "specfile/value.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "formats/number.hpp"
#include "support/text.hpp"

namespace l1qp::specfile {
namespace {

constexpr std::string_view logicals = "ON, TRUE, .TRUE., T, YES or Y; OFF, FALSE, .FALSE., F, NO or N";

template <class Field>
struct Kind {
  using Number = Field;
  static constexpr bool may_be_unset = false;
};
template <class Held>
struct Kind<std::optional<Held>> {
  using Number = Held;
  static constexpr bool may_be_unset = true;
};

/// The largest value of a whole number stands for infinity.
template <class Number>
Number saturated(double value) {
  constexpr Number largest = std::numeric_limits<Number>::max();
  if constexpr (std::is_integral_v<Number>) {
    if (std::abs(value) >= static_cast<double>(largest)) return value > 0 ? largest : -largest;
  }
  return static_cast<Number>(value);
}

template <class Number>
std::string number_text(Number value) {
  const bool is_unlimited = std::is_integral_v<Number> && value == std::numeric_limits<Number>::max();
  return is_unlimited ? "inf" : fmt::format("{}", value);
}

std::string number_rule(bool is_whole, const OptionRange& range, bool may_be_unset, Negative negative) {
  constexpr auto meanings = std::to_array<std::string_view>(
      {"", "; a negative one means 0", "; a negative one means no limit", "; a negative one means auto"});
  return fmt::format("{}a {}number, {}{}", may_be_unset ? "auto, or " : "", is_whole ? "whole " : "", range.text(),
                     meanings.at(static_cast<std::size_t>(negative)));
}

}  // namespace

std::optional<double> parse_fortran_number(std::string_view text) {
  std::string plain = to_upper(text);
  std::ranges::replace(plain, 'Q', 'E');
  const std::size_t sign = plain.find_first_of("+-", 1);
  if (sign != std::string::npos && !is_letter(plain[sign - 1])) plain.insert(sign, 1, 'E');
  return parse_number(plain);
}

std::optional<bool> parse_logical(std::string_view text) {
  const std::string word = to_upper(text);
  for (const char* yes : {"", "ON", "TRUE", ".TRUE.", "T", "YES", "Y", "NAG_TRUE"}) {
    if (word == yes) return true;
  }
  for (const char* no : {"OFF", "FALSE", ".FALSE.", "F", "NO", "N", "NAG_FALSE"}) {
    if (word == no) return false;
  }
  return std::nullopt;
}

Values::Values(Options& options) {
  for_each_number(options,
                  [&](std::string_view, const auto& field, OptionRange range) { ranges_.emplace_back(&field, range); });
}

template <class Field>
Value Values::number(Field& field, Negative negative) const {
  using Number = typename Kind<Field>::Number;
  const auto place = std::ranges::find(ranges_, &field, &std::pair<const void*, OptionRange>::first);
  const OptionRange range = ranges_.at(place - ranges_.begin()).second;
  const auto set = [&field, range, negative](std::string_view text) {
    std::optional<double> value = parse_fortran_number(text);
    if (value && std::is_integral_v<Number> && *value != std::floor(*value)) return false;
    const bool is_negative = value && *value < 0;
    if (Kind<Field>::may_be_unset && (to_upper(text) == "AUTO" || (is_negative && negative == Negative::unset))) {
      field = Field();
      return true;
    }
    if (is_negative && negative == Negative::zero) value = 0;
    if (is_negative && negative == Negative::unlimited) value = infinity;
    if (!value || !range.contains(*value)) return false;
    field = saturated<Number>(*value);
    return true;
  };
  const auto get = [&field] {
    const std::optional<Number> value = field;
    return value ? number_text(*value) : "auto";
  };
  return {number_rule(std::is_integral_v<Number>, range, Kind<Field>::may_be_unset, negative), set, get, &field};
}

template Value Values::number(int&, Negative) const;
template Value Values::number(std::int64_t&, Negative) const;
template Value Values::number(double&, Negative) const;
template Value Values::number(std::optional<int>&, Negative) const;
template Value Values::number(std::optional<double>&, Negative) const;

Value logical(std::function<void(bool)> set, std::function<bool()> get) {
  const auto parse = [set = std::move(set)](std::string_view text) {
    const std::optional<bool> value = parse_logical(text);
    if (value) set(*value);
    return value.has_value();
  };
  return {std::string(logicals), parse, [get = std::move(get)] { return get() ? "T" : "F"; }};
}

Value logical(bool& field) {
  Value value = logical([&](bool is_on) { field = is_on; }, [&] { return field; });
  value.field = &field;
  return value;
}

Value text(std::string& field) {
  const auto set = [&](std::string_view given) {
    const bool is_quoted = given.size() > 1 && (given[0] == '"' || given[0] == '\'') && given.back() == given[0];
    field = is_quoted ? given.substr(1, given.size() - 2) : given;
    return true;
  };
  return {"text, in quotes if it has blanks", set,
          [&] { return fmt::format("{0}{1}{0}", field.find('"') == std::string::npos ? '"' : '\'', field); }};
}

Value file_name(std::string& field) {
  const Value plain = text(field);
  const auto set = [&field, plain](std::string_view given) {
    const std::optional<double> unit = given == "stdout" ? 6 : parse_number(given);
    if (!unit) return !given.empty() && plain.set(given);
    if (*unit != std::floor(*unit) || *unit > 1e9) return false;
    field = *unit <= 0 ? "" : *unit == 6 ? "-" : fmt::format("fort.{:.0f}", *unit);
    return true;
  };
  return {"a file name, or a unit number: 0 for none, 6 for the terminal, N for fort.N", set, plain.get};
}

Value with_aliases(Value value, std::vector<std::pair<std::string_view, std::string_view>> aliases) {
  value.set = [set = std::move(value.set), aliases = std::move(aliases)](std::string_view text) {
    for (const auto& [alias, meaning] : aliases) {
      if (normalized(text) == normalized(alias)) return set(meaning);
    }
    return set(text);
  };
  return value;
}

Value choice(std::span<const std::string_view> names, std::vector<std::optional<int>> codes,
             std::function<void(int)> set, std::function<int()> get) {
  codes.resize(names.size());
  std::string allowed;
  for (std::size_t k = 0; k < names.size(); ++k) {
    allowed +=
        fmt::format("{}{}{}", k == 0 ? "one of: " : ", ", codes[k] ? fmt::format("{} or ", *codes[k]) : "", names[k]);
  }
  const auto parse = [=, set = std::move(set)](std::string_view text) {
    const std::optional<double> code = parse_fortran_number(text);
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (code ? codes[k] != code : normalized(text) != normalized(names[k])) continue;
      set(static_cast<int>(k));
      return true;
    }
    return false;
  };
  const auto print = [=, get = std::move(get)] {
    return codes[get()] ? std::to_string(*codes[get()]) : std::string(names[get()]);
  };
  return {allowed, parse, print};
}

Value unused_number() {
  return {"a number", [](std::string_view text) { return parse_fortran_number(text).has_value(); }, nullptr};
}

Value unused_logical() {
  return {std::string(logicals), [](std::string_view text) { return parse_logical(text).has_value(); }, nullptr};
}

Value unused_text() {
  return {"text", [](std::string_view) { return true; }, nullptr};
}

}  // namespace l1qp::specfile
