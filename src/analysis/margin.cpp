#include "analysis/margin.hpp"

#include "model/constraints.hpp"
#include "relaxation/tightening.hpp"

namespace l1qp {

void find_margin(const Problem& problem, const SharedLimit& limit, Explanation& explanation) {
  const Model model = make_model(problem, Mode::qp, {});
  std::vector<Constraint> inequalities;
  std::vector<Constraint> equalities;
  // No point makes a row without entries any tighter or looser.
  const Vector sizes = model.term_sizes();
  for (const Constraint& one : all_constraints(model)) {
    if (sizes[term_of(one, model.n())] == 0) continue;
    if (!model.is_equality(term_of(one, model.n()))) {
      inequalities.push_back(one);
    } else if (one.side == Side::lower) {
      equalities.push_back(one);
    }
  }
  auto [status, margin, shares] = Tightening(problem, limit).most(inequalities, equalities);
  if (!is_claim(status)) {
    explanation.cut_short_by = status;
    return;
  }
  if (margin.size < 10 * noise::direction) margin.size = 0;
  explanation.margin = std::move(margin);
}

}  // namespace l1qp
