#include "python/convert.hpp"

#include <cstring>

#include <nanobind/ndarray.h>
#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#include <numpy/arrayobject.h>

#include "model/validate.hpp"

namespace l1qp::python {
namespace {

template <class Item, int dimensions>
using Input = nb::ndarray<const Item, nb::ndim<dimensions>, nb::c_contig, nb::device::cpu>;

template <class Item>
std::span<const Item> span_of(const Input<Item, 1>& array) {
  return {array.data(), array.size()};
}

/// Arrays go through NumPy's own interface, since nanobind's general one would add microseconds to each solve.
PyArrayObject* as_doubles(nb::handle values, int dimensions) {
  if (PyArray_CheckExact(values.ptr()) == 0) return nullptr;  // a subclass may have a mask
  auto* const array = reinterpret_cast<PyArrayObject*>(values.ptr());
  const bool fits =
      PyArray_NDIM(array) == dimensions && PyArray_TYPE(array) == NPY_DOUBLE && !PyArray_ISBYTESWAPPED(array);
  return fits ? array : nullptr;
}

/// Nothing unless its entries lie together, by rows or by columns.
std::optional<StoredMatrix> as_full_matrix(nb::handle values) {
  PyArrayObject* const array = as_doubles(values, 2);
  if (array == nullptr || !PyArray_ISONESEGMENT(array) || !PyArray_ISALIGNED(array) ||
      std::max(PyArray_DIM(array, 0), PyArray_DIM(array, 1)) > std::numeric_limits<int>::max()) {
    return std::nullopt;
  }
  return StoredMatrix{
      .storage = PyArray_IS_C_CONTIGUOUS(array) ? Storage::dense : Storage::dense_by_columns,
      .rows = static_cast<int>(PyArray_DIM(array, 0)),
      .columns = static_cast<int>(PyArray_DIM(array, 1)),
      .values = {static_cast<const Real*>(PyArray_DATA(array)), static_cast<std::size_t>(PyArray_SIZE(array))}};
}

std::optional<Vector> read_array(nb::handle values, int size) {
  PyArrayObject* const array = as_doubles(values, 1);
  if (array == nullptr || PyArray_DIM(array, 0) != size) return std::nullopt;
  Vector vector(size);
  for (int k = 0; k < size; ++k) std::memcpy(&vector[k], PyArray_GETPTR1(array, k), sizeof(Real));
  return vector;
}

template <class Item>
nb::object copy_of(const Item* items, Eigen::Index count) {
  return nb::ndarray<nb::numpy, Item, nb::ndim<1>>(const_cast<Item*>(items), {static_cast<std::size_t>(count)})
      .cast(nb::rv_policy::copy);
}

nb::object array_or_none(const Vector& values) { return values.size() > 0 ? to_array(values) : nb::none(); }

/// An inverse, or a difference of products, is symmetric only up to its own errors, and x'Hx sees only the symmetric
/// part. One triangle, or a larger mismatch, is left for `validate` to refuse.
void take_symmetric_part(SparseMatrix& H) {
  constexpr Real plain_rounding = 1e-6;
  constexpr Real most_rounding = 1e-4;
  if (H.rows() != H.cols() || is_plainly_symmetric(H)) return;
  const SparseMatrix transposed = H.transpose();
  const SparseMatrix difference = H - transposed;
  const Real largest = max_abs(H);
  const Array scale = Vector(H.diagonal()).array().abs().sqrt();
  Real share = 0;
  for (int j = 0; j < H.cols(); ++j) {
    for (Entry entry(difference, j); entry; ++entry) {
      // Beside its own row and column, unless those are themselves lost in the rounding of the largest.
      const Real size = std::max(
          {scale[entry.row()] * scale[j], std::abs(H.coeff(j, entry.row())), std::sqrt(plain_rounding) * largest});
      share = std::max(share, std::abs(entry.value()) / size);
    }
  }
  const bool is_triangle = std::min(max_abs(SparseMatrix(H.triangularView<Eigen::StrictlyLower>())),
                                    max_abs(SparseMatrix(H.triangularView<Eigen::StrictlyUpper>()))) == 0;
  if (!(share <= (is_triangle ? noise::solve : most_rounding))) return;
  if (share > plain_rounding)
    nb::module_::import_("l1qp._notices")
        .attr("warn")("H is symmetric to fewer than six digits; its symmetric part is used");
  H = (H + transposed) / 2;
}

}  // namespace

void import_numpy() {
  if (PyArray_ImportNumPyAPI() != 0) throw nb::python_error();
}

Shared share(nb::handle object) {
  const auto drop = [](nb::object* held) {
    const Locked gil;
    delete held;
  };
  return {new nb::object(nb::borrow(object)), drop};
}

Vector to_vector(nb::handle values, int size, const char* name, Real absent) {
  if (values.is_none()) return {};
  if (std::optional<Vector> vector = read_array(values, size)) return std::move(*vector);
  return read_array(nb::module_::import_("l1qp._arrays").attr("vector")(values, size, name, absent), size).value();
}

std::optional<StoredMatrix> as_view(nb::handle matrix) {
  if (PyArray_CheckExact(matrix.ptr()) != 0) return as_full_matrix(matrix);
  if (!nb::getattr(matrix, "format", nb::none()).equal(nb::str("csc"))) return std::nullopt;
  bool fits = true;
  // The matrix keeps its arrays alive.
  const auto part = [&]<class Item>(const char* name, int type, Item /*tag*/) -> std::span<const Item> {
    const nb::object held = matrix.attr(name);
    auto* const array = reinterpret_cast<PyArrayObject*>(held.ptr());
    fits = fits && PyArray_CheckExact(held.ptr()) != 0 && PyArray_TYPE(array) == type && PyArray_ISCARRAY_RO(array);
    if (!fits) return {};
    return {static_cast<const Item*>(PyArray_DATA(array)), static_cast<std::size_t>(PyArray_SIZE(array))};
  };
  StoredMatrix view{.storage = Storage::by_columns,
                    .values = part("data", NPY_DOUBLE, Real()),
                    .row = part("indices", NPY_INT, 0),
                    .start = part("indptr", NPY_INT, 0)};
  std::pair<int, int> shape;
  if (!fits || !nb::try_cast(matrix.attr("shape"), shape)) return std::nullopt;
  std::tie(view.rows, view.columns) = shape;
  return view;
}

SparseMatrix to_sparse(nb::handle matrix) {
  if (matrix.is_none()) return {};
  if (!nb::isinstance<nb::tuple>(matrix)) return to_matrix(as_full_matrix(matrix).value());
  const auto values = nb::cast<Input<Real, 1>>(matrix[2]);
  const auto row = nb::cast<Input<int, 1>>(matrix[3]);
  const auto column = nb::cast<Input<int, 1>>(matrix[4]);
  return to_matrix({Storage::coordinate, nb::cast<int>(matrix[0]), nb::cast<int>(matrix[1]), span_of(values),
                    span_of(row), span_of(column)});
}

SparseMatrix to_hessian(nb::handle matrix) {
  SparseMatrix H = to_sparse(matrix);
  take_symmetric_part(H);
  return H;
}

Priorities to_priorities(nb::handle sides, int size, const char* name) {
  const auto side = [&](nb::handle given) -> Eigen::VectorXi {
    const Vector values = to_vector(given, size, name, 0);
    if (values != values.array().round().matrix() || max_abs(values) > std::numeric_limits<int>::max())
      throw InputError(std::string(name) + " must hold whole numbers");
    return values.cast<int>();
  };
  return {side(sides[0]), side(sides[1])};
}

HessianProduct to_product(nb::handle parts, int size) {
  const auto multiply = [function = share(parts[0]), size](const Vector& v) {
    const Locked gil;
    const nb::object product = (*function)(to_array(v));
    if (product.is_none()) throw InputError("the product with H returned None");
    return to_vector(product, size, "the product with H");
  };
  return {multiply, to_hessian(parts[1]), nb::cast<bool>(parts[2])};
}

Weights to_weights(nb::handle sides, int size, const char* name, Real absent) {
  return {to_vector(sides[0], size, name, absent), to_vector(sides[1], size, name, absent)};
}

Problem to_problem(const nb::dict& parts) {
  const int n = nb::cast<int>(parts["n"]);
  Problem problem;
  to_hessian(parts["H"]).swap(problem.H);
  if (!parts["H_product"].is_none()) problem.H_product = to_product(parts["H_product"], n);
  problem.g = to_vector(parts["g"], n, "g");
  problem.f = nb::cast<Real>(parts["f"]);
  to_sparse(parts["A"]).swap(problem.A);
  problem.cl = to_vector(parts["cl"], problem.rows(), "cl", -infinity);
  problem.cu = to_vector(parts["cu"], problem.rows(), "cu", infinity);
  problem.xl = to_vector(parts["xl"], n, "xl", -infinity);
  problem.xu = to_vector(parts["xu"], n, "xu", infinity);
  problem.sense = nb::cast<bool>(parts["maximizes"]) ? Sense::maximize : Sense::minimize;
  problem.row_weights = to_weights(parts["row_weights"], problem.rows(), "row_weights");
  problem.bound_weights = to_weights(parts["bound_weights"], n, "bound_weights");
  problem.row_square_weights = to_weights(parts["row_square_weights"], problem.rows(), "row_square_weights", 0);
  problem.bound_square_weights = to_weights(parts["bound_square_weights"], n, "bound_square_weights", 0);
  problem.row_priorities = to_priorities(parts["row_priorities"], problem.rows(), "row_priorities");
  problem.bound_priorities = to_priorities(parts["bound_priorities"], n, "bound_priorities");
  if (const nb::handle source = parts["source"]; !source.is_none())
    problem.source = {nb::cast<std::string>(source[0]), nb::cast<std::string>(source[1]), nb::cast<int>(source[2])};
  problem.integer_columns = nb::cast<std::vector<int>>(parts["integer_columns"]);
  problem.name = nb::cast<std::string>(parts["name"]);
  problem.row_names = nb::cast<std::vector<std::string>>(parts["row_names"]);
  problem.column_names = nb::cast<std::vector<std::string>>(parts["column_names"]);
  return problem;
}

bool read_plain_problem(const nb::tuple& arguments, Problem& problem) {
  const std::optional<StoredMatrix> H = as_full_matrix(arguments[0]);
  const std::optional<StoredMatrix> A = as_full_matrix(arguments[2]);
  if (!H || H->rows != H->columns || arguments[1].is_none() || (A ? A->columns != H->columns : !arguments[2].is_none()))
    return false;
  const auto read = [&](std::size_t place, int size, Vector& into) {
    if (arguments[place].is_none()) return true;
    std::optional<Vector> vector = read_array(arguments[place], size);
    if (vector) into = std::move(*vector);
    return vector.has_value();
  };
  const int n = H->columns;
  const int m = A ? A->rows : 0;
  if (!read(1, n, problem.g) || !read(3, m, problem.cl) || !read(4, m, problem.cu) || !read(5, n, problem.xl) ||
      !read(6, n, problem.xu))
    return false;
  to_matrix(*H).swap(problem.H);
  take_symmetric_part(problem.H);
  if (A) to_matrix(*A).swap(problem.A);
  return true;
}

nb::object to_array(Vector values) {
  auto held = std::make_unique<Vector>(std::move(values));
  const nb::capsule owner(held.get(), [](void* vector) noexcept { delete static_cast<Vector*>(vector); });
  return view_of(*held.release(), owner);
}

nb::object view_of(Vector& values, nb::handle owner) {
  npy_intp size = values.size();
  nb::object array = nb::steal(PyArray_SimpleNewFromData(1, &size, NPY_DOUBLE, values.data()));
  if (!array || PyArray_SetBaseObject(reinterpret_cast<PyArrayObject*>(array.ptr()), owner.inc_ref().ptr()) != 0)
    throw nb::python_error();
  return array;
}

nb::tuple to_parts(SparseMatrix matrix) {
  matrix.makeCompressed();
  return nb::make_tuple(matrix.rows(), matrix.cols(), copy_of(matrix.valuePtr(), matrix.nonZeros()),
                        copy_of(matrix.innerIndexPtr(), matrix.nonZeros()),
                        copy_of(matrix.outerIndexPtr(), matrix.cols() + 1));
}

nb::dict to_parts(const Problem& problem) {
  const int n = problem.columns();
  const auto sides = [](const Weights& weights) {
    return nb::make_tuple(array_or_none(weights.lower), array_or_none(weights.upper));
  };
  const auto limits = [](const Vector& given, int size, Real absent) {
    return to_array(given.size() > 0 ? given : Vector::Constant(size, absent));
  };
  nb::dict parts;
  parts["H"] = to_parts(problem.H.size() > 0 ? problem.H : SparseMatrix(n, n));
  parts["g"] = to_array(problem.g);
  parts["f"] = problem.f;
  parts["A"] = to_parts(problem.rows() > 0 ? problem.A : SparseMatrix(0, n));
  parts["cl"] = limits(problem.cl, problem.rows(), -infinity);
  parts["cu"] = limits(problem.cu, problem.rows(), infinity);
  parts["xl"] = limits(problem.xl, n, -infinity);
  parts["xu"] = limits(problem.xu, n, infinity);
  parts["sense"] = problem.sense == Sense::maximize ? "maximize" : "minimize";
  parts["row_weights"] = sides(problem.row_weights);
  parts["bound_weights"] = sides(problem.bound_weights);
  parts["row_square_weights"] = sides(problem.row_square_weights);
  parts["bound_square_weights"] = sides(problem.bound_square_weights);
  const auto ranks = [&](const Priorities& priorities) {
    return sides({priorities.lower.cast<Real>(), priorities.upper.cast<Real>()});
  };
  parts["row_priorities"] = ranks(problem.row_priorities);
  parts["bound_priorities"] = ranks(problem.bound_priorities);
  parts["source"] = nb::make_tuple(problem.source.file, problem.source.weights_file, problem.source.relaxed_integers);
  parts["integer_columns"] = problem.integer_columns;
  parts["name"] = problem.name;
  parts["row_names"] = problem.row_names;
  parts["column_names"] = problem.column_names;
  return parts;
}

nb::list to_names(const std::vector<State>& states) {
  nb::list names;
  for (const State state : states) names.append(to_string(state));
  return names;
}

WarningHandler to_handler(nb::handle warn) {
  return [function = share(warn)](const std::string& warning) {
    const Locked gil;
    (*function)(warning);
  };
}

}  // namespace l1qp::python
