#include "analysis/margin.hpp"

#include "model/constraints.hpp"
#include "relaxation/tightening.hpp"

namespace l1qp {

namespace {

/// The variable that a term limits alone, or -1.
std::vector<int> lone_variables(const Model& model) {
  std::vector<int> lone(model.terms(), -1);
  std::vector<int> entries(model.m());
  for (int j = 0; j < model.n(); ++j) {
    lone[j] = j;
    for (Entry entry(model.A, j); entry; ++entry) lone[model.n() + entry.row()] = entries[entry.row()]++ == 0 ? j : -1;
  }
  return lone;
}

}  // namespace

void find_margin(const Problem& problem, const SharedLimit& limit, Explanation& explanation) {
  const Model model = make_model(problem, Mode::qp, {});
  const int n = model.n();
  const std::vector<int> lone = lone_variables(model);
  const auto rises = [&](const Constraint& one) {
    return (one.side == Side::lower) ==
           (one.kind == Constraint::Kind::bound || model.A.coeff(one.index, lone[n + one.index]) > 0);
  };
  std::vector<Constraint> sides = all_constraints(model);
  // No point makes a row without entries any tighter or looser.
  const Vector sizes = model.term_sizes();
  std::erase_if(sides, [&](const Constraint& one) { return sizes[term_of(one, n)] == 0; });
  // A sign and an opposite limit on the same variable would meet at half that limit, which says nothing of the model.
  std::vector<std::optional<bool>> is_positive(n);
  for (const Constraint& one : sides) {
    if (const int j = lone[term_of(one, n)]; j >= 0 && limit_of(problem, one) == 0) is_positive[j] = rises(one);
  }
  Flags is_opposed(n);
  for (const Constraint& one : sides) {
    if (const int j = lone[term_of(one, n)]; j >= 0 && is_positive[j] == !rises(one)) is_opposed[j] = 1;
  }
  const auto meets_sign = [&](const Constraint& one) {
    const int j = lone[term_of(one, n)];
    return j >= 0 && is_opposed[j] != 0 && (limit_of(problem, one) == 0 || is_positive[j] != rises(one));
  };

  std::vector<Constraint> tightened;
  std::vector<Constraint> kept;
  for (const Constraint& one : sides)
    (meets_sign(one) || model.is_equality(term_of(one, n)) ? kept : tightened).push_back(one);
  auto [status, margin, shares, others] = Tightening(problem, limit).most(tightened, kept);
  if (!is_claim(status)) {
    explanation.cut_short_by = status;
    return;
  }
  for (const auto& [one, multiplier] : others) {
    const bool counts = std::abs(multiplier) * sizes[term_of(one, n)] > noise::update;
    if (counts && limit_of(problem, one) != 0 && !model.is_equality(term_of(one, n))) margin.tightest.push_back(one);
  }
  if (margin.size < 10 * noise::direction) margin.size = 0;
  explanation.margin = std::move(margin);
}

}  // namespace l1qp
