#pragma once

#include "report/families.hpp"

namespace l1qp {

/// A conflict in a reader's terms. Its proof is a sum of the members, so each family either asks for something, or
/// offers something, or only links the others.
class ConflictReport {
 public:
  /// They must outlive it.
  ConflictReport(const Conflict& conflict, const Problem& problem, const Inequalities& inequalities);

  /// Such as "96 demand_* need more than 12 hours_* allow, through 48 balance_*."
  [[nodiscard]] std::string finding() const;
  /// Its size, its suspects and the finding.
  [[nodiscard]] Table opening(const std::string& title) const;
  /// The members themselves if they fit in so many rows, and otherwise their families.
  [[nodiscard]] Table table(const std::string& title, int most_rows) const;
  [[nodiscard]] bool is_listed_within(int most_rows) const { return length(members_) <= most_rows; }
  /// The members with the largest parts in the proof.
  [[nodiscard]] Table heaviest(const std::string& title, int most_rows) const;
  [[nodiscard]] Diagram diagram() const;

 private:
  struct Part : Family {
    Real total = 0;  ///< Of the limits times the multipliers: positive if it needs, negative if it allows.
  };

  [[nodiscard]] std::vector<const Part*> parts_in(Diagram::Role role) const;
  [[nodiscard]] std::string listed(const std::vector<const Part*>& parts) const;
  [[nodiscard]] std::string amounts() const;
  [[nodiscard]] std::string sign_bounds_text() const;

  const Conflict& conflict_;
  const Problem& problem_;
  const Inequalities& inequalities_;
  std::vector<Constraint> members_;  // without the sign bounds
  std::vector<Real> shares_;         // of each of those, in the units of one
  std::vector<Constraint> sign_bounds_;
  std::vector<Part> parts_;
  int unit_ = 0;
};

}  // namespace l1qp
