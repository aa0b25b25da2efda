#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formats/json/json_format.hpp"
#include "model/names.hpp"

namespace l1qp {

/// Comments are allowed, and so is the bare Infinity that Python writes, which becomes a string. Throws InputError.
Json parse_json(std::string_view text);

/// The keys of one JSON object. Every fault is an InputError that names the key.
class JsonFields {
 public:
  explicit JsonFields(const Json& object, std::string path = "");

  [[nodiscard]] bool has(const char* key) const { return object_.contains(key) && !object_[key].is_null(); }
  [[nodiscard]] bool is_null(const char* key) const { return object_.contains(key) && !has(key); }
  [[nodiscard]] const Json& at(const char* key) const;
  [[nodiscard]] JsonFields object(const char* key) const { return JsonFields(at(key), path_ + key); }
  [[nodiscard]] Real number(const char* key) const { return as_number(at(key), key); }
  [[nodiscard]] std::int64_t integer(const char* key) const { return as_integer(at(key), key); }
  [[nodiscard]] std::string text(const char* key) const { return as_text(at(key), key); }
  [[nodiscard]] bool flag(const char* key) const;
  template <class Enum>
  [[nodiscard]] Enum name(const char* key) const {
    return parse_name<Enum>(text(key), quoted(key));
  }

  /// With a count, a list must have that length.
  [[nodiscard]] const Json& array(const char* key, std::optional<int> count = {}) const;
  [[nodiscard]] Vector numbers(const char* key, std::optional<int> count = {}) const;
  [[nodiscard]] std::vector<std::string> texts(const char* key, int count) const;

  /// For a value within that of `key`.
  [[nodiscard]] Real as_number(const Json& value, const char* key) const;
  [[nodiscard]] std::int64_t as_integer(const Json& value, const char* key) const;
  [[nodiscard]] std::string as_text(const Json& value, const char* key) const;

  void check_version() const;
  /// A misspelt key would otherwise drop its part in silence.
  void refuse_others(std::initializer_list<std::string_view> known) const;
  [[nodiscard]] std::string quoted(std::string_view key) const { return '"' + path_ + std::string(key) + '"'; }
  [[noreturn]] void fail(std::string_view key, const std::string& cause) const;

 private:
  const Json& object_;
  std::string path_;
};

}  // namespace l1qp
