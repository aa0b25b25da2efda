#pragma once

#include <string>

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// A sentence on why a point could not be made accurate: the rows or variables at fault, and the measured condition.
std::string diagnose(const Problem& problem, const Model& model, const Vector& x, const Vector& u);

/// The terms with the largest nonzero entries of `by_term`, by name.
std::string name_largest(const Problem& problem, const Vector& by_term,
                         std::string_view bound_prefix = "the bound on ");

}  // namespace l1qp::L1QP_PRECISION
