#pragma once

#include <memory>

#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <l1qp/l1qp.hpp>

#include "python/gil.hpp"

namespace l1qp::python {

namespace nb = nanobind;

void import_numpy();

/// A Python object that C++ may copy and drop without the GIL.
using Shared = std::shared_ptr<nb::object>;
Shared share(nb::handle object);

/// An array of doubles of this size is read at once; anything else goes through l1qp._arrays, which explains a fault.
/// A None within it stands for `absent`.
Vector to_vector(nb::handle values, int size, const char* name, Real absent = std::numeric_limits<Real>::quiet_NaN());
/// These take what l1qp._arrays has prepared.
SparseMatrix to_sparse(nb::handle matrix);
SparseMatrix to_hessian(nb::handle matrix);
Priorities to_priorities(nb::handle sides, int size, const char* name);
HessianProduct to_product(nb::handle parts, int size);
Weights to_weights(nb::handle sides, int size, const char* name, Real absent = 1);
/// Of an array of doubles, or a SciPy matrix by columns, as it is; nothing for any other.
std::optional<StoredMatrix> as_view(nb::handle matrix);
Problem to_problem(const nb::dict& parts);
/// Reads the seven arguments of `solve`. Returns false unless each is None or an array of doubles of just the right
/// shape.
bool read_plain_problem(const nb::tuple& arguments, Problem& problem);

nb::object to_array(Vector values);
/// A view, which keeps its owner alive.
nb::object view_of(Vector& values, nb::handle owner);
nb::tuple to_parts(SparseMatrix matrix);
nb::dict to_parts(const Problem& problem);
nb::list to_names(const std::vector<State>& states);

WarningHandler to_handler(nb::handle warn);

}  // namespace l1qp::python
