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
std::string_view to_string(Start start) { return name_of(start); }
std::string_view to_string(Preconditioner preconditioner) { return name_of(preconditioner); }
std::string_view to_string(Status status) { return name_of(status); }
std::string_view to_string(State state) { return name_of(state); }

std::string Problem::row_name(int row) const {
  return row_names.empty() ? 'r' + std::to_string(row + 1) : row_names.at(row);
}

std::string Problem::column_name(int column) const {
  return column_names.empty() ? 'x' + std::to_string(column + 1) : column_names.at(column);
}

std::string describe_term(const Problem& problem, int term) {
  const int n = problem.columns();
  return term < n ? "variable \"" + problem.column_name(term) + '"' : "row \"" + problem.row_name(term - n) + '"';
}

}  // namespace l1qp
