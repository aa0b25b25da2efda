#include "analysis/conflicts.hpp"

#include "model/constraints.hpp"

namespace l1qp {
namespace {

using Constraints = std::vector<Constraint>;

/// Rows before bounds, each in the user's order.
auto reading_order(const Constraint& constraint) {
  return std::tuple(constraint.kind, constraint.index, constraint.side);
}

Constraints sorted(Constraints constraints) {
  std::ranges::sort(constraints, {}, reading_order);
  return constraints;
}

Constraints without(const Constraints& all, const Constraints& removed) {
  const Constraints lookup = sorted(removed);
  Constraints rest = all;
  std::erase_if(rest, [&](const Constraint& one) {
    return std::ranges::binary_search(lookup, reading_order(one), {}, reading_order);
  });
  return rest;
}

Constraints certificate_support(const Result& result) {
  return support(stack(result.certificate->z, result.certificate->y), length(result.x));
}

/// Asks whether subsets of some constraints are feasible. It works on their rows and variables alone, and starts each
/// test from the last that was infeasible, which is a few pivots away.
class FeasibilityTest {
 public:
  struct Answer {
    Status status;
    Constraints conflict;  // if infeasible: the support of the certificate
  };

  FeasibilityTest(const Problem& problem, const Constraints& candidates, const SharedLimit& limit)
      : problem_(problem),
        limit_(limit),
        position_(problem.columns() + problem.rows(), -1),
        solver_(cut_out(candidates), limit.quiet_options()) {}

  Answer test(const Constraints& constraints) {
    const int n = solver_.problem().columns();
    const int m = solver_.problem().rows();
    Sides limits{Vector::Constant(n + m, -infinity), Vector::Constant(n + m, infinity)};
    for (const Constraint& one : constraints) {
      (one.side == Side::lower ? limits.lower : limits.upper)[position_[term_of(one, problem_.columns())]] =
          limit_of(problem_, one);
    }
    solver_.update({.cl = limits.lower.tail(m),
                    .cu = limits.upper.tail(m),
                    .xl = limits.lower.head(n),
                    .xu = limits.upper.head(n)});
    if (last_infeasible_) solver_.warm_start(*last_infeasible_);
    Result result = limit_.solve(solver_);
    if (result.status != Status::infeasible) return {result.status, {}};

    Constraints conflict;
    for (const Constraint& own : certificate_support(result)) {
      conflict.push_back(constraint_of(terms_[term_of(own, n)], own.side, problem_.columns()));
    }
    last_infeasible_ = std::move(result);
    return {Status::infeasible, std::move(conflict)};
  }

 private:
  /// The rows of the candidates, and the variables in them or bounded by them; with no objective and no limits.
  Problem cut_out(const Constraints& candidates) {
    const int n = problem_.columns();
    Flags is_kept(position_.size(), 0);
    for (const Constraint& one : candidates) is_kept[term_of(one, n)] = 1;
    std::vector<Triplet> entries;
    for (int j = 0; j < n && problem_.rows() > 0; ++j) {
      for (Entry entry(problem_.A, j); entry; ++entry) {
        if (is_kept[n + entry.row()] == 0) continue;
        is_kept[j] = 1;
        entries.emplace_back(entry.row(), j, entry.value());
      }
    }
    is_kept[0] = 1;  // a problem needs a variable, and a row may be empty
    for (int term = 0; term < length(is_kept); ++term) {
      if (is_kept[term] == 0) continue;
      position_[term] = length(terms_);
      terms_.push_back(term);
    }
    const auto columns = static_cast<int>(std::count(is_kept.begin(), is_kept.begin() + n, 1));
    for (Triplet& entry : entries)
      entry = {position_[n + entry.row()] - columns, position_[entry.col()], entry.value()};

    Problem part;
    part.g.setZero(columns);
    part.A.resize(length(terms_) - columns, columns);
    part.A.setFromTriplets(entries.begin(), entries.end());
    return part;
  }

  const Problem& problem_;
  const SharedLimit& limit_;
  std::vector<int> position_;  // of each of the problem's terms here
  std::vector<int> terms_;     // and the reverse
  Solver solver_;
  std::optional<Result> last_infeasible_;
};

/// The deletion filter: a member is needed if the others are feasible without it. Members are tried in blocks, which
/// shrink when that fails, and each success also drops all that the new certificate does not use.
Conflict make_irreducible(const Problem& problem, Constraints members, const SharedLimit& limit,
                          std::optional<Status>& cut_short_by) {
  FeasibilityTest feasibility(problem, members, limit);
  Constraints needed;
  bool is_certain = true;
  for (int block = length(members) / 2;;) {
    Constraints trial = without(members, needed);
    if (trial.empty()) return {sorted(std::move(members)), is_certain};
    block = std::clamp(block, 1, length(trial));
    trial.resize(block);

    FeasibilityTest::Answer answer = feasibility.test(without(members, trial));
    if (!is_claim(answer.status) && answer.status != Status::numerical_failure) {
      cut_short_by = answer.status;
      return {sorted(std::move(members)), false};
    }
    if (answer.status == Status::infeasible) {
      members = std::move(answer.conflict);
      block *= 2;
    } else if (block > 1) {
      block /= 2;
    } else {
      needed.push_back(trial.front());
      is_certain = is_certain && is_solved(answer.status);
    }
  }
}

/// Every side that is finite and has a weight.
Constraints all_constraints(const Problem& problem) {
  const Model model = make_model(problem, Mode::qp, {});
  Constraints constraints;
  for (int term = 0; term < model.terms(); ++term) {
    if (model.limit.lower[term] > -infinity) constraints.push_back(constraint_of(term, Side::lower, model.n()));
    if (model.limit.upper[term] < infinity) constraints.push_back(constraint_of(term, Side::upper, model.n()));
  }
  return constraints;
}

}  // namespace

void find_conflicts(const Problem& problem, int max_conflicts, const SharedLimit& limit, Explanation& explanation) {
  Constraints rest = all_constraints(problem);
  FeasibilityTest feasibility(problem, rest, limit);
  FeasibilityTest::Answer answer{Status::infeasible, certificate_support(explanation.result)};
  // A certificate may weigh, by no more than rounding, a side that does not exist.
  answer.conflict = without(answer.conflict, without(answer.conflict, rest));
  while (answer.status == Status::infeasible && length(explanation.conflicts) < max_conflicts) {
    explanation.conflicts.push_back(make_irreducible(problem, answer.conflict, limit, explanation.cut_short_by));
    if (explanation.cut_short_by) return;
    rest = without(rest, explanation.conflicts.back().members);
    answer = feasibility.test(rest);
  }
  explanation.conflicts_are_complete = is_solved(answer.status);
  if (!is_claim(answer.status)) explanation.cut_short_by = answer.status;
}

}  // namespace l1qp
