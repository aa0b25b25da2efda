#include "solver/conflict_site.hpp"

#include "model/certificate.hpp"
#include "preprocess/propagation.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// These are shares of the model's entries. A part of the first size is solved in no time beside the whole. Up to the
/// second, solving a larger one costs less than a wrong guess would. Beyond the third it saves too little.
constexpr double trifling_share = 0.005;
constexpr double cheap_share = 0.05;
constexpr double largest_share = 0.6;
/// A conflict that is spread over more, as under a cap on a total, draws in ever more rows from all over the model.
constexpr double widest_conflict = 1.0 / 3;
constexpr int part_growth = 3;
constexpr int most_part_tries = 4;
/// A solve of the whole that meets a further conflict costs about half of what the parts could save.
constexpr int most_failed_solves = 2;
/// Every feasible model pays for them too, and each costs about a third of an interior step.
constexpr double propagation_passes = 4;
/// Steps that have only begun to diverge leave noise of a hundredth or so in every multiplier.
constexpr Real least_multiplier_share = Real(0.02);

}  // namespace

ConflictSite::ConflictSite(const Model& model, const Vector& multipliers, Monitor& monitor)
    : model_(model),
      rows_(model.A.transpose()),
      entries_(static_cast<double>(model.A.nonZeros() + model.m())),
      part_(model, rows_) {
  if (max_abs(multipliers) > 0) {
    take_multipliers(multipliers);
  } else {
    take_conflicts(model, monitor);
  }
}

bool ConflictSite::is_worth_a_try(bool wants_any_proof) {
  if (wants_any_proof) return !is_empty() && tries_++ == 0 && share() < 1 - cheap_share;
  return !is_empty() && tries_++ < most_part_tries && share() <= largest_share + cheap_share &&
         spent_ < largest_share && !is_global_ && failed_solves_ < most_failed_solves;
}

bool ConflictSite::take_conflicts(const Model& face, Monitor& monitor) {
  const ScopedTimer timer(monitor, &Times::preprocess);
  std::vector<int> seeds;
  for (const auto& conflict :
       propagate_conflicts(face, rows_, std::numeric_limits<int>::max(), propagation_passes, monitor.deadline)) {
    for (const Constraint& member : conflict) {
      if (member.kind == Constraint::Kind::row) seeds.push_back(member.index);
    }
  }
  return take(seeds);
}

bool ConflictSite::take_multipliers(const Vector& u) {
  const Vector parts = u.cwiseAbs().cwiseProduct(model_.units().balance).tail(model_.m());
  const Real least = least_multiplier_share * max_abs(parts);
  std::vector<int> seeds;
  for (int i = 0; i < model_.m(); ++i) {
    if (parts[i] > least) seeds.push_back(i);
  }
  std::ranges::stable_sort(seeds, std::greater(), [&](int i) { return parts[i]; });
  return take(seeds);
}

/// A constraint that gives way may lie a few rows from the conflict.
bool ConflictSite::take(const std::vector<int>& seeds) {
  if (seeds.empty()) return false;
  const std::int64_t before = part_.entries();
  part_.start_from(seeds);
  const double added = static_cast<double>(part_.entries() - before) / entries_;
  is_global_ = is_global_ || added > widest_conflict;
  // The dearer the part is to solve again, the wider its margin.
  const double wanted = std::min(std::max((part_growth - 1) * added, share() / 4), largest_share - share());
  part_.grow_by(static_cast<std::int64_t>(std::max(wanted, trifling_share) * entries_));
  last_violation_ = 0;
  return part_.entries() > before;
}

bool ConflictSite::grow(const Model& violation, const Outcome& least) {
  spent_ += share();
  const Real value = least.infeasibility ? gap_of(violation.limit, least.infeasibility->least.u) : 0;
  const bool has_settled = value > 0 && value <= (1 + noise::update) * std::exchange(last_violation_, value);
  return !has_settled && share() <= cheap_share && part_.grow_by((part_growth - 1) * part_.entries());
}

}  // namespace l1qp::L1QP_PRECISION
