#include "c/handle.hpp"

namespace {

l1qp::Options without_files(l1qp::Options options) {
  options.files = {};
  return options;
}

}  // namespace

l1qp::Solver& l1qp_solver::engine() {
  if (!solver) throw l1qp::c::BadCall("there is no problem yet; call l1qp_new_problem or l1qp_read");
  return *solver;
}

const l1qp::Result& l1qp_solver::outcome() const {
  if (!result) throw l1qp::c::BadCall("there is no result for this problem yet; call l1qp_solve");
  return *result;
}

void l1qp_solver::replace(l1qp::Problem problem) {
  solver = l1qp::Solver(std::move(problem), without_files(options));
  start.reset();
  result.reset();
  forget_sensitivity();
  direction = {};
}

void l1qp_solver::set(l1qp::Options changed) {
  l1qp::validate(changed);
  if (solver) solver->set_options(without_files(changed));
  unused = l1qp::unused_warning(changed);
  watch.reset();
  forget_sensitivity();
  options = std::move(changed);
}

l1qp::WarningHandler l1qp_solver::warning_handler() {
  return [this](const std::string& warning) { warnings += warning + '\n'; };
}

int l1qp::c::fail(l1qp_solver& handle) noexcept {
  const auto report = [&](int code, const char* cause) {
    try {
      handle.error = cause;
    } catch (const std::bad_alloc&) {
      return static_cast<int>(L1QP_OUT_OF_MEMORY);
    }
    return code;
  };
  try {
    throw;
  } catch (const InputError& error) {
    return report(L1QP_BAD_INPUT, error.what());
  } catch (const BadCall& error) {
    return report(L1QP_BAD_CALL, error.what());
  } catch (const std::bad_alloc&) {
    return report(L1QP_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return report(L1QP_FAILURE, error.what());
  } catch (...) {
    return report(L1QP_FAILURE, "a callback threw an exception");
  }
}

const char* l1qp_version() { return l1qp::version().data(); }

l1qp_solver* l1qp_create() {
  auto* const handle = new (std::nothrow) l1qp_solver;
  if (handle != nullptr) handle->options.interrupt = &handle->is_interrupted;
  return handle;
}

void l1qp_destroy(l1qp_solver* solver) { delete solver; }

const char* l1qp_error(const l1qp_solver* solver) {
  return solver == nullptr ? "the solver is null" : solver->error.c_str();
}

const char* l1qp_warnings(const l1qp_solver* solver) { return solver == nullptr ? "" : solver->warnings.c_str(); }
