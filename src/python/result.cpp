#include "model/names.hpp"
#include "python/bindings.hpp"

namespace l1qp::python {
namespace {

std::vector<State> to_states(const std::vector<std::string>& names, std::string_view subject) {
  std::vector<State> states;
  for (const std::string& name : names) states.push_back(parse_name<State>(name, subject));
  return states;
}

auto viewing(Vector Result::*vector) {
  return [vector](nb::pointer_and_handle<NamedResult> self) { return view_of(self.p->result.*vector, self.h); };
}

BasisFormat to_basis_format(std::string_view name) {
  if (name == "map") return BasisFormat::map;
  if (name == "punch") return BasisFormat::punch;
  if (name == "dump") return BasisFormat::dump;
  throw InputError("format is \"" + std::string(name) + "\", but must be map, punch or dump");
}

}  // namespace

std::shared_ptr<const Problem> frame_of(const Problem& problem) {
  auto frame = std::make_shared<Problem>();
  frame->g.setZero(problem.columns());
  frame->A.resize(problem.rows(), problem.columns());
  frame->row_names = problem.row_names;
  frame->column_names = problem.column_names;
  return frame;
}

void bind_result(nb::module_& module) {
  using Self = const NamedResult&;
  using Held = nb::pointer_and_handle<NamedResult>;
  nb::class_<NamedResult>(module, "Result")
      .def("status", [](Self self) { return to_string(self.result.status); })
      .def("objective", [](Self self) { return self.result.objective; })
      .def("iterations", [](Self self) { return self.result.iterations; })
      .def("seconds", [](Self self) { return self.result.seconds; })
      .def("x", viewing(&Result::x))
      .def("y", viewing(&Result::y))
      .def("z", viewing(&Result::z))
      .def("c", viewing(&Result::c))
      .def("ray", [](Held self) { return self.p->result.ray ? view_of(*self.p->result.ray, self.h) : nb::none(); })
      .def("certificate",
           [](Held self) -> nb::object {
             std::optional<Certificate>& proof = self.p->result.certificate;
             if (!proof) return nb::none();
             return nb::make_tuple(view_of(proof->y, self.h), view_of(proof->z, self.h));
           })
      .def("row_state", [](Self self) { return to_names(self.result.row_state); })
      .def("column_state", [](Self self) { return to_names(self.result.column_state); })
      .def("frame", [](Self self) { return *self.frame; })
      .def("summary_json", [](Self self) { return to_json(self.result); })
      .def("json", [](Self self) { return to_json(self.result, *self.frame); })
      .def("html", [](Self self, const Problem& problem) { return to_html(self.result, problem); })
      .def("table", [](Self self, const Problem& problem) { return to_solution_table(self.result, problem); })
      .def("basis", [](Self self, const Problem& problem, std::string_view format) {
        return to_basis(self.result, problem, to_basis_format(format));
      });

  module.def("parse_result", [](std::string_view json, const Problem& problem) {
    return NamedResult{parse_result(json, problem), frame_of(problem)};
  });
  module.def("read_result", [](const std::filesystem::path& file, const Problem& problem) {
    return NamedResult{read_result(file, problem), frame_of(problem)};
  });
  module.def("read_basis", [](const std::filesystem::path& file, const Problem& problem, std::string_view format) {
    return NamedResult{read_basis(file, problem, to_basis_format(format)), frame_of(problem)};
  });
  module.def("start", [](const std::vector<Real>& x, const std::vector<std::string>& row_state,
                         const std::vector<std::string>& column_state) {
    Result start;
    start.x = Eigen::Map<const Vector>(x.data(), static_cast<Eigen::Index>(x.size()));
    start.row_state = to_states(row_state, "an entry of row_state");
    start.column_state = to_states(column_state, "an entry of column_state");
    return NamedResult{std::move(start), frame_of({})};
  });
}

}  // namespace l1qp::python
