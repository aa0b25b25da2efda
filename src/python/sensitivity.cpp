#include "python/bindings.hpp"

namespace l1qp::python {
namespace {

Direction to_direction(const nb::dict& parts, const Problem& problem) {
  const int n = problem.columns();
  const int m = problem.rows();
  Direction direction;
  direction.g = to_vector(parts["g"], n, "g");
  direction.cl = to_vector(parts["cl"], m, "cl");
  direction.cu = to_vector(parts["cu"], m, "cu");
  direction.xl = to_vector(parts["xl"], n, "xl");
  direction.xu = to_vector(parts["xu"], n, "xu");
  direction.row_weights = to_weights(parts["row_weights"], m, "row_weights", 0);
  direction.bound_weights = to_weights(parts["bound_weights"], n, "bound_weights", 0);
  direction.row_square_weights = to_weights(parts["row_square_weights"], m, "row_square_weights", 0);
  direction.bound_square_weights = to_weights(parts["bound_square_weights"], n, "bound_square_weights", 0);
  to_sparse(parts["H"]).swap(direction.H);
  to_sparse(parts["A"]).swap(direction.A);
  return direction;
}

/// The matrices are as their factors, flattened by columns.
nb::dict gradient_parts(Gradient gradient) {
  const auto pair = [](Weights& sides) {
    return nb::make_tuple(to_array(std::move(sides.lower)), to_array(std::move(sides.upper)));
  };
  const auto factors = [](const OuterProducts& of) {
    return nb::make_tuple(to_array(of.left.reshaped()), to_array(of.right.reshaped()), of.left.cols());
  };
  nb::dict parts;
  parts["H"] = factors(gradient.H);
  parts["A"] = factors(gradient.A);
  parts["g"] = to_array(std::move(gradient.g));
  parts["cl"] = to_array(std::move(gradient.cl));
  parts["cu"] = to_array(std::move(gradient.cu));
  parts["xl"] = to_array(std::move(gradient.xl));
  parts["xu"] = to_array(std::move(gradient.xu));
  parts["row_weights"] = pair(gradient.row_weights);
  parts["bound_weights"] = pair(gradient.bound_weights);
  parts["row_square_weights"] = pair(gradient.row_square_weights);
  parts["bound_square_weights"] = pair(gradient.bound_square_weights);
  return parts;
}

/// The two ends of each in turn. Ctrl-C is looked for between them.
nb::object ranges_of(Sensitivity& self, Eigen::Index count, Range (Sensitivity::*range_of)(int)) {
  Vector ends(2 * count);
  for (Eigen::Index k = 0; k < count; ++k) {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    const Range range = (self.*range_of)(static_cast<int>(k));
    ends.segment<2>(2 * k) << range.least, range.most;
  }
  return to_array(std::move(ends));
}

}  // namespace

/// The GIL is kept throughout, and so guards the factors.
void bind_sensitivity(nb::module_& module) {
  const nb::exception<NoDerivative> translated(module, "NoDerivative", PyExc_ValueError);
  const auto optional = nb::arg().none();
  nb::class_<Sensitivity>(module, "Sensitivity")
      .def("problem", &Sensitivity::problem, nb::rv_policy::reference_internal)
      .def("result",
           [](const Sensitivity& self) {
             return NamedResult{self.result(), frame_of(self.problem())};
           })
      .def("pattern",
           [](const Sensitivity& self, bool is_hessian) {
             const SparseMatrix& given = is_hessian ? self.problem().H : self.problem().A;
             return to_parts(given.size() > 0
                                 ? given
                                 : SparseMatrix(is_hessian ? self.problem().columns() : 0, self.problem().columns()));
           })
      .def("kink", [](Sensitivity& self) { return self.kink(); })
      .def("jumps_with_matrix", &Sensitivity::jumps_with_matrix)
      .def("cost_range",
           [](Sensitivity& self) { return ranges_of(self, self.problem().columns(), &Sensitivity::cost_range); })
      .def("row_range",
           [](Sensitivity& self) { return ranges_of(self, self.problem().rows(), &Sensitivity::row_range); })
      .def("bound_range",
           [](Sensitivity& self) { return ranges_of(self, self.problem().columns(), &Sensitivity::bound_range); })
      .def("ranging",
           [](Sensitivity& self, std::vector<std::string> names, int most) {
             Options watching;
             watching.should_stop = [] { return PyErr_Occurred() != nullptr || PyErr_CheckSignals() != 0; };
             Ranging found = ranging(self, {std::move(names), most}, watching);
             if (PyErr_Occurred() != nullptr) throw nb::python_error();
             return found;
           })
      .def("derivative",
           [](Sensitivity& self, const nb::dict& parts) {
             const SolutionRates rates = self.derivative(to_direction(parts, self.problem()));
             return nb::make_tuple(to_array(rates.x), to_array(rates.y), to_array(rates.z), rates.objective);
           })
      .def(
          "gradient",
          [](Sensitivity& self, nb::handle x, nb::handle y, nb::handle z, Real objective) {
            const int n = self.problem().columns();
            return gradient_parts(self.gradient(
                {to_vector(x, n, "x"), to_vector(y, self.problem().rows(), "y"), to_vector(z, n, "z"), objective}));
          },
          optional, optional, optional, nb::arg());
}

}  // namespace l1qp::python
