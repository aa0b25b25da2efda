#include <fmt/core.h>

#include <l1qp/io.hpp>

#include "io/json_format.hpp"
#include "io/text_file.hpp"
#include "model/model.hpp"
#include "model/names.hpp"

namespace l1qp {
namespace {

/// The keys of one JSON object, with messages that name the key at fault.
class Fields {
 public:
  Fields(const Json& object, std::string path) : object_(object), path_(std::move(path)) {
    if (!object.is_object())
      throw InputError(path_.empty() ? "a result must be a JSON object" : '"' + path_ + "\" must be an object");
    if (!path_.empty()) path_ += '.';
  }

  [[nodiscard]] bool has(const char* key) const { return object_.contains(key) && !object_[key].is_null(); }
  [[nodiscard]] Fields object(const char* key) const { return {at(key), path_ + key}; }
  [[nodiscard]] Real number(const char* key) const { return as_number(at(key), key); }
  [[nodiscard]] std::string text(const char* key) const { return as_text(at(key), key); }
  [[nodiscard]] bool flag(const char* key) const {
    if (!at(key).is_boolean()) fail(key, "must be true or false");
    return at(key).get<bool>();
  }
  [[nodiscard]] ByKind by_kind(const char* key) const {
    return {.g = object(key).number("g"), .b = object(key).number("b")};
  }

  template <class Enum>
  [[nodiscard]] Enum name(const char* key) const {
    return parse_name<Enum>(text(key), quoted(key));
  }

  [[nodiscard]] Vector numbers(const char* key, int count) const {
    const Json& items = array(key, count);
    Vector values(count);
    for (int k = 0; k < count; ++k) values[k] = as_number(items[k], key);
    return values;
  }
  [[nodiscard]] std::vector<State> states(const char* key, int count) const {
    std::vector<State> values;
    const std::string subject = "an entry of " + quoted(key);
    for (const Json& item : array(key, count)) values.push_back(parse_name<State>(as_text(item, key), subject));
    return values;
  }
  /// The vectors are read by position, so other names would mean another problem or another order.
  template <class NameOf>
  void check_names(const char* key, int count, NameOf name_of) const {
    if (!has(key)) return;
    const Json& items = array(key, count);
    for (int k = 0; k < count; ++k) {
      const std::string name = as_text(items[k], key);
      if (name != name_of(k)) fail(key, fmt::format("has \"{}\" where the problem has \"{}\"", name, name_of(k)));
    }
  }

 private:
  [[nodiscard]] std::string quoted(const char* key) const { return '"' + path_ + key + '"'; }
  [[noreturn]] void fail(const char* key, const std::string& cause) const {
    throw InputError(quoted(key) + ' ' + cause);
  }

  [[nodiscard]] const Json& at(const char* key) const {
    if (!has(key)) fail(key, "is missing");
    return object_[key];
  }
  [[nodiscard]] const Json& array(const char* key, int count) const {
    if (!at(key).is_array()) fail(key, "must be a list");
    if (length(at(key)) != count)
      fail(key, fmt::format("has {} entries, but the problem needs {}", at(key).size(), count));
    return at(key);
  }
  [[nodiscard]] Real as_number(const Json& value, const char* key) const {
    if (!value.is_number()) fail(key, fmt::format("holds a {} where a number belongs", value.type_name()));
    return value.get<Real>();
  }
  [[nodiscard]] std::string as_text(const Json& value, const char* key) const {
    if (!value.is_string()) fail(key, fmt::format("holds a {} where a string belongs", value.type_name()));
    return value.get<std::string>();
  }

  const Json& object_;
  std::string path_;
};

Result from_json(const Fields& fields, const Problem& problem) {
  if (fields.has("format_version") && fields.number("format_version") != format_version) {
    throw InputError(
        fmt::format("this l1qp reads format_version {}, not {}", format_version, fields.number("format_version")));
  }
  const int n = problem.columns();
  const int m = problem.rows();
  Result result;
  result.status = fields.name<Status>("status");
  result.x = fields.numbers("x", n);
  result.y = fields.has("y") ? fields.numbers("y", m) : Vector::Zero(m);
  result.z = fields.has("z") ? fields.numbers("z", n) : Vector::Zero(n);
  fields.check_names("row_names", m, [&](int i) { return problem.row_name(i); });
  fields.check_names("column_names", n, [&](int j) { return problem.column_name(j); });

  if (fields.has("message")) result.message = fields.text("message");
  if (fields.has("mode")) result.mode = fields.name<Mode>("mode");
  if (fields.has("precision")) result.precision = fields.name<Precision>("precision");
  if (fields.has("rho") || result.mode != Mode::qp) result.rho = fields.by_kind("rho");
  if (fields.has("violation")) result.violation = fields.by_kind("violation");
  if (fields.has("objective")) {
    result.objective = fields.number("objective");
  } else {
    const Model model = make_model(problem, Mode::qp, {});
    result.objective = model.sense * model.objective(result.x);
  }
  result.merit = fields.has("merit") ? fields.number("merit") : result.objective;
  if (fields.has("row_state")) result.row_state = fields.states("row_state", m);
  if (fields.has("column_state")) result.column_state = fields.states("column_state", n);
  if (fields.has("ray")) result.ray = fields.numbers("ray", n);
  if (fields.has("bounding_rho")) result.bounding_rho = fields.number("bounding_rho");
  if (fields.has("least_violation")) result.least_violation = fields.flag("least_violation");
  if (fields.has("certificate")) {
    const Fields certificate = fields.object("certificate");
    result.certificate = Certificate{.y = certificate.numbers("y", m), .z = certificate.numbers("z", n)};
  }
  return result;
}

}  // namespace

Result read_result(const std::filesystem::path& file, const Problem& problem) {
  validate(problem);
  const std::string text = read_text(file);
  try {
    return from_json(Fields(Json::parse(text), ""), problem);
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    throw InputError(
        fmt::format("{}: this is not valid JSON: {:.200}", file.string(), what.substr(what.find("] ") + 2)));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file.string(), error.what()));
  }
}

}  // namespace l1qp
