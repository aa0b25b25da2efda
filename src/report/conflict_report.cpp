#include "report/conflict_report.hpp"

#include <numeric>
#include <set>

#include <fmt/core.h>

namespace l1qp {
namespace {

using Role = Diagram::Role;

Role role_of(Real total) { return total > 0 ? Role::needs : total < 0 ? Role::allows : Role::links; }

}  // namespace

ConflictReport::ConflictReport(const Conflict& conflict, const Problem& problem, const Inequalities& inequalities)
    : conflict_(conflict), problem_(problem), inequalities_(inequalities) {
  const auto is_sign_bound = [&](const Constraint& one) {
    return one.kind == Constraint::Kind::bound && limit_of(problem, one) == 0 && inequalities.relation(one) != "=";
  };
  // In a conflict of two they are half of the story.
  const bool sets_signs_apart = conflict.members.size() > 2;
  std::vector<Real> multipliers;
  for (int k = 0; k < length(conflict.members); ++k) {
    const Constraint& one = conflict.members[k];
    if (sets_signs_apart && is_sign_bound(one)) {
      sign_bounds_.push_back(one);
      continue;
    }
    members_.push_back(one);
    multipliers.push_back(k < length(conflict.multipliers) ? conflict.multipliers[k] : 0);
    shares_.push_back(multipliers.back() * limit_of(problem, one));
  }
  for (const Family& family : families_of(inequalities, members_)) {
    Part& part = parts_.emplace_back(Part{family});
    for (const int k : family.members) part.total += shares_[k];
  }
  // A proof has no scale of its own. It gets that of the limit that is the cheapest to move, or all but; of those, one
  // in the rarest family, and rather one that needs than one that allows.
  const auto effect = [&](int k) {
    return shares_[k] != 0 ? std::abs(multipliers[k]) / weight_of(problem, members_[k]) : -1;
  };
  Real most = -1;
  for (int k = 0; k < length(members_); ++k) most = std::max(most, effect(k));
  if (most < 0) return;
  std::optional<std::tuple<std::size_t, Real, bool>> least;
  for (const Part& part : parts_) {
    const int k = *std::ranges::max_element(part.members, {}, effect);
    const std::tuple rank(part.members.size(), -effect(k), shares_[k] < 0);
    if (effect(k) >= most / 2 && (!least || rank < *least)) std::tie(least, unit_) = std::pair(rank, k);
  }
  const Real scale = std::abs(multipliers[unit_]);
  for (Real& share : shares_) share /= scale;
  for (Part& part : parts_) part.total /= scale;
}

/// The largest first.
std::vector<const ConflictReport::Part*> ConflictReport::parts_in(Role role) const {
  std::vector<const Part*> found;
  for (const Part& part : parts_) {
    if (role_of(part.total) == role) found.push_back(&part);
  }
  std::ranges::stable_sort(found, std::greater(),
                           [](const Part* part) { return std::pair(std::abs(part->total), part->members.size()); });
  return found;
}

std::string ConflictReport::listed(const std::vector<const Part*>& parts) const {
  const int named = length(parts) <= 3 ? length(parts) : 2;
  std::vector<std::string> items;
  std::size_t others = 0;
  for (const Part* part : parts) {
    if (length(items) < named) {
      items.push_back(family_text(*part, members_));
    } else {
      others += part->members.size();
    }
  }
  if (others > 0) items.push_back(fmt::format("{} others", others));
  return in_a_sentence(items);
}

std::string ConflictReport::finding() const {
  auto needs = parts_in(Role::needs);
  auto allows = parts_in(Role::allows);
  auto links = parts_in(Role::links);
  // Equations that bring little of their own, such as an opening stock, mainly pass the others' amounts on.
  for (std::vector<const Part*>* side : {&needs, &allows}) {
    for (; side->size() > 1 && inequalities_.relation(members_[side->back()->members[0]]) == "=" &&
           5 * std::abs(side->back()->total) < std::abs(side->front()->total);
         side->pop_back())
      links.insert(links.begin(), side->back());
  }
  const auto verb = [](const std::vector<const Part*>& parts, const std::string& word) {
    return parts.size() == 1 && parts[0]->members.size() == 1 ? word + 's' : word;
  };
  // Names such as r1, r2, ... tell the parts no further apart.
  const auto family = [&](const Part& part) {
    const std::string text = family_text(part, members_);
    return text.substr(text.find(' ') + 1);
  };
  const bool is_one_family = parts_.size() > 1 && std::ranges::all_of(parts_, [&](const Part& part) {
                               return family(part) == family(parts_[0]);
                             });
  if (needs.empty() || is_one_family)
    return fmt::format("{} cannot all hold.", counted(length(conflict_.members), "constraint"));
  std::string text = listed(needs);
  if (!allows.empty()) {
    text += fmt::format(" {} more than {} {}", verb(needs, "need"), listed(allows), verb(allows, "allow"));
    return text + (links.empty() ? "." : ", through " + listed(links) + '.');
  }
  text += needs.size() > 1 || needs[0]->members.size() > 1 ? " cannot all hold" : " cannot hold";
  if (!links.empty()) return text + " together with " + listed(links) + '.';
  return text + (sign_bounds_.empty() ? "." : " with the signs that the variables must have.");
}

std::string ConflictReport::amounts() const {
  Real needed = 0;
  Real allowed = 0;
  for (const Part& part : parts_) (part.total > 0 ? needed : allowed) += std::abs(part.total);
  if (needed == 0) return "";
  const std::string unit = name_of(problem_, members_[unit_]);
  if (allowed == 0) return fmt::format(" In the units of {}, the gap is {}.", unit, figure(needed, 6));
  return fmt::format(" In the units of {}, {} is needed and {} allowed: {} short.", unit, figure(needed),
                     figure(allowed), figure(needed - allowed, 6));
}

std::string ConflictReport::sign_bounds_text() const {
  constexpr int most_named = 4;
  std::vector<std::string> items;
  int named = 0;
  if (length(sign_bounds_) <= most_named) {
    for (const Constraint& one : sign_bounds_) items.push_back(inequalities_.text(one));
    named = length(items);
  } else {
    std::vector<Family> families = families_of(inequalities_, sign_bounds_);
    for (; !families.empty() && length(items) < most_named; families.pop_back()) {
      const Family& family = families.back();
      named += length(family.members);
      items.push_back(fmt::format("{}{} {} 0",
                                  family.members.size() > 1 ? fmt::format("{} ", family.members.size()) : "",
                                  family.label, inequalities_.relation(sign_bounds_[family.members[0]])));
    }
  }
  if (named < length(sign_bounds_)) items.push_back(fmt::format("{} others", length(sign_bounds_) - named));
  return items.empty() ? "" : "Sign bounds: " + in_a_sentence(items) + '.';
}

Table ConflictReport::opening(const std::string& title) const {
  const std::string heading =
      fmt::format("{}: {}{}", title, counted(length(conflict_.members), "constraint"),
                  conflict_.is_irreducible ? "" : ", NOT YET IRREDUCIBLE (fewer may conflict too)");
  Table table = empty_table(heading, finding() + amounts());
  for (const auto& [name, why] : conflict_.suspects)
    table.hints.push_back(fmt::format("{} {}: {}.", table.hints.empty() ? "Check" : "Or", name, why));
  return table;
}

Table ConflictReport::table(const std::string& title, int most_rows) const {
  const Table head = opening(title);
  Table table = head;
  if (is_listed_within(most_rows)) {
    const bool is_whole = most_rows == Detail::everything;
    table = inequalities_.table(head.title, head.note, is_whole ? conflict_.members : members_, most_rows);
    table.hints = head.hints;
    if (is_whole) return table;
  } else {
    table.columns = {{"Family"}, {"Count", true}, {"Form"}, {"Role"}, {"Amount", true}, {"Members"}};
    // If not all fit, those that only link the others, and then the slightest, are left out.
    std::vector<Part> shown = parts_;
    std::ranges::stable_sort(shown, std::greater(), [](const Part& part) { return std::abs(part.total); });
    std::stable_sort(shown.begin(), shown.begin() + std::min(most_rows, length(shown)),
                     [](const Part& a, const Part& b) { return a.members.size() < b.members.size(); });
    table = filled(table, shown, most_rows, [&](const Part& part) {
      const Constraint& first = members_[part.members.front()];
      return std::vector<std::string>{
          part.label,
          std::to_string(part.members.size()),
          fmt::format("{} {}", kind_text(first), inequalities_.relation(first)),
          std::array{"needs", "links", "allows"}.at(static_cast<std::size_t>(role_of(part.total))),
          part.total != 0 ? figure(std::abs(part.total), 6) : "",
          part.indices};
    });
  }
  table.footnote = sign_bounds_text();
  return table;
}

Table ConflictReport::heaviest(const std::string& title, int most_rows) const {
  // The two sides take turns, or the one with fewer members would fill the table.
  std::vector<int> by_share(members_.size());
  std::iota(by_share.begin(), by_share.end(), 0);
  std::ranges::stable_sort(by_share, {}, [&](int k) { return shares_[k]; });
  const auto offers = static_cast<int>(std::ranges::count_if(shares_, [](Real share) { return share < 0; }));
  const auto asks = static_cast<int>(std::ranges::count_if(shares_, [](Real share) { return share > 0; }));
  const int shown_offers = std::min(offers, std::max(most_rows / 2, most_rows - asks));
  std::vector<int> chosen(by_share.begin(), by_share.begin() + shown_offers);
  chosen.insert(chosen.end(), by_share.rbegin(), by_share.rbegin() + std::min(asks, most_rows - shown_offers));
  return filled(empty_table(title, "", {{"Name"}, {"Role"}, {"Amount", true}, {"Constraint"}}), chosen, most_rows,
                [&](int k) {
                  return std::vector<std::string>{name_of(problem_, members_[k]), shares_[k] > 0 ? "needs" : "allows",
                                                  figure(std::abs(shares_[k]), 6), inequalities_.text(members_[k], 2)};
                });
}

Diagram ConflictReport::diagram() const {
  constexpr int most_in_a_role = 3;
  Diagram diagram;
  std::vector<std::set<int>> variables;
  for (const Role role : {Role::needs, Role::links, Role::allows}) {
    const std::vector<const Part*> parts = parts_in(role);
    const int own = length(parts) <= most_in_a_role ? length(parts) : most_in_a_role - 1;
    int count = 0;
    Real total = 0;
    for (int k = 0; k < length(parts); ++k) {
      if (k <= own) {
        count = 0;
        total = 0;
        variables.emplace_back();
      }
      count += length(parts[k]->members);
      total += std::abs(parts[k]->total);
      for (const int member : parts[k]->members)
        std::ranges::copy(inequalities_.variables(members_[member]),
                          std::inserter(variables.back(), variables.back().end()));
      if (k >= own && k + 1 < length(parts)) continue;
      const std::string amount =
          role == Role::links ? "" : fmt::format("{} {}", role == Role::needs ? "needs" : "allows", figure(total, 6));
      const Constraint& first = members_[parts[k]->members[0]];
      const bool is_lone_bound = count == 1 && first.kind == Constraint::Kind::bound;
      const std::string title = k >= own        ? fmt::format("{} others", count)
                                : is_lone_bound ? inequalities_.text(first)
                                                : family_text(*parts[k], members_);
      diagram.boxes.push_back({title, amount, role});
    }
  }
  for (int a = 0; a < length(variables); ++a) {
    for (int b = 0; b < a; ++b) {
      if (std::ranges::any_of(variables[a], [&](int j) { return variables[b].contains(j); }))
        diagram.links.emplace_back(b, a);
    }
  }
  return diagram;
}

}  // namespace l1qp
