#include <fmt/core.h>

#include "c/handle.hpp"
#include "model/size_limits.hpp"

using namespace l1qp;
using namespace l1qp::c;

static_assert(static_cast<int>(Storage::dense) == L1QP_DENSE && static_cast<int>(Storage::diagonal) == L1QP_DIAGONAL);

namespace {

template <class Item>
std::span<const Item> span_at(const Item* items, int count, const char* name) {
  if (count < 0) throw InputError(fmt::format("the count is {}, but must be 0 or more", count));
  return {count == 0 ? items : required(items, name), static_cast<std::size_t>(count)};
}

StoredMatrix stored(int rows, int columns, int storage, int base, int count, const double* values, const int* row,
                    const int* column, const int* start) {
  if (storage < L1QP_DENSE || storage > L1QP_DIAGONAL)
    throw InputError(fmt::format("the storage is {}, which is none of l1qp_storage", storage));
  StoredMatrix matrix{static_cast<Storage>(storage), rows, columns, span_at(values, count, "values")};
  matrix.base = base;
  if (storage == L1QP_COORDINATE || storage == L1QP_BY_COLUMNS) matrix.row = span_at(row, count, "row");
  if (storage == L1QP_COORDINATE || storage == L1QP_BY_ROWS) matrix.column = span_at(column, count, "column");
  if (storage == L1QP_BY_ROWS || storage == L1QP_BY_COLUMNS)
    matrix.start = span_at(start, (storage == L1QP_BY_ROWS ? rows : columns) + 1, "start");
  return matrix;
}

Priorities priorities_at(const int* lower, const int* upper, int count) {
  const auto side = [&](const int* values) -> Eigen::VectorXi {
    return Eigen::VectorXi::Map(values, values == nullptr ? 0 : count);
  };
  return {side(lower), side(upper)};
}

/// `make` is given the numbers of variables and of rows.
template <class Make>
int update(l1qp_solver* solver, Make make) {
  return guarded(solver, [&](l1qp_solver& handle) {
    Update change = make(handle.problem().columns(), handle.problem().rows());
    const bool resizes = change.add_rows || !change.remove_rows.empty();
    handle.engine().update(std::move(change));
    handle.forget_sensitivity();
    if (resizes) handle.result = handle.start = std::nullopt;
  });
}

}  // namespace

int l1qp_new_problem(l1qp_solver* solver, int n, int m) {
  return guarded(solver, [&](l1qp_solver& handle) {
    if (n < 1 || m < 0) throw InputError(fmt::format("a problem cannot have {} variables and {} rows", n, m));
    check_size_limits(std::int64_t{n} + m);
    Problem problem;
    problem.g.setZero(n);
    problem.A.resize(m, n);
    handle.replace(std::move(problem));
  });
}

int l1qp_read(l1qp_solver* solver, const char* file, int relax_integers) {
  return guarded(solver, [&](l1qp_solver& handle) {
    handle.replace(read(required(file, "file"), {relax_integers != 0, handle.warning_handler()}));
  });
}

int l1qp_read_weights(l1qp_solver* solver, const char* file) {
  return update(solver, [&](int, int) {
    Problem weighted = solver->problem();
    read_weights(required(file, "file"), weighted);
    return Update{.row_weights = weighted.row_weights,
                  .bound_weights = weighted.bound_weights,
                  .row_priorities = weighted.row_priorities,
                  .bound_priorities = weighted.bound_priorities,
                  .row_square_weights = weighted.row_square_weights,
                  .bound_square_weights = weighted.bound_square_weights};
  });
}

int l1qp_write(l1qp_solver* solver, const char* file) {
  return guarded(
      solver, [&](l1qp_solver& handle) { write(handle.problem(), required(file, "file"), handle.warning_handler()); });
}

int l1qp_get_size(l1qp_solver* solver, int* n, int* m) {
  return guarded(solver, [&](l1qp_solver& handle) {
    if (n != nullptr) *n = handle.problem().columns();
    if (m != nullptr) *m = handle.problem().rows();
  });
}

int l1qp_set_hessian(l1qp_solver* solver, int storage, int base, int count, const double* values, const int* row,
                     const int* column, const int* start) {
  return update(solver, [&](int n, int) {
    const StoredMatrix H = stored(n, n, storage, base, count, values, row, column, start);
    const bool is_whole = storage <= L1QP_DENSE_BY_COLUMNS && count == std::int64_t{n} * n;
    return is_whole ? Update{.H_view = H} : Update{.H = to_symmetric(H)};
  });
}

