#include "two_phase/sparse/crash.hpp"

#include <numeric>

namespace l1qp::L1QP_PRECISION {
namespace {

/// A variable without curvature starts on its nearer bound, unless that is so far that it stands for infinity.
void place_variables(const Model& model, Start start, Terms& terms, Vector& values) {
  constexpr Real far = 1 / digits(4);
  const bool stays = start == Start::empty || start == Start::given || start == Start::equalities;
  for (int j = 0; j < model.n(); ++j) {
    const Side side = terms.nearer_side(j, values[j]);
    const Real distance = std::abs(terms.limit(j, side) - values[j]);
    const bool is_linear = model.H.is_explicit() && model.H.entries().innerVector(j).nonZeros() == 0;
    const bool may_move = start == Start::vertex || (is_linear && start != Start::active);
    if (!stays && (distance == 0 || (may_move && distance < far))) {
      terms.set_state(j, terms.state_on(j, side));
      values[j] = terms.limit(j, side);
    } else {
      terms.hold_at(j, values[j], 0);
    }
  }
}

/// Free columns first, then those with one bound; among them the short ones, and then those that cost least.
std::vector<int> columns_by_preference(const Model& model) {
  std::vector<int> columns(model.n());
  std::iota(columns.begin(), columns.end(), 0);
  std::erase_if(columns, [&](int j) { return model.is_equality(j); });
  std::ranges::stable_sort(columns, {}, [&](int j) {
    const int bounds = (std::isfinite(model.limit.lower[j]) ? 1 : 0) + (std::isfinite(model.limit.upper[j]) ? 1 : 0);
    return std::tuple(bounds, model.A.innerVector(j).nonZeros(), model.g[j]);
  });
  return columns;
}

class Crash {
 public:
  Crash(const Model& model, Real tolerance, Terms& terms, Vector& values)
      : model_(model),
        tolerance_(tolerance),
        terms_(terms),
        values_(values),
        columns_(columns_by_preference(model)),
        is_touched_(model.m(), 0) {}

  /// A column is taken if it has a large entry in an eligible row that no column before it has touched. Returns how
  /// many.
  template <class IsEligible>
  int pass(IsEligible is_eligible) {
    int taken = 0;
    for (const int j : columns_) {
      if (!terms_.is_member(j)) continue;
      Real largest = 0;
      for (Entry entry(model_.A, j); entry; ++entry) largest = std::max(largest, std::abs(entry.value()));
      int row = -1;
      Real pivot = std::max(tolerance_, Real(0.1)) * largest;
      for (Entry entry(model_.A, j); entry; ++entry) {
        const auto i = static_cast<int>(entry.row());
        if (is_touched_[i] != 0 || std::abs(entry.value()) < pivot || !is_eligible(model_.n() + i)) continue;
        row = i;
        pivot = std::abs(entry.value());
      }
      if (row < 0) continue;
      take(j, model_.n() + row, pivot);
      ++taken;
    }
    return taken;
  }

 private:
  void take(int j, int term, Real pivot) {
    const Side side = terms_.nearer_side(term, values_[term]);
    terms_.set_state(term, terms_.state_on(term, side));
    values_[term] = terms_.limit(term, side);
    terms_.set_state(j, State::between);
    for (Entry entry(model_.A, j); entry; ++entry) {
      if (std::abs(entry.value()) >= tolerance_ * pivot) is_touched_[entry.row()] = 1;
    }
  }

  const Model& model_;
  Real tolerance_;
  Terms& terms_;
  Vector& values_;
  std::vector<int> columns_;
  Flags is_touched_;
};

}  // namespace

void crash_basis(const Model& model, const Options& options, Terms& terms, Vector& values, Monitor& monitor) {
  place_variables(model, options.start, terms, values);
  values = model.values(Vector(values.head(model.n())));
  const int option = options.start == Start::empty || options.start == Start::given ? 0 : options.sparse.crash_option;
  const auto distance = [&](int term) {
    return std::abs(values[term] - terms.limit(term, terms.nearer_side(term, values[term])));
  };
  const auto is_equality = [&](int term) { return model.is_equality(term); };
  constexpr Real near = digits(6);  // about what a start that was typed or printed is off by
  const auto is_near = [&](int term) { return is_equality(term) || distance(term) <= near; };

  Crash crash(model, static_cast<Real>(options.two_phase.crash_tolerance.value_or(0.1)), terms, values);
  int columns = 0;
  if (option == 1) columns += crash.pass([&](int term) { return distance(term) < infinity; });
  if (option == 3) columns += crash.pass(is_equality);
  if (option >= 2) columns += crash.pass(is_near);
  if (monitor.wants(Listener::Topic::crash)) {
    monitor.log_vector("crash: columns and slacks in the basis",
                       Vector{{static_cast<Real>(columns), static_cast<Real>(model.m() - columns)}});
  }
}

}  // namespace l1qp::L1QP_PRECISION
