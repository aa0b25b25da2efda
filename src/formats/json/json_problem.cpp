#include <fmt/core.h>

#include <l1qp/storage.hpp>

#include "formats/formats.hpp"
#include "formats/json/json_fields.hpp"
#include "formats/number.hpp"
#include "support/numeric.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

constexpr std::string_view problem_format = "l1qp-problem";

/// Infinity is written as text, or as null where that can mean only one thing.
Vector read_extended(const JsonFields& fields, const char* key, int count, std::optional<Real> of_null) {
  if (!fields.has(key)) return {};
  const Json& items = fields.array(key, count);
  Vector values(count);
  for (int k = 0; k < count; ++k) {
    const Json& item = items[k];
    const std::optional<Real> spelt = item.is_null()     ? of_null
                                      : item.is_string() ? parse_number(item.get<std::string>())
                                                         : std::nullopt;
    values[k] = spelt && std::isinf(*spelt) ? *spelt : fields.as_number(item, key);
  }
  return values;
}

Weights read_weight_pair(const JsonFields& fields, const char* key, int count) {
  if (!fields.has(key)) return {};
  if (fields.at(key).is_array()) return {read_extended(fields, key, count, {}), read_extended(fields, key, count, {})};
  const JsonFields sides = fields.object(key);
  sides.refuse_others({"lower", "upper"});
  return {read_extended(sides, "lower", count, {}), read_extended(sides, "upper", count, {})};
}

std::vector<int> read_indices(const JsonFields& fields, const char* key) {
  std::vector<int> indices;
  for (const Json& item : fields.array(key)) {
    const std::int64_t index = fields.as_integer(item, key);
    if (!std::in_range<int>(index)) fields.fail(key, fmt::format("holds {}, which is outside the matrix", index));
    indices.push_back(static_cast<int>(index));
  }
  return indices;
}

Priorities read_priorities(const JsonFields& fields, const char* key, int count) {
  const Weights sides = read_weight_pair(fields, key, count);
  const auto whole = [&](const Vector& values) -> Eigen::VectorXi {
    if (max_abs(values) > std::numeric_limits<int>::max() || values != values.array().round().matrix())
      fields.fail(key, "must hold whole numbers");
    return values.cast<int>();
  };
  return {whole(sides.lower), whole(sides.upper)};
}

/// A list of rows is the whole matrix. Coordinates give one triangle of H.
SparseMatrix read_matrix(const JsonFields& fields, const char* key, int rows, int columns, bool is_symmetric) {
  if (!fields.has(key)) return SparseMatrix(rows, columns);
  if (fields.at(key).is_array()) {
    std::vector<Real> values;
    for (const Json& row : fields.array(key, rows)) {
      if (!row.is_array() || length(row) != columns) fields.fail(key, fmt::format("needs rows of {} numbers", columns));
      for (const Json& item : row) values.push_back(fields.as_number(item, key));
    }
    return to_matrix({.storage = Storage::dense, .rows = rows, .columns = columns, .values = values});
  }
  const JsonFields parts = fields.object(key);
  parts.refuse_others({"row", "column", "value"});
  const Vector values = parts.numbers("value");
  const std::vector<int> row = read_indices(parts, "row");
  const std::vector<int> column = read_indices(parts, "column");
  const StoredMatrix stored{Storage::coordinate, rows, columns, {values.data(), row.size()}, row, column};
  if (length(values) != length(row)) parts.fail("value", "must be as long as " + parts.quoted("row"));
  try {
    return is_symmetric ? to_symmetric(stored) : to_matrix(stored);
  } catch (const InputError& error) {
    fields.fail(key, std::string("is wrong: ") + error.what());
  }
}

int count_rows(const JsonFields& fields) {
  for (const char* key : {"cl", "cu", "row_names", "A"}) {
    if (fields.has(key) && fields.at(key).is_array()) return length(fields.at(key));
  }
  if (fields.has("A")) fields.fail("A", "needs \"cl\" or \"cu\" beside it");
  return 0;
}

