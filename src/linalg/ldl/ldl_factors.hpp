#pragma once

#include "linalg/ldl/ldl_part.hpp"

namespace l1qp::L1QP_PRECISION {

/// K = L D L' in parts: a first, then any number of branches that do not touch each other's pivots, then the trunk.
/// Threads share the branches in a solve. Each branch adds into spare entries of its own, in place of the trunk's.
class LdlFactors {
 public:
  void reset(int size);
  [[nodiscard]] int size() const { return length(inverse_); }

  LdlPart& first() { return first_; }
  /// Makes room for the branches, and lets them and the trunk use these threads.
  void branch_out(int branches, int threads);
  LdlPart& branch(int index) { return branches_[index]; }
  /// To be called once on each complete branch, with the nodes that it has left to the trunk. They may repeat.
  void separate(int index, std::span<const int> left);
  LdlPart& trunk() { return trunk_; }

  void count_analysis(Seconds seconds) { analysis_ = seconds; }
  [[nodiscard]] FactorSummary summary(int variables) const;

  void forward(Vector& v) const;
  void middle(Vector& v) const;
  void backward(Vector& v) const;

 private:
  template <class Visit>
  void for_each_part(Visit visit) const {
    visit(first_);
    for (const LdlPart& part : branches_) visit(part);
    visit(trunk_);
  }

  Vector inverse_;  // 0 for a null node
  LdlPart first_;
  std::vector<LdlPart> branches_;
  LdlPart trunk_;
  std::vector<int> stands_for_;  // the node of each spare entry
  std::vector<int> name_;
  Seconds analysis_;
  mutable Vector extended_;  // a vector and the spare entries
};

}  // namespace l1qp::L1QP_PRECISION
