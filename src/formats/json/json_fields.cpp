#include "formats/json/json_fields.hpp"

#include <fmt/core.h>

#include "formats/name_table.hpp"
#include "support/numeric.hpp"

namespace l1qp {
namespace {

std::string with_infinities_quoted(std::string_view text) {
  std::string quoted;
  bool is_in_string = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view word = text[at] == '-' ? "-Infinity" : "Infinity";
    if (!is_in_string && text.substr(at).starts_with(word)) {
      quoted.append("\"").append(word).append("\"");
      at += word.size() - 1;
      continue;
    }
    if (text[at] == '"') is_in_string = !is_in_string;
    if (text[at] == '\\' && at + 1 < text.size()) quoted += text[at++];
    quoted += text[at];
  }
  return quoted;
}

}  // namespace

Json parse_json(std::string_view text) {
  static constexpr int deepest = 32;
  const auto limit_depth = [](int depth, Json::parse_event_t, const Json&) {
    if (depth > deepest) throw InputError(fmt::format("the JSON is nested more than {} deep", deepest));
    return true;
  };
  try {
    const bool has_infinity = text.find("Infinity") != std::string_view::npos;
    return Json::parse(has_infinity ? with_infinities_quoted(text) : std::string(text), limit_depth, true, true);
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    throw InputError(fmt::format("this is not valid JSON: {:.200}", what.substr(what.find("] ") + 2)));
  }
}

JsonFields::JsonFields(const Json& object, std::string path) : object_(object), path_(std::move(path)) {
  if (!object.is_object())
    throw InputError(path_.empty() ? "it must be a JSON object" : '"' + path_ + "\" must be an object");
  if (!path_.empty()) path_ += '.';
}

const Json& JsonFields::at(const char* key) const {
  if (!has(key)) fail(key, "is missing");
  return object_[key];
}

bool JsonFields::flag(const char* key) const {
  if (!at(key).is_boolean()) fail(key, "must be true or false");
  return at(key).get<bool>();
}

const Json& JsonFields::array(const char* key, std::optional<int> count) const {
  if (!at(key).is_array()) fail(key, "must be a list");
  if (count && length(at(key)) != *count)
    fail(key, fmt::format("has {} entries, but the problem needs {}", at(key).size(), *count));
  return at(key);
}

Vector JsonFields::numbers(const char* key, std::optional<int> count) const {
  const Json& items = array(key, count);
  Vector values(length(items));
  for (int k = 0; k < length(items); ++k) values[k] = as_number(items[k], key);
  return values;
}

std::vector<std::string> JsonFields::texts(const char* key, int count) const {
  std::vector<std::string> values;
  for (const Json& item : array(key, count)) values.push_back(as_text(item, key));
  return values;
}

Real JsonFields::as_number(const Json& value, const char* key) const {
  if (!value.is_number()) fail(key, fmt::format("holds a {} where a number belongs", value.type_name()));
  return value.get<Real>();
}

std::int64_t JsonFields::as_integer(const Json& value, const char* key) const {
  const Real number = as_number(value, key);
  if (number != std::floor(number) || std::abs(number) > 0x1p53)
    fail(key, fmt::format("holds {} where a whole number belongs", number));
  return static_cast<std::int64_t>(number);
}

std::string JsonFields::as_text(const Json& value, const char* key) const {
  if (!value.is_string()) fail(key, fmt::format("holds a {} where a string belongs", value.type_name()));
  return value.get<std::string>();
}

void JsonFields::check_version() const {
  if (!has("format_version") || number("format_version") == format_version) return;
  throw InputError(fmt::format("this l1qp reads format_version {}, not {}", format_version, number("format_version")));
}

void JsonFields::refuse_others(std::initializer_list<std::string_view> known) const {
  NameTable names;
  for (const std::string_view key : known) names.insert(key);
  for (const auto& item : object_.items()) {
    if (!names.find(item.key()))
      fail(item.key().substr(0, 80), fmt::format("is not a key; the nearest is \"{}\"", names.nearest(item.key())));
  }
}

void JsonFields::fail(std::string_view key, const std::string& cause) const {
  throw InputError(quoted(key) + ' ' + cause);
}

}  // namespace l1qp
