#include "model/names.hpp"

namespace l1qp {
namespace {

template <class Enum>
std::string_view name_of(Enum value) {
  return names_of<Enum>.at(static_cast<std::size_t>(value));
}

}  // namespace

std::string_view to_string(Mode mode) { return name_of(mode); }
std::string_view to_string(Method method) { return name_of(method); }
std::string_view to_string(Measure measure) { return name_of(measure); }
std::string_view to_string(Precision precision) { return name_of(precision); }
std::string_view to_string(Start start) { return name_of(start); }
std::string_view to_string(Preconditioner preconditioner) { return name_of(preconditioner); }
std::string_view to_string(Status status) { return name_of(status); }
std::string_view to_string(Minimizer minimizer) { return name_of(minimizer); }
std::string_view to_string(Strategy strategy) { return name_of(strategy); }
std::string_view to_string(SolveStep::Engine engine) { return name_of(engine); }
std::string_view to_string(SolveStep::Goal goal) { return name_of(goal); }
std::string_view to_string(SolveStep::End end) { return name_of(end); }
std::string_view to_string(State state) { return name_of(state); }

}  // namespace l1qp
