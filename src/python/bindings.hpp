#pragma once

#include "python/run.hpp"

namespace l1qp::python {

/// A result, with the sizes and the names that its problem had at the time.
struct NamedResult {
  Result result;
  std::shared_ptr<const Problem> frame;
};

std::shared_ptr<const Problem> frame_of(const Problem& problem);

void bind_problem(nb::module_& module);
void bind_options(nb::module_& module);
void bind_result(nb::module_& module);
void bind_solver(nb::module_& module);
void bind_analyses(nb::module_& module);
void bind_sensitivity(nb::module_& module);
void bind_batch(nb::module_& module);

}  // namespace l1qp::python
