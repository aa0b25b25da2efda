#pragma once

#include <l1qp/analysis.hpp>

#include "report/families.hpp"

namespace l1qp {

/// Guesses which figure of a conflict is wrong. It goes by the data alone: names only say which constraints are alike.
class Suspects {
 public:
  /// It must outlive this.
  explicit Suspects(const Problem& problem) : problem_(problem) {}

  std::vector<Suspect> of(const Conflict& conflict);
  void release_memory() {
    families_.reset();
    inequalities_.reset();
  }

 private:
  const Problem& problem_;
  std::optional<Inequalities> inequalities_;  // a feasible problem needs neither
  std::optional<ModelFamilies> families_;
};

}  // namespace l1qp
