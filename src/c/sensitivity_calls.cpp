#include <fmt/core.h>

#include "c/handle.hpp"

using namespace l1qp;
using namespace l1qp::c;

namespace {

Sensitivity& sensitivity_of(l1qp_solver& handle) {
  if (!handle.sensitivity) handle.sensitivity = handle.engine().sensitivity();
  return *handle.sensitivity;
}

Gradient& gradient_of(l1qp_solver& handle) {
  if (!handle.gradient) throw BadCall("there is no gradient yet; call l1qp_gradient");
  return *handle.gradient;
}

/// With its size.
std::pair<Vector&, int> vector_part(ProblemVectors& of, int part, const Problem& problem) {
  const int n = problem.columns();
  const int m = problem.rows();
  const auto parts = std::to_array<std::pair<Vector*, int>>({{&of.g, n},
                                                             {&of.cl, m},
                                                             {&of.cu, m},
                                                             {&of.xl, n},
                                                             {&of.xu, n},
                                                             {&of.row_weights.lower, m},
                                                             {&of.row_weights.upper, m},
                                                             {&of.bound_weights.lower, n},
                                                             {&of.bound_weights.upper, n},
                                                             {&of.row_square_weights.lower, m},
                                                             {&of.row_square_weights.upper, m},
                                                             {&of.bound_square_weights.lower, n},
                                                             {&of.bound_square_weights.upper, n}});
  if (part < L1QP_PART_G || part > L1QP_PART_BOUND_SQUARES_UPPER)
    throw InputError(fmt::format("the part is {}, which is no vector among l1qp_part", part));
  const auto [vector, size] = parts.at(part - L1QP_PART_G);
  return {*vector, size};
}

/// Throws on a place that the matrix lacks.
SparseMatrix matrix_part(const Problem& problem, int part, int base, int count, const double* values, const int* row,
                         const int* column) {
  if (part != L1QP_PART_H && part != L1QP_PART_A)
    throw InputError(fmt::format("the part is {}, which is neither H nor A", part));
  if (count < 0) throw InputError(fmt::format("the count is {}, but must be 0 or more", count));
  const auto span = [&](const auto* items, const char* name) {
    return std::span(count > 0 ? required(items, name) : items, count);
  };
  return to_matrix({.rows = part == L1QP_PART_H ? problem.columns() : problem.rows(),
                    .columns = problem.columns(),
                    .values = span(values, "the array of values"),
                    .row = span(row, "row"),
                    .column = span(column, "column"),
                    .base = base});
}

}  // namespace

int l1qp_get_ranges(l1qp_solver* solver, double* cost_range, double* row_range, double* bound_range) {
  return guarded(solver, [&](l1qp_solver& handle) {
    Sensitivity& sensitivity = sensitivity_of(handle);
    const auto fill = [&](double* out, int count, Range (Sensitivity::*range_of)(int)) {
      for (int k = 0; out != nullptr && k < count; ++k) {
        const Range range = (sensitivity.*range_of)(k);
        *out++ = range.least;
        *out++ = range.most;
      }
    };
    fill(cost_range, handle.problem().columns(), &Sensitivity::cost_range);
    fill(row_range, handle.problem().rows(), &Sensitivity::row_range);
    fill(bound_range, handle.problem().columns(), &Sensitivity::bound_range);
  });
}

int l1qp_is_smooth(l1qp_solver* solver, int* is_smooth) {
  return guarded(solver, [&](l1qp_solver& handle) {
    *required(is_smooth, "is_smooth") = sensitivity_of(handle).is_smooth() ? 1 : 0;
  });
}

int l1qp_set_direction(l1qp_solver* solver, int part, const double* rates) {
  return guarded(solver, [&](l1qp_solver& handle) {
    const auto [vector, size] = vector_part(handle.direction, part, handle.problem());
    vector = vector_at(rates, size);
  });
}

int l1qp_set_matrix_direction(l1qp_solver* solver, int part, int base, int count, const double* rates, const int* row,
                              const int* column) {
  return guarded(solver, [&](l1qp_solver& handle) {
    (part == L1QP_PART_H ? handle.direction.H : handle.direction.A) =
        matrix_part(handle.problem(), part, base, count, rates, row, column);
  });
}

int l1qp_derivative(l1qp_solver* solver, double* objective, double* x, double* y, double* z) {
  return guarded(solver, [&](l1qp_solver& handle) {
    const SolutionRates rates = sensitivity_of(handle).derivative(handle.direction);
    if (rates.z.size() == 0 && (y != nullptr || z != nullptr))
      throw NoDerivative("the multipliers have no derivative along this direction; pass null for y and z");
    handle.direction = {};
    if (objective != nullptr) *objective = rates.objective;
    copy_out(rates.x, x);
    copy_out(rates.y, y);
    copy_out(rates.z, z);
  });
}

int l1qp_gradient(l1qp_solver* solver, double objective, const double* x, const double* y, const double* z) {
  return guarded(solver, [&](l1qp_solver& handle) {
    const int n = handle.problem().columns();
    handle.gradient = sensitivity_of(handle).gradient(
        {vector_at(x, n), vector_at(y, handle.problem().rows()), vector_at(z, n), objective});
  });
}

int l1qp_get_gradient(l1qp_solver* solver, int part, double* slopes) {
  return guarded(solver, [&](l1qp_solver& handle) {
    copy_out(vector_part(gradient_of(handle), part, handle.problem()).first, required(slopes, "slopes"));
  });
}

int l1qp_get_matrix_gradient(l1qp_solver* solver, int part, int base, int count, double* slopes, const int* row,
                             const int* column) {
  return guarded(solver, [&](l1qp_solver& handle) {
    const Gradient& gradient = gradient_of(handle);
    matrix_part(handle.problem(), part, base, count, Vector(Vector::Ones(std::max(count, 0))).data(), row, column);
    if (part == L1QP_PART_A && sensitivity_of(handle).jumps_with_matrix())
      throw NoDerivative("the best point jumps with almost any change of A, so it has no gradient with respect to A");
    const auto& [left, right] = part == L1QP_PART_H ? gradient.H : gradient.A;
    for (int k = 0; k < count; ++k)
      required(slopes, "slopes")[k] = left.row(row[k] - base).dot(right.row(column[k] - base));
  });
}