int l1qp_set_hessian_product(l1qp_solver* solver, l1qp_product product, void* data, int is_convex) {
  return update(solver, [&](int n, int) {
    const auto multiply = [n, data, call = required(product, "product")](const Vector& v) {
      Vector Hv = Vector::Zero(n);
      if (const int code = call(n, v.data(), Hv.data(), data); code != 0)
        throw std::runtime_error(fmt::format("the product with H returned {}", code));
      return Hv;
    };
    return Update{.H_product = HessianProduct{.multiply = multiply, .is_convex = is_convex != 0}};
  });
}

int l1qp_set_gradient(l1qp_solver* solver, const double* g, double f) {
  return update(solver, [&](int n, int) { return Update{.g = vector_at(required(g, "g"), n), .f = f}; });
}

int l1qp_set_rows(l1qp_solver* solver, int storage, int base, int count, const double* values, const int* row,
                  const int* column, const int* start) {
  return update(solver, [&](int n, int m) {
    return Update{.A_view = stored(m, n, storage, base, count, values, row, column, start)};
  });
}

int l1qp_set_row_limits(l1qp_solver* solver, const double* cl, const double* cu) {
  return update(solver, [&](int, int m) { return Update{.cl = vector_at(cl, m), .cu = vector_at(cu, m)}; });
}

int l1qp_set_bounds(l1qp_solver* solver, const double* xl, const double* xu) {
  return update(solver, [&](int n, int) { return Update{.xl = vector_at(xl, n), .xu = vector_at(xu, n)}; });
}

int l1qp_set_row_weights(l1qp_solver* solver, const double* lower, const double* upper) {
  return update(solver, [&](int, int m) {
    return Update{.row_weights = Weights{vector_at(lower, m), vector_at(upper, m)}};
  });
}

int l1qp_set_bound_weights(l1qp_solver* solver, const double* lower, const double* upper) {
  return update(solver, [&](int n, int) {
    return Update{.bound_weights = Weights{vector_at(lower, n), vector_at(upper, n)}};
  });
}

int l1qp_set_row_square_weights(l1qp_solver* solver, const double* lower, const double* upper) {
  return update(solver, [&](int, int m) {
    return Update{.row_square_weights = Weights{vector_at(lower, m), vector_at(upper, m)}};
  });
}

int l1qp_set_bound_square_weights(l1qp_solver* solver, const double* lower, const double* upper) {
  return update(solver, [&](int n, int) {
    return Update{.bound_square_weights = Weights{vector_at(lower, n), vector_at(upper, n)}};
  });
}

int l1qp_shift(l1qp_solver* solver, int columns, int rows) {
  return guarded(solver, [&](l1qp_solver& handle) { handle.engine().shift(columns, rows); });
}

int l1qp_set_row_priorities(l1qp_solver* solver, const int* lower, const int* upper) {
  return update(solver, [&](int, int m) { return Update{.row_priorities = priorities_at(lower, upper, m)}; });
}

int l1qp_set_bound_priorities(l1qp_solver* solver, const int* lower, const int* upper) {
  return update(solver, [&](int n, int) { return Update{.bound_priorities = priorities_at(lower, upper, n)}; });
}

int l1qp_add_row(l1qp_solver* solver, int base, int count, const double* values, const int* column, double lower,
                 double upper) {
  return update(solver, [&](int n, int) {
    const std::vector<int> row(span_at(values, count, "values").size(), base);
    const StoredMatrix A = stored(1, n, L1QP_COORDINATE, base, count, values, row.data(), column, nullptr);
    return Update{.add_rows = Rows{to_matrix(A), vector_at(&lower, 1), vector_at(&upper, 1)}};
  });
}

int l1qp_remove_rows(l1qp_solver* solver, int base, int count, const int* rows) {
  return update(solver, [&](int, int m) {
    if (base != 0 && base != 1) throw InputError(fmt::format("the base is {}, but must be 0 or 1", base));
    Update change;
    for (const int row : span_at(rows, count, "rows")) {
      if (row < base || row - base >= m)
        throw InputError(fmt::format("row {} cannot be removed: there are {}, counted from {}", row, m, base));
      change.remove_rows.push_back(row - base);
    }
    return change;
  });
}
