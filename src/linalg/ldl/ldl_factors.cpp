#include "linalg/ldl/ldl_factors.hpp"

#include <numeric>

namespace l1qp::L1QP_PRECISION {

void LdlFactors::reset(int size) {
  inverse_.setZero(size);
  first_.reset(inverse_.data(), 1);
  branch_out(length(branches_), 1);
  analysis_ = {};
}

void LdlFactors::branch_out(int branches, int threads) {
  branches_.resize(branches);
  for (LdlPart& part : branches_) part.reset(inverse_.data(), 1);
  trunk_.reset(inverse_.data(), threads);
  stands_for_.clear();
}

void LdlFactors::separate(int index, std::span<const int> left) {
  if (length(name_) != size()) {
    name_.resize(size());
    std::iota(name_.begin(), name_.end(), 0);
  }
  for (const int node : left) {
    if (name_[node] != node) continue;
    name_[node] = size() + length(stands_for_);
    stands_for_.push_back(node);
  }
  branches_[index].rename(name_);
  for (const int node : left) name_[node] = node;
}

FactorSummary LdlFactors::summary(int variables) const {
  FactorSummary summary;
  summary.entries = size();
  summary.analysis = analysis_;
  for (int node = 0; node < variables; ++node) {
    if (inverse_[node] < 0) summary.curved_down.push_back(node);
  }
  for_each_part([&](const LdlPart& part) { part.add_to(summary, variables); });
  return summary;
}

void LdlFactors::forward(Vector& v) const {
  first_.forward(v.data());
  if (!branches_.empty()) {
    extended_.resize(size() + length(stands_for_));
    extended_ << v, Vector::Zero(length(stands_for_));
    for_each_task(trunk_.threads(), length(branches_), [&](int k, int) { branches_[k].forward(extended_.data()); });
    v = extended_.head(size());
    for (int k = 0; k < length(stands_for_); ++k) v[stands_for_[k]] += extended_[size() + k];
  }
  trunk_.forward(v.data());
}

void LdlFactors::middle(Vector& v) const {
  v.array() *= inverse_.array();
  for_each_part([&](const LdlPart& part) { part.couple(v.data()); });
}

void LdlFactors::backward(Vector& v) const {
  trunk_.backward(v.data());
  if (!branches_.empty()) {
    extended_.resize(size() + length(stands_for_));
    extended_ << v, pick(v, stands_for_);
    for_each_task(trunk_.threads(), length(branches_), [&](int k, int) { branches_[k].backward(extended_.data()); });
    v = extended_.head(size());
  }
  first_.backward(v.data());
}

}  // namespace l1qp::L1QP_PRECISION
