#include "analysis/suspects.hpp"

#include <fmt/core.h>

#include "analysis/outliers.hpp"

namespace l1qp {
namespace {

constexpr int most_suspects = 3;
/// Scores are on the scale of Outlier::surprise. An outlier gains this much if the usual value would mend the conflict.
constexpr Real for_mending = 1.5;
/// Without an outlier: a constraint that has no family, one that is alone of its family here, and a whole family.
constexpr Real for_unique = 2;
constexpr Real for_lone = 1;
constexpr Real for_family = 0.2;

struct Candidate {
  Suspect suspect;
  Real score;
  bool is_outlier;
};

/// The members of one family in a conflict.
struct Share {
  const ModelFamily* family;
  std::vector<Constraint> members;
  std::vector<Real> multipliers;
};

std::string limit_name(const Inequalities& inequalities, const Constraint& one) {
  if (one.kind == Constraint::Kind::bound) return one.side == Side::lower ? "lower bound" : "upper bound";
  return inequalities.relation(one) == "=" ? "right side" : one.side == Side::lower ? "lower limit" : "upper limit";
}

std::string oddity(const Outlier& odd, const Inequalities& inequalities, const Share& share) {
  const bool is_entry = odd.column >= 0;
  const std::string subject =
      is_entry ? fmt::format("coefficient of {}", inequalities.name(Constraint::Kind::bound, odd.column))
               : limit_name(inequalities, share.members[odd.member]);
  const std::string text =
      fmt::format("its {} is {}, where other {} have about {}", subject, figure(odd.value, 6),
                  share.family->members.size() > 1 ? share.family->label : "entries", figure(odd.typical, 3));
  if (odd.kind == Outlier::Kind::zero) return text;
  if (odd.kind == Outlier::Kind::sign || odd.kind == Outlier::Kind::entry_sign)
    return text + ", so the sign may be wrong";
  const Real factor = std::max(odd.value / odd.typical, odd.typical / odd.value);
  return fmt::format("{}: a factor of {}", text, factor < 100 ? figure(factor, 2) : figure(std::round(factor), 6));
}

/// One for each kind of oddity. Many that are odd alike are more likely a feature, such as the nights of a solar farm.
void add_outliers(std::vector<Outlier> found, const Inequalities& inequalities, const Share& share, Real gap,
                  std::vector<Candidate>& candidates) {
  const auto gain = [&](const Outlier& odd) { return odd.excess * std::abs(share.multipliers[odd.member]); };
  std::ranges::stable_sort(found, {},
                           [&](const Outlier& odd) { return std::tuple(odd.kind, -odd.surprise, -gain(odd)); });
  for (auto first = found.begin(); first != found.end();) {
    const auto end = std::find_if(first, found.end(), [&](const Outlier& odd) { return odd.kind != first->kind; });
    // Those that are far less odd than the first are not of its kind.
    const auto alike = std::find_if(first, end, [&](const Outlier& odd) { return odd.surprise < first->surprise / 2; });
    Real gained = 0;
    for (auto odd = first; odd != alike; ++odd) gained += gain(*odd);
    std::string why = oddity(*first, inequalities, share);
    if (alike - first > 1)
      why += fmt::format("; {} more here {} like it", alike - first - 1, alike - first > 2 ? "are" : "is");
    if (gained >= gap) why += "; the usual value would mend this conflict";
    const Constraint& one = share.members[first->member];
    // The more members there are, the further the furthest of them strays by chance.
    const auto chances = first->kind == Outlier::Kind::factor ? length(share.members) : alike - first;
    const Real score =
        first->surprise - std::log10(static_cast<Real>(chances)) + for_mending * std::min(gained / gap, Real(1));
    candidates.push_back({{std::string(inequalities.name(one.kind, one.index)), why}, score, true});
    first = end;
  }
}

/// Any member would mend an irreducible conflict alone, so the one that has least to move is the likeliest.
void add_least_change(const Problem& problem, const Inequalities& inequalities, const Share& share, Real gap,
                      std::vector<Candidate>& candidates) {
  Real total = 0;
  for (int k = 0; k < length(share.members); ++k)
    total += std::abs(share.multipliers[k] * limit_of(problem, share.members[k]));
  const Constraint& first = share.members.front();
  const Real change = gap / total;
  const Real cost = std::min(change, Real(1)) / 10;
  if (share.members.size() > 1) {
    if (!(change < 1)) return;
    const std::string why = fmt::format("these {} limits would mend this conflict if each gave way by {}%",
                                        share.members.size(), figure(100 * change, 2));
    return candidates.push_back({{share.family->label, why}, for_family - cost, false});
  }
  const bool is_unique = share.family->members.size() == 1;
  const Real limit = limit_of(problem, first);
  const std::string why =
      fmt::format("{}; its {} would mend this conflict alone, at {} in place of {}",
                  is_unique ? "it is one of a kind" : "it is the only one of its family here",
                  limit_name(inequalities, first), figure(limit - gap / share.multipliers[0], 6), figure(limit, 6));
  const Real score = limit == 0 ? 0 : (is_unique ? for_unique : for_lone) - cost;
  candidates.push_back({{std::string(inequalities.name(first.kind, first.index)), why}, score, false});
}

/// The likeliest that is no outlier always has a place, since honest data have outliers too.
std::vector<Suspect> likeliest(std::vector<Candidate> candidates) {
  std::ranges::stable_sort(candidates, std::greater(), &Candidate::score);
  std::vector<Suspect> suspects;
  bool needs_plain =
      std::ranges::any_of(candidates, [](const Candidate& one) { return !one.is_outlier && one.score > for_family; });
  for (Candidate& one : candidates) {
    if (length(suspects) == most_suspects || (one.score <= 0 && !suspects.empty())) break;
    if (one.is_outlier && needs_plain && length(suspects) == most_suspects - 1) continue;
    needs_plain = needs_plain && one.is_outlier;
    if (std::ranges::count(suspects, one.suspect.name, &Suspect::name) == 0) suspects.push_back(std::move(one.suspect));
  }
  return suspects;
}

}  // namespace

std::vector<Suspect> Suspects::of(const Conflict& conflict) {
  if (!families_) families_.emplace(problem_, inequalities_.emplace(problem_));
  std::vector<Share> shares;
  std::map<const ModelFamily*, std::size_t> places;
  Real gap = 0;
  for (int k = 0; k < length(conflict.members); ++k) {
    const ModelFamily* const family = &families_->of(conflict.members[k]);
    const auto [place, is_new] = places.try_emplace(family, shares.size());
    if (is_new) shares.push_back({family, {}, {}});
    shares[place->second].members.push_back(conflict.members[k]);
    shares[place->second].multipliers.push_back(conflict.multipliers[k]);
    gap += conflict.multipliers[k] * limit_of(problem_, conflict.members[k]);
  }
  if (!(gap > 0)) return {};
  std::vector<Candidate> candidates;
  for (const Share& share : shares) {
    add_outliers(odd_limits(problem_, *inequalities_, *share.family, share.members), *inequalities_, share, gap,
                 candidates);
    if (share.members.front().kind == Constraint::Kind::row)
      add_outliers(odd_entries(*inequalities_, *share.family, share.members), *inequalities_, share, gap, candidates);
    add_least_change(problem_, *inequalities_, share, gap, candidates);
  }
  return likeliest(std::move(candidates));
}

}  // namespace l1qp
