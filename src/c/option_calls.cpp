#include <fmt/core.h>

#include "c/handle.hpp"

using namespace l1qp;
using namespace l1qp::c;

namespace {

template <class Edit>
int edit_options(l1qp_solver* solver, Edit edit) {
  return guarded(solver, [&](l1qp_solver& handle) {
    Options options = handle.options;
    edit(options);
    handle.set(std::move(options));
  });
}

}  // namespace

int l1qp_set_option(l1qp_solver* solver, const char* keyword, const char* value) {
  return edit_options(solver, [&](Options& options) {
    apply({{required(keyword, "keyword"), required(value, "value")}}, options, solver->warning_handler());
  });
}

int l1qp_set_number(l1qp_solver* solver, const char* keyword, double value) {
  return edit_options(solver, [&](Options& options) {
    apply({{required(keyword, "keyword"), fmt::format("{}", value)}}, options, solver->warning_handler());
  });
}

int l1qp_read_specfile(l1qp_solver* solver, const char* file) {
  return edit_options(
      solver, [&](Options& options) { read_specfile(required(file, "file"), options, solver->warning_handler()); });
}

int l1qp_use_preset(l1qp_solver* solver, const char* name) {
  return edit_options(solver, [&](Options& options) {
    Options fresh = preset(required(name, "name"));
    solver->preset = fresh;
    fresh.interrupt = options.interrupt;
    fresh.on_progress = options.on_progress;
    fresh.print.write = options.print.write;
    options = std::move(fresh);
  });
}

int l1qp_set_callback(l1qp_solver* solver, l1qp_callback callback, void* data) {
  return edit_options(solver, [&](Options& options) {
    options.on_progress = nullptr;
    if (callback == nullptr) return;
    options.on_progress = [callback, data](const Iteration& now) {
      const l1qp_progress progress{now.iteration, now.objective, now.violation,
                                   now.seconds,   now.violated,  now.phase == Progress::Phase::interior ? 1 : 0};
      if (callback(&progress, data) != 0) now.stop();
    };
  });
}

int l1qp_set_log(l1qp_solver* solver, l1qp_log log, void* data) {
  return edit_options(solver, [&](Options& options) {
    options.print.write = nullptr;
    if (log != nullptr)
      options.print.write = [log, data](std::string_view line) { log(std::string(line).c_str(), data); };
  });
}
