#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "c/handle.hpp"

using namespace l1qp;
using namespace l1qp::c;

static_assert(static_cast<int>(Status::unbounded) == L1QP_UNBOUNDED &&
              static_cast<int>(Status::unsupported) == L1QP_UNSUPPORTED);
static_assert(static_cast<int>(State::between) == L1QP_BETWEEN && static_cast<int>(State::held) == L1QP_HELD);

namespace {

std::vector<State> states_at(const int* codes, int count, const char* name) {
  std::vector<State> states;
  for (int k = 0; k < count; ++k) {
    const int code = required(codes, name)[k];
    if (code < L1QP_BELOW || code > L1QP_HELD)
      throw InputError(fmt::format("{}[{}] is {}, which is none of l1qp_state", name, k, code));
    states.push_back(static_cast<State>(code));
  }
  return states;
}

void copy_states(const std::vector<State>& states, int* out) {
  if (out != nullptr) std::ranges::transform(states, out, [](State state) { return static_cast<int>(state); });
}

template <class Make>
int give_text(l1qp_solver* solver, const char** text, Make make) {
  return guarded(solver, [&](l1qp_solver& handle) {
    required(text, "the place for the text");
    handle.text = make(handle);
    *text = handle.text.c_str();
  });
}

/// Like any other solve, it starts from the last one, unless a basis file says where to begin.
Result solve_with_named_files(l1qp_solver& handle) {
  Options options = handle.options;
  FileOptions& files = options.files;
  const bool reads_basis = !files.old_basis.empty() || !files.insert.empty() || !files.load.empty();
  const Result* const last = handle.is_warm && handle.result && !reads_basis ? &*handle.result : nullptr;
  files.appends_logs = handle.logs == std::pair(files.print, files.summary);
  Result result = solve_with_files(handle.problem(), options, handle.start ? &*handle.start : last);
  handle.logs = {files.print, files.summary};
  if (result.status != Status::unbounded && result.status != Status::unsupported) handle.engine().warm_start(result);
  return result;
}

/// An interrupt is spent once some work has seen it.
int spend_interrupt(l1qp_solver* solver, int code) {
  if (code != L1QP_BAD_CALL) solver->is_interrupted = false;
  return code;
}

}  // namespace

const char* l1qp_status_name(int status) {
  return status < L1QP_OPTIMAL || status > L1QP_UNSUPPORTED ? nullptr : to_string(static_cast<Status>(status)).data();
}

int l1qp_warm_start(l1qp_solver* solver, const double* x, const int* row_state, const int* column_state) {
  return l1qp_warm_start_with_multipliers(solver, x, nullptr, nullptr, row_state, column_state);
}

int l1qp_warm_start_with_multipliers(l1qp_solver* solver, const double* x, const double* y, const double* z,
                                     const int* row_state, const int* column_state) {
  return guarded(solver, [&](l1qp_solver& handle) {
    const bool has_states = row_state != nullptr || column_state != nullptr;
    if (x == nullptr && !has_states) {
      if (y != nullptr || z != nullptr) throw BadCall("multipliers need x or the states beside them");
      handle.start.reset();
      handle.is_warm = false;
      return handle.engine().forget();
    }
    Result start;
    start.x = vector_at(x, handle.problem().columns());
    start.y = vector_at(y, handle.problem().rows());
    start.z = vector_at(z, handle.problem().columns());
    if (has_states) {
      start.row_state = states_at(row_state, handle.problem().rows(), "row_state");
      start.column_state = states_at(column_state, handle.problem().columns(), "column_state");
    }
    handle.engine().warm_start(start);
    handle.start = std::move(start);
  });
}

int l1qp_solve(l1qp_solver* solver, int* status) {
  const auto solve = [&](l1qp_solver& handle) {
    required(status, "status");
    if (handle.options.files == FileOptions()) {
      handle.result = handle.engine().solve();
    } else {
      handle.result = solve_with_named_files(handle);
    }
    handle.is_warm = handle.result->status != Status::unbounded && handle.result->status != Status::unsupported;
    handle.start.reset();
    handle.forget_sensitivity();
    *status = static_cast<int>(handle.result->status);
    if (!handle.unused.empty()) handle.warning_handler()(handle.unused);
    if (!handle.watch) handle.watch.emplace(handle.options, handle.preset);
    handle.watch->note(*handle.result);
    std::ranges::for_each(handle.watch->warnings(), handle.warning_handler());
  };
  return spend_interrupt(solver, guarded(solver, solve));
}

void l1qp_interrupt(l1qp_solver* solver) {
  if (solver != nullptr) solver->is_interrupted = true;
}

int l1qp_get_solution(l1qp_solver* solver, double* objective, double* x, double* y, double* z, double* c) {
  return guarded(solver, [&](const l1qp_solver& handle) {
    const Result& result = handle.outcome();
    if (objective != nullptr) *objective = result.objective;
    copy_out(result.x, x);
    copy_out(result.y, y);
    copy_out(result.z, z);
    copy_out(result.c, c);
  });
}

int l1qp_get_states(l1qp_solver* solver, int* row_state, int* column_state) {
  return guarded(solver, [&](const l1qp_solver& handle) {
    copy_states(handle.outcome().row_state, row_state);
    copy_states(handle.outcome().column_state, column_state);
  });
}

int l1qp_get_ray(l1qp_solver* solver, double* ray) {
  return guarded(solver, [&](const l1qp_solver& handle) {
    if (!handle.outcome().ray) throw BadCall("only an unbounded result has a ray");
    copy_out(*handle.outcome().ray, ray);
  });
}

int l1qp_get_certificate(l1qp_solver* solver, double* y, double* z) {
  return guarded(solver, [&](const l1qp_solver& handle) {
    if (!handle.outcome().certificate) throw BadCall("only an infeasible result has a certificate");
    copy_out(handle.outcome().certificate->y, y);
    copy_out(handle.outcome().certificate->z, z);
  });
}

int l1qp_get_message(l1qp_solver* solver, const char** message) {
  return give_text(solver, message, [](const l1qp_solver& handle) { return handle.outcome().message; });
}

int l1qp_get_number(l1qp_solver* solver, const char* key, double* value) {
  return guarded(solver, [&](const l1qp_solver& handle) {
    std::string pointer = std::string("/") + required(key, "key");
    std::ranges::replace(pointer, '.', '/');
    const nlohmann::json all = nlohmann::json::parse(to_json(handle.outcome())).flatten();
    const auto found = all.find(pointer);
    if (found == all.end() || !(found->is_number() || found->is_boolean()))
      throw InputError(fmt::format("this result has no number \"{:.80}\"", key));
    *required(value, "value") = found->is_boolean() ? static_cast<double>(found->get<bool>()) : found->get<double>();
  });
}

int l1qp_get_json(l1qp_solver* solver, const char** json) {
  return give_text(solver, json, [](l1qp_solver& handle) { return to_json(handle.outcome(), handle.problem()); });
}

int l1qp_explain(l1qp_solver* solver, const char** json) {
  const auto make = [](l1qp_solver& handle) {
    return to_json(explain(handle.problem(), handle.engine().options()), handle.problem());
  };
  return spend_interrupt(solver, give_text(solver, json, make));
}

int l1qp_path(l1qp_solver* solver, const char** json) {
  const auto make = [](l1qp_solver& handle) {
    return to_json(path(handle.problem(), handle.engine().options()), handle.problem());
  };
  return spend_interrupt(solver, give_text(solver, json, make));
}
