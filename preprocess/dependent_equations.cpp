#include "preprocess/dependent_equations.hpp"

#include "linalg/lu/lu_elimination.hpp"
#include "linalg/products.hpp"
#include "model/residuals.hpp"

namespace l1qp::L1QP_PRECISION {

namespace {

/// Takes out of `is_member` each row that has a free column to itself, since that depends on no other. So it goes on
/// along the whole chain of a dynamic model. Returns whether any rows are left.
bool peel_independent_rows(const Model& model, Real share, PeelingMemory& memory) {
  const int n = model.n();
  auto& [is_member, rows, count, alone] = memory;
  transpose(model.A, rows);
  count.assign(n, 0);
  alone.clear();
  alone.reserve(n);
  for (int j = 0; j < n; ++j) {
    for (Entry entry(model.A, j); is_member[j] == 0 && entry; ++entry) count[j] += is_member[n + entry.row()];
    if (count[j] == 1) alone.push_back(j);
  }
  for (int k = 0; k < length(alone); ++k) {
    for (Entry entry(model.A, alone[k]); entry; ++entry) {
      if (is_member[n + entry.row()] == 0 || !(std::abs(entry.value()) > attainable(share, noise::direction))) continue;
      is_member[n + entry.row()] = 0;
      for (Entry other(rows, entry.row()); other; ++other) {
        if (--count[other.row()] == 1) alone.push_back(other.index());
      }
    }
  }
  return std::count(is_member.begin() + n, is_member.end(), 1) > 0;
}

/// The rows among the terms marked in `is_member` that depend on the others, but for changes of this share of their
/// size.
std::vector<int> dependent_rows(const Model& model, PeelingMemory& memory, Real share, const Deadline& deadline) {
  if (!peel_independent_rows(model, share, memory)) return {};
  const Flags& is_member = memory.is_member;
  // A slack takes the pivot of each row that is no member, and a member among the bounds takes away its column.
  std::vector<int> columns;
  for (int term = 0; term < model.terms(); ++term) {
    if (is_member[term] == 0) columns.push_back(term);
  }
  LuElimination elimination(model.A);
  elimination.run(columns, {.singularity_tolerance = share}, deadline);
  Flags has_pivot(model.m());
  for (const LuElimination::Pivot& pivot : elimination.pivots) has_pivot[pivot.row] = 1;
  std::vector<int> rows;
  for (int i = 0; i < model.m(); ++i) {
    if (has_pivot[i] == 0) rows.push_back(model.n() + i);
  }
  return rows;
}

}  // namespace

int drop_dependent_members(const Model& model, Iterate& iterate, const Deadline& deadline) {
  std::vector<State>& states = iterate.states;
  if (states.empty()) return 0;
  std::vector<int> rows;
  for (int term = model.n(); term < model.terms(); ++term) {
    if (is_on_limit(states[term])) rows.push_back(term);
  }
  if (is_far_too_many(length(rows), model)) {
    std::ranges::sort(rows, std::greater(), [&](int row) { return std::abs(iterate.u[row]); });
    for (int k = model.n(); k < length(rows); ++k) states[rows[k]] = State::between;
  }
  PeelingMemory memory;
  for (const State state : states) memory.is_member.push_back(static_cast<char>(is_on_limit(state)));
  for (const int row : dependent_rows(model, memory, 10 * noise::update, deadline)) states[row] = State::between;
  return static_cast<int>(std::ranges::count_if(rows, [&](int row) { return states[row] == State::between; }));
}

bool DependentEquations::set_aside(Model& model, Monitor& monitor) {
  if (!aside_.empty()) return false;
  Flags& is_equation = memory_.is_member;
  is_equation.assign(model.terms(), 0);
  for (int term = model.n(); term < model.terms(); ++term)
    is_equation[term] = static_cast<char>(model.is_hard_equality(term));
  if (is_equation != is_equation_) {
    const auto count = std::ranges::count(is_equation, 1);
    const bool is_searched = count > 1 && !is_far_too_many(count, model);
    dependent_.clear();
    is_equation_ = is_equation;
    if (is_searched) dependent_ = dependent_rows(model, memory_, rounded_dependence, monitor.deadline);
    if (!matrices_change_) SparseMatrix().swap(memory_.rows);
  }
  for (const int row : dependent_) {
    aside_.emplace_back(row, std::exchange(model.limit.lower[row], -infinity));
    model.limit.upper[row] = infinity;
  }
  return !aside_.empty();
}

bool DependentEquations::take_back_missed(Model& model, const Vector& x, const Vector& ray,
                                          const AllowedMiss& allowed_miss) {
  if (aside_.empty()) return false;
  const Vector values = model.values(x);
  const Vector magnitude = model.magnitude(x);
  const Vector drift =
      ray.size() > 0 ? Vector(model.values(ray).cwiseAbs() / max_abs(ray)) : Vector::Zero(model.terms());
  return std::erase_if(aside_, [&](const std::pair<int, Real>& equation) {
           const auto [row, limit] = equation;
           const Real allowed = allowed_miss(row, magnitude[row]);
           if (std::abs(values[row] - limit) <= allowed && drift[row] <= noise::update) return false;
           model.limit.lower[row] = model.limit.upper[row] = limit;
           return true;
         }) > 0;
}

}  // namespace l1qp::L1QP_PRECISION
