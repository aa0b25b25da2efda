#include <fmt/core.h>

#include <l1qp/io.hpp>

#include "formats/json/json_fields.hpp"
#include "formats/text_file.hpp"
#include "model/constraints.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

ByKind read_by_kind(const JsonFields& fields, const char* key) {
  return {.g = fields.object(key).number("g"), .b = fields.object(key).number("b")};
}

std::vector<State> read_states(const JsonFields& fields, const char* key, int count) {
  if (!fields.has(key)) return {};
  std::vector<State> values;
  const std::string subject = "an entry of " + fields.quoted(key);
  for (const std::string& name : fields.texts(key, count)) values.push_back(parse_name<State>(name, subject));
  return values;
}

/// The vectors are read by position, so other names would mean another problem or another order.
template <class NameOf>
void check_names(const JsonFields& fields, const char* key, int count, NameOf name_of) {
  if (!fields.has(key)) return;
  const std::vector<std::string> names = fields.texts(key, count);
  for (int k = 0; k < count; ++k) {
    if (names[k] != name_of(k))
      fields.fail(key, fmt::format("has \"{}\" where the problem has \"{}\"", names[k], name_of(k)));
  }
}

/// Another solver may use the same key for something else, and no check depends on these figures.
template <class Figure>
void read_figure(const JsonFields& fields, const char* key, Figure& figure) {
  if (fields.has(key) && fields.at(key).is_number() && std::abs(fields.number(key)) <= 0x1p53)
    figure = static_cast<Figure>(fields.number(key));
}

template <class Enum>
std::optional<Enum> known_name(const JsonFields& fields, const char* key) {
  for (int index = 0; fields.has(key) && index < length(names_of<Enum>); ++index) {
    if (fields.at(key) == names_of<Enum>[index]) return static_cast<Enum>(index);
  }
  return std::nullopt;
}

template <class Keys, class Record>
void read_figures(const JsonFields& fields, const char* key, const Keys& keys, Record& record) {
  if (!fields.has(key) || !fields.at(key).is_object()) return;
  for (const auto& [name, member] : keys) read_figure(fields.object(key), name, record.*member);
}

void read_steps(const JsonFields& fields, Summary& result) {
  if (!fields.has("steps") || !fields.at("steps").is_array()) return;
  for (const Json& item : fields.at("steps")) {
    if (!item.is_object()) continue;
    const JsonFields listed(item, "steps");
    const auto engine = known_name<SolveStep::Engine>(listed, "engine");
    const auto goal = known_name<SolveStep::Goal>(listed, "goal");
    const auto end = known_name<SolveStep::End>(listed, "end");
    if (!engine || !goal || !end) continue;
    SolveStep& step = result.steps.emplace_back(SolveStep{*engine, *goal, *end});
    read_figure(listed, "iterations", step.iterations);
    read_figure(listed, "seconds", step.seconds);
  }
}

void read_work(const JsonFields& fields, Summary& result) {
  read_figures(fields, "residuals", residual_keys, result.residuals);
  read_figures(fields, "counts", count_keys, result.counts);
  read_figures(fields, "times", time_keys, result.times);
  read_figures(fields, "cpu_times", time_keys, result.cpu_times);
  read_figures(fields, "violated",
               std::array{std::pair("g", &Summary::violated_rows), std::pair("b", &Summary::violated_bounds)}, result);
  read_figure(fields, "tolerance", result.tolerance);
  read_figure(fields, "iterations", result.iterations);
  read_figure(fields, "seconds", result.seconds);
  read_figure(fields, "cpu_seconds", result.cpu_seconds);
  if (fields.has("iterations_until_feasible"))
    read_figure(fields, "iterations_until_feasible", result.iterations_until_feasible.emplace());
  if (fields.has("minimizer")) result.minimizer = fields.name<Minimizer>("minimizer");
  result.method = known_name<Method>(fields, "method").value_or(Method::penalty);
  result.strategy = known_name<Strategy>(fields, "strategy");
  read_steps(fields, result);
}

void read_superbasics(const JsonFields& fields, int n, int m, States& states) {
  constexpr int superbasic_code = 2;
  if (!fields.has("hs")) return;
  const Vector codes = fields.numbers("hs", n + m);
  for (int term = 0; term < n + m; ++term) {
    if (codes[term] == superbasic_code) states.superbasics.push_back(constraint_of(term, Side::lower, n));
  }
}