Problem problem_from(const JsonFields& fields) {
  if (fields.has("status")) throw InputError("this is a result, not a problem");
  if (fields.has("format") && fields.text("format") != problem_format)
    fields.fail("format", fmt::format("must be \"{}\"", problem_format));
  fields.check_version();
  fields.refuse_others({"format",
                        "format_version",
                        "name",
                        "sense",
                        "H",
                        "g",
                        "f",
                        "A",
                        "cl",
                        "cu",
                        "xl",
                        "xu",
                        "row_weights",
                        "bound_weights",
                        "row_priorities",
                        "bound_priorities",
                        "row_names",
                        "column_names",
                        "row_square_weights",
                        "bound_square_weights"});
  Problem problem;
  problem.g = fields.numbers("g");
  const int n = problem.columns();
  const int m = count_rows(fields);
  if (fields.has("name")) problem.name = fields.text("name");
  const std::optional<Sense> sense = fields.has("sense") ? parse_sense(fields.text("sense")) : Sense::minimize;
  if (!sense) fields.fail("sense", "must be minimize or maximize");
  problem.sense = *sense;
  if (fields.has("f")) problem.f = fields.number("f");
  problem.H = read_matrix(fields, "H", n, n, true);
  problem.A = read_matrix(fields, "A", m, n, false);
  const auto limits = [&](const char* key, int count, Real absent) {
    return fields.has(key) ? read_extended(fields, key, count, absent) : Vector::Constant(count, absent);
  };
  problem.cl = limits("cl", m, -infinity);
  problem.cu = limits("cu", m, infinity);
  problem.xl = limits("xl", n, -infinity);
  problem.xu = limits("xu", n, infinity);
  problem.row_weights = read_weight_pair(fields, "row_weights", m);
  problem.bound_weights = read_weight_pair(fields, "bound_weights", n);
  problem.row_square_weights = read_weight_pair(fields, "row_square_weights", m);
  problem.bound_square_weights = read_weight_pair(fields, "bound_square_weights", n);
  problem.row_priorities = read_priorities(fields, "row_priorities", m);
  problem.bound_priorities = read_priorities(fields, "bound_priorities", n);
  if (fields.has("row_names")) problem.row_names = fields.texts("row_names", m);
  if (fields.has("column_names")) problem.column_names = fields.texts("column_names", n);
  validate(problem, CrossedBounds::conflict);
  return problem;
}

Json extended_json(const Vector& values, const Json& for_infinity) {
  Json items = Json::array();
  for (const Real value : values) items.push_back(std::isinf(value) ? for_infinity : Json(value));
  return items;
}

Json coordinates_json(const std::vector<Triplet>& entries) {
  Json json{{"row", Json::array()}, {"column", Json::array()}, {"value", Json::array()}};
  for (const Triplet& entry : entries) {
    json["row"].push_back(entry.row());
    json["column"].push_back(entry.col());
    json["value"].push_back(entry.value());
  }
  return json;
}

}  // namespace

Problem read_json_problem(std::string_view text, Warnings& /*warnings*/) {
  try {
    return problem_from(JsonFields(parse_json(text)));
  } catch (const InputError& error) {
    throw ParseError(0, error.what());
  }
}

std::string json_problem_text(const Problem& problem, Warnings& /*warnings*/) {
  Json json{{"format", problem_format}, {"format_version", format_version}, {"name", problem.name}};
  json["sense"] = problem.sense == Sense::maximize ? "maximize" : "minimize";
  json["H"] = coordinates_json(lower_triangle(problem.H));
  json["g"] = extended_json(problem.g, {});
  json["f"] = problem.f;
  json["A"] = coordinates_json(entries_of(problem.A));
  // cl is always there, since it gives the number of rows.
  json["cl"] = extended_json(problem.cl.size() > 0 ? problem.cl : Vector::Constant(problem.rows(), -infinity), {});
  for (const auto& [key, limits] : {std::pair("cu", &problem.cu), {"xl", &problem.xl}, {"xu", &problem.xu}}) {
    if (limits->size() > 0) json[key] = extended_json(*limits, {});
  }
  for (const auto& [key, weights] : {std::pair("row_weights", &problem.row_weights),
                                     {"bound_weights", &problem.bound_weights},
                                     {"row_square_weights", &problem.row_square_weights},
                                     {"bound_square_weights", &problem.bound_square_weights}}) {
    if (weights->lower.size() > 0) json[key]["lower"] = extended_json(weights->lower, "inf");
    if (weights->upper.size() > 0) json[key]["upper"] = extended_json(weights->upper, "inf");
  }
  for (const auto& [key, sides] :
       {std::pair("row_priorities", &problem.row_priorities), {"bound_priorities", &problem.bound_priorities}}) {
    if (sides->lower.size() > 0) json[key]["lower"] = std::vector<int>(sides->lower.begin(), sides->lower.end());
    if (sides->upper.size() > 0) json[key]["upper"] = std::vector<int>(sides->upper.begin(), sides->upper.end());
  }
  if (!problem.row_names.empty()) json["row_names"] = problem.row_names;
  if (!problem.column_names.empty()) json["column_names"] = problem.column_names;
  return as_text(json);
}

}  // namespace l1qp
