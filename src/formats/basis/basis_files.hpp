#pragma once

#include <l1qp/problem.hpp>
#include <l1qp/result.hpp>

namespace l1qp {

/// A basis map whose first line says that the solve has not ended. The result needs only x and the states.
std::string basis_map_in_progress(const Result& result, const Problem& problem);

}  // namespace l1qp