/// Calls `read` with the fields of each object in a list.
template <class Read>
auto read_objects(const Json& items, const char* key, Read read) {
  if (!items.is_array())
    throw InputError(fmt::format("\"{}\" holds a {} where a list belongs", key, items.type_name()));
  std::vector<std::invoke_result_t<Read, const JsonFields&>> values;
  for (const Json& item : items) values.push_back(read(JsonFields(item, key)));
  return values;
}

int read_int(const JsonFields& fields, const char* key) {
  if (!std::in_range<int>(fields.integer(key))) fields.fail(key, "is too large");
  return static_cast<int>(fields.integer(key));
}

void read_proofs(const JsonFields& fields, const Problem& problem, Result& result) {
  const auto constraint = [&](const JsonFields& item) {
    const Constraint one{item.name<Constraint::Kind>("kind"), read_int(item, "index"), item.name<Side>("side")};
    require_constraint(problem, one);
    return one;
  };
  if (fields.has("crossings")) {
    result.crossings = read_objects(fields.at("crossings"), "crossings", [&](const JsonFields& item) {
      return Crossing{constraint(item), item.number("multiplier"), item.number("certificate")};
    });
  }
  if (!fields.has("proofs")) return;
  Relaxation& relaxation = result.relaxation.emplace();
  relaxation.measure = fields.name<Measure>("measure");
  relaxation.has_best_objective = fields.flag("best_objective");
  relaxation.levels = read_objects(fields.at("levels"), "levels", [](const JsonFields& item) {
    return Relaxation::Level{read_int(item, "priority"), item.number("violation")};
  });
  if (fields.has("broken")) relaxation.broken = read_objects(fields.at("broken"), "broken", constraint);
  for (const Json& proof : fields.array("proofs")) {
    relaxation.proofs.push_back(read_objects(proof, "proofs", [&](const JsonFields& item) {
      return Multiplier{constraint(item), item.number("value")};
    }));
  }
}

Result result_from(const JsonFields& fields, const Problem& problem) {
  fields.check_version();
  const int n = problem.columns();
  const int m = problem.rows();
  Result result;
  std::string status = fields.text("status");
  std::ranges::transform(status, status.begin(), lower_case);  // other solvers write OPTIMAL
  result.status = parse_name<Status>(status, "\"status\"");
  result.x = fields.numbers("x", n);
  result.y = fields.has("y") ? fields.numbers("y", m) : Vector::Zero(m);
  result.z = fields.has("z") ? fields.numbers("z", n) : Vector::Zero(n);
  if (m > 0) result.c = fields.has("c") ? fields.numbers("c", m) : Vector(problem.A * result.x);
  check_names(fields, "row_names", m, [&](int i) { return problem.row_name(i); });
  check_names(fields, "column_names", n, [&](int j) { return problem.column_name(j); });

  if (fields.has("message")) result.message = fields.text("message");
  if (fields.has("mode")) result.mode = fields.name<Mode>("mode");
  if (fields.has("precision")) result.precision = fields.name<Precision>("precision");
  if (fields.has("rho") || result.mode != Mode::qp) result.rho = read_by_kind(fields, "rho");
  if (fields.has("violation")) result.violation = read_by_kind(fields, "violation");
  if (fields.has("objective")) {
    result.objective = fields.number("objective");
  } else {
    const Model model = make_model(problem, Mode::qp, {});
    result.objective = model.sense * model.objective(result.x);
  }
  result.merit = fields.has("merit") ? fields.number("merit") : result.objective;
  result.row_state = read_states(fields, "row_state", m);
  result.column_state = read_states(fields, "column_state", n);
  read_superbasics(fields, n, m, result);
  if (fields.has("ray")) result.ray = fields.numbers("ray", n);
  if (fields.has("bounding_rho")) result.bounding_rho = fields.number("bounding_rho");
  if (fields.is_null("bounding_rho")) result.bounding_rho = infinity;
  if (fields.has("least_violation")) result.least_violation = fields.flag("least_violation");
  if (fields.has("certificate")) {
    const JsonFields certificate = fields.object("certificate");
    result.certificate = Certificate{.y = certificate.numbers("y", m), .z = certificate.numbers("z", n)};
  }
  read_proofs(fields, problem, result);
  read_work(fields, result);
  return result;
}

}  // namespace

Result parse_result(std::string_view json, const Problem& problem) {
  validate(problem, CrossedBounds::conflict);
  return result_from(JsonFields(parse_json(json)), problem);
}

Result read_result(const std::filesystem::path& file, const Problem& problem) {
  validate(problem, CrossedBounds::conflict);
  const std::string text = read_text(file);
  try {
    return parse_result(text, problem);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", shown(file), error.what()));
  }
}

}  // namespace l1qp
