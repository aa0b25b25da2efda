#include <fmt/core.h>

#include <l1qp/analysis.hpp>
#include <l1qp/compare.hpp>
#include <l1qp/exit_codes.hpp>
#include <l1qp/io.hpp>

#include "formats/json/json_format.hpp"
#include "model/constraints.hpp"
#include "model/names.hpp"

namespace l1qp {
namespace {

/// JSON has no infinity.
Real finite(Real value) {
  constexpr Real largest = std::numeric_limits<Real>::max();
  return std::isnan(value) ? largest : std::clamp(value, -largest, largest) + 0;
}

template <class Make>
Json list(Eigen::Index count, Make make) {
  Json::array_t items;
  items.reserve(count);
  for (int k = 0; k < count; ++k) items.emplace_back(make(k));
  return items;
}

Json numbers(const Vector& values) {
  return list(values.size(), [&](int k) { return finite(values[k]); });
}
Json states(const std::vector<State>& values) {
  return list(length(values), [&](int k) { return to_string(values[k]); });
}
Json by_kind(ByKind values) { return {{"g", finite(values.g)}, {"b", finite(values.b)}}; }

/// For a figure whose infinity means "none" or "never".
Json number_or_null(std::optional<Real> value) { return value && std::isfinite(*value) ? Json(*value) : Json(); }

Json range_json(Range range) { return Json::array({number_or_null(range.least + 0), number_or_null(range.most + 0)}); }

Json constraint_json(const Problem& problem, const Constraint& constraint) {
  return {{"kind", kind_text(constraint)},
          {"index", constraint.index},
          {"name", name_of(problem, constraint)},
          {"side", constraint.side == Side::lower ? "lower" : "upper"}};
}

Json constraints_json(const Problem& problem, const std::vector<Constraint>& constraints) {
  return list(length(constraints), [&](int k) { return constraint_json(problem, constraints[k]); });
}

Json changes_json(const Problem& problem, const std::vector<BoundChange>& changes) {
  return list(length(changes), [&](int k) {
    Json item = constraint_json(problem, changes[k].constraint);
    item["from"] = changes[k].from;
    item["to"] = changes[k].to;
    return item;
  });
}

Json suspects_json(const Conflict& conflict) {
  return list(length(conflict.suspects), [&](int k) -> Json {
    return {{"name", conflict.suspects[k].name}, {"why", conflict.suspects[k].why}};
  });
}

template <class Keys, class Record>
Json record_json(const Keys& keys, const Record& record) {
  Json json;
  for (const auto& [key, member] : keys) json[key] = record.*member;
  return json;
}

void add_summary(const Summary& result, Json& json) {
  json["status"] = to_string(result.status);
  json["message"] = result.message;
  json["method"] = to_string(result.method);
  if (result.strategy) json["strategy"] = to_string(*result.strategy);
  json["steps"] = list(length(result.steps), [&](int k) -> Json {
    const SolveStep& step = result.steps[k];
    return {{"engine", to_string(step.engine)},
            {"goal", to_string(step.goal)},
            {"end", to_string(step.end)},
            {"iterations", step.iterations},
            {"seconds", step.seconds}};
  });
  json["mode"] = to_string(result.mode);
  json["precision"] = to_string(result.precision);
  const ExitCodes codes = exit_codes(result);
  json["exit_codes"] = {{"qpa", codes.qpa},
                        {"qpopt", codes.qpopt},
                        {"nag_qp", codes.nag_qp},
                        {"e04mfc", codes.e04mfc},
                        {"e04nqf", codes.e04nqf}};
  if (result.minimizer) json["minimizer"] = to_string(*result.minimizer);
  json["objective"] = finite(result.objective);
  json["merit"] = finite(result.merit);
  json["violation"] = by_kind(result.violation);
  json["violated"] = {{"g", result.violated_rows}, {"b", result.violated_bounds}};
  json["rho"] = by_kind(result.rho);
  for (const auto& [key, member] : residual_keys) json["residuals"][key] = finite(result.residuals.*member);
  json["tolerance"] = result.tolerance;
  json["iterations"] = result.iterations;
  json["iterations_until_feasible"] =
      result.iterations_until_feasible ? Json(*result.iterations_until_feasible) : Json();
  json["counts"] = record_json(count_keys, result.counts);
  json["seconds"] = result.seconds;
  json["times"] = record_json(time_keys, result.times);
  json["cpu_seconds"] = result.cpu_seconds;
  json["cpu_times"] = record_json(time_keys, result.cpu_times);
  if (result.bounding_rho) json["bounding_rho"] = number_or_null(*result.bounding_rho);
  if (result.status == Status::infeasible) json["least_violation"] = result.least_violation;
  if (!result.relaxation) return;
  const Relaxation& relaxation = *result.relaxation;
  json["measure"] = to_string(relaxation.measure);
  json["levels"] = list(length(relaxation.levels), [&](int k) -> Json {
    return {{"priority", relaxation.levels[k].priority}, {"violation", finite(relaxation.levels[k].violation)}};
  });
  json["best_objective"] = relaxation.has_best_objective;
}

void add_proofs(const Result& result, const Problem& problem, Json& json) {
  if (const std::optional<Relaxation>& relaxation = result.relaxation) {
    if (relaxation->measure == Measure::count) json["broken"] = constraints_json(problem, relaxation->broken);
    json["proofs"] = list(length(relaxation->proofs), [&](int k) {
      const std::vector<Multiplier>& proof = relaxation->proofs[k];
      return list(length(proof), [&](int entry) {
        Json item = constraint_json(problem, proof[entry].constraint);
        item.erase("name");
        item["value"] = finite(proof[entry].value);
        return item;
      });
    });
  }
  if (result.crossings.empty()) return;
  json["crossings"] = list(length(result.crossings), [&](int k) {
    Json item = constraint_json(problem, result.crossings[k].constraint);
    item["multiplier"] = finite(result.crossings[k].multiplier);
    item["certificate"] = finite(result.crossings[k].certificate);
    return item;
  });
}

Json result_json(const Result& result, const Problem& problem) {
  Json json;
  json["format_version"] = format_version;
  add_summary(result, json);
  json["x"] = numbers(result.x);
  json["y"] = numbers(result.y);
  json["z"] = numbers(result.z);
  json["c"] = numbers(result.c);
  json["row_state"] = states(result.row_state);
  json["column_state"] = states(result.column_state);
  const std::vector<State> all = states_by_term(result);
  if (result.method == Method::two_phase_dense)
    json["istate"] = list(length(all), [&](int term) { return istate(all[term]); });
  if (result.method == Method::two_phase_sparse) json["hs"] = basis_states(result);
  json["row_names"] = list(problem.rows(), [&](int i) { return problem.row_name(i); });
  json["column_names"] = list(problem.columns(), [&](int j) { return problem.column_name(j); });
  if (result.ray) json["ray"] = numbers(*result.ray);
  if (result.certificate) {
    json["certificate"] = {{"y", numbers(result.certificate->y)}, {"z", numbers(result.certificate->z)}};
  }
  add_proofs(result, problem, json);
  return json;
}

}  // namespace

std::string as_text(const Json& json) {
  std::string text;
  for (const auto& [key, value] : json.items()) {
    text += fmt::format("{}\n  \"{}\": {}", text.empty() ? '{' : ',', key,
                        value.dump(-1, ' ', false, Json::error_handler_t::replace));
  }
  return text + "\n}\n";
}

std::string to_json(const Summary& summary) {
  Json json;
  json["format_version"] = format_version;
  add_summary(summary, json);
  return as_text(json);
}

std::string to_json(const Result& result, const Problem& problem) { return as_text(result_json(result, problem)); }

std::string to_json(const Explanation& explanation, const Problem& problem) {
  Json json = result_json(explanation.result, problem);
  const std::vector<Conflict>& conflicts = explanation.conflicts;
  json["conflicts"] = list(length(conflicts), [&](int k) { return constraints_json(problem, conflicts[k].members); });
  json["irreducible"] = list(length(conflicts), [&](int k) { return conflicts[k].is_irreducible; });
  json["conflict_multipliers"] = list(length(conflicts), [&](int k) { return conflicts[k].multipliers; });
  if (explanation.result.status == Status::infeasible) json["conflicts_complete"] = explanation.conflicts_are_complete;
  json["suspects"] = list(length(conflicts), [&](int k) { return suspects_json(conflicts[k]); });
  if (explanation.repair) json["repair"] = changes_json(problem, *explanation.repair);
  json["alternatives"] = list(length(explanation.alternatives), [&](int k) -> Json {
    const auto& [family, changes, total, objective] = explanation.alternatives[k];
    return {{"family", family},
            {"changes", changes_json(problem, changes)},
            {"total", total},
            {"objective", number_or_null(objective)}};
  });
  if (explanation.margin) {
    json["margin"] = number_or_null(explanation.margin->size);
    json["tightest"] = constraints_json(problem, explanation.margin->tightest);
  }
  if (explanation.cut_short_by) json["cut_short_by"] = to_string(*explanation.cut_short_by);
  json["explain_seconds"] = explanation.seconds;
  return as_text(json);
}

std::string to_json(const Conflict& conflict, const Problem& problem) {
  return as_text({{"members", constraints_json(problem, conflict.members)},
                  {"multipliers", conflict.multipliers},
                  {"irreducible", conflict.is_irreducible},
                  {"suspects", suspects_json(conflict)}});
}

std::string to_json(const Ranging& ranging, const Problem& problem) {
  Json json = result_json(ranging.result, problem);
  json["is_smooth"] = ranging.kink.empty();
  json["kink"] = ranging.kink;
  for (const char* key : {"cost_range", "bound_range", "bound_price"}) json[key] = Json::array_t(problem.columns());
  for (const char* key : {"row_range", "row_price"}) json[key] = Json::array_t(problem.rows());
  for (const auto& [column, range] : ranging.costs) json["cost_range"][column] = range_json(range);
  for (const auto& [constraint, price, range] : ranging.limits) {
    const bool is_row = constraint.kind == Constraint::Kind::row;
    json[is_row ? "row_range" : "bound_range"][constraint.index] = range_json(range);
    json[is_row ? "row_price" : "bound_price"][constraint.index] = finite(price);
  }
  if (ranging.cut_short_by) json["cut_short_by"] = to_string(*ranging.cut_short_by);
  return as_text(json);
}

std::string to_json(const LimitPath& path, const Problem& problem) {
  Json json;
  json["format_version"] = format_version;
  json["status"] = to_string(path.status);
  json["message"] = path.message;
  json["vary"] = path.name;
  json["limits"] = constraints_json(problem, path.limits);
  json["feasible"] = path.feasible ? range_json(*path.feasible) : Json();
  json["seconds"] = path.seconds;
  json["points"] = list(length(path.points), [&](int k) -> Json {
    const LimitPath::Point& point = path.points[k];
    return {{"change", point.change + 0},
            {"value", path.first_value ? Json(*path.first_value + point.change) : Json()},
            {"status", to_string(point.status)},
            {"objective", number_or_null(point.objective)},
            {"violation", number_or_null(point.violation)},
            {"slope", number_or_null(point.slope + 0)},
            {"curvature", number_or_null(point.curvature + 0)},
            {"is_exact", point.is_exact}};
  });
  return as_text(json);
}

std::string to_json(const Path& path, const Problem& problem) {
  Json json;
  json["format_version"] = format_version;
  json["status"] = to_string(path.status);
  json["message"] = path.message;
  json["threshold"] = number_or_null(path.threshold);
  json["bounding_rho"] = number_or_null(path.bounding_rho);
  json["seconds"] = path.seconds;
  json["points"] = list(length(path.points), [&](int k) -> Json {
    const PathPoint& point = path.points[k];
    return {{"rho", point.rho},
            {"objective", finite(point.objective)},
            {"violation", finite(point.violation)},
            {"violated", point.violated},
            {"same_until", number_or_null(point.same_until)}};
  });
  json["satisfied"] = list(length(path.events), [&](int k) {
    Json item = constraint_json(problem, path.events[k].constraint);
    item["last_violated"] = path.events[k].last_violated;
    item["rho"] = number_or_null(path.events[k].rho);
    return item;
  });
  return as_text(json);
}

std::string to_json(const std::vector<Comparison>& comparisons) {
  Json json;
  json["format_version"] = format_version;
  json["problems"] = list(length(comparisons), [&](int k) -> Json {
    const Comparison& comparison = comparisons[k];
    const Json runs = list(length(comparison.runs), [&](int index) {
      Json run{{"contender", comparison.runs[index].contender}};
      add_summary(comparison.runs[index].result, run);
      run["start"] = comparison.runs[index].start;
      run["timings"] = comparison.runs[index].seconds;
      return run;
    });
    return {{"problem", comparison.problem},
            {"disagreement", comparison.has_disagreement},
            {"remark", comparison.remark},
            {"runs", runs}};
  });
  return as_text(json);
}

}  // namespace l1qp
