#include "model/names.hpp"
#include "python/bindings.hpp"
#include "support/parallel.hpp"

namespace l1qp::python {

void bind_problem(nb::module_& module) {
  nb::class_<Problem>(module, "Problem")
      .def("__init__", [](Problem* self, const nb::dict& parts) { new (self) Problem(to_problem(parts)); })
      .def("parts", [](const Problem& problem) { return to_parts(problem); })
      .def("names", [](const Problem& problem) { return std::pair(problem.column_names, problem.row_names); })
      .def("validate", [](const Problem& problem) { validate(problem); })
      .def("set_weights", &set_weights)
      .def("set_priorities", &set_priorities)
      .def("harden_structure", &Problem::harden_structure)
      .def(
          "read_weights", [](Problem& problem, const std::filesystem::path& file) { read_weights(file, problem); },
          nb::call_guard<Unlocked>());

  module.def("read", [](const std::filesystem::path& file, bool relax_integers, std::string_view triangle,
                        nb::handle warn) {
    const ReadOptions options{relax_integers, to_handler(warn), parse_name<QplibTriangle>(triangle, "qplib_triangle")};
    const Unlocked released;
    return read(file, options);
  });
  module.def("write", [](const Problem& problem, const std::filesystem::path& file, const std::string& ending,
                         nb::handle warn) {
    const std::optional<Format> format = format_of_name(ending.empty() ? file : std::filesystem::path("_." + ending));
    if (!format && !ending.empty())
      throw InputError("format is \"" + ending + "\", but must be mps, lp, qplib or json");
    const WarningHandler on_warning = to_handler(warn);
    const Unlocked released;
    write(problem, file, format.value_or(Format::mps), on_warning);
  });
  module.def("default_threads", [] { return team_size(std::nullopt); });
  module.def("from_triangle", [](nb::handle triangle) { return to_parts(from_triangle(to_sparse(triangle))); });
}

void bind_options(nb::module_& module) {
  using Settings = std::vector<std::pair<std::string, std::string>>;
  nb::class_<Options>(module, "Options")
      .def("__init__", [](Options* self, std::string_view name) { new (self) Options(preset(name)); })
      .def("with_specfile",
           [](Options options, const std::filesystem::path& file, nb::handle warn) {
             read_specfile(file, options, to_handler(warn));
             return options;
           })
      .def("with_settings",
           [](Options options, const Settings& given, nb::handle warn) {
             std::vector<Setting> settings;
             for (const auto& [keyword, value] : given) settings.push_back({keyword, value});
             apply(settings, options, to_handler(warn));
             return options;
           })
      .def("specfile", [](const Options& options,
                          bool is_whole) { return is_whole ? to_specfile(options) : to_specfile(options, {}); })
      .def("unused_warning", &unused_warning);
  nb::class_<Run>(module, "Run")
      .def(nb::init<const Options&, int, nb::handle, nb::handle, std::int64_t, double>(), nb::arg(), nb::arg(),
           nb::arg(), nb::arg().none(), nb::arg(), nb::arg())
      .def("watch_keywords", &Run::watch_keywords);
  module.def("keyword_reference", &keyword_reference);
}

}  // namespace l1qp::python

NB_MODULE(_core, module) {
  using namespace l1qp::python;
  // Objects that a program still holds at its exit are no fault of it.
  nb::set_leak_warnings(false);
  import_numpy();
  module.attr("version") = l1qp::version();
  bind_problem(module);
  bind_options(module);
  bind_result(module);
  bind_solver(module);
  bind_analyses(module);
  bind_sensitivity(module);
  bind_batch(module);
}
