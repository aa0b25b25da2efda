#pragma once

#include "active_set/basis.hpp"

namespace l1qp::L1QP_PRECISION {

/// Forrest and Goldfarb's dual steepest-edge pricing. The term that leaves has the largest gap beside the length of
/// its row of B^-1. Only the terms that have a gap are listed, so the choice costs little where those are few.
class SteepestEdges {
 public:
  /// The lengths are those of a basis of slacks.
  explicit SteepestEdges(int terms) : squared_length_(Vector::Ones(terms)), place_(terms, -1) {}

  /// Zero takes the term off the list.
  void set_gap(int term, Real gap) {
    int& place = place_[term];
    if (gap != 0) {
      if (place < 0) {
        place = length(listed_);
        listed_.push_back(term);
        merit_.push_back(0);
      }
      merit_[place] = gap * gap / squared_length_[term];
    } else if (place >= 0) {
      place_[listed_.back()] = place;
      listed_[place] = listed_.back();
      merit_[place] = merit_.back();
      listed_.pop_back();
      merit_.pop_back();
      place_[term] = -1;
    }
  }
  [[nodiscard]] int count() const { return length(listed_); }
  /// There must be one.
  [[nodiscard]] int worst() const {
    const Real most = Vector::Map(merit_.data(), count()).maxCoeff();
    const auto found = std::ranges::find(merit_, most);
    return found == merit_.end() ? listed_.back() : listed_[found - merit_.begin()];
  }

  /// `products` is from Basis::find_row_products. The gaps of the terms on the edge must be set again.
  void note_exchange(int entering, int leaving, const TermVector& edge, const TermVector& products) {
    constexpr Real least = digits(4);  // cancellation could otherwise make a length negative
    const Real own = products.values[leaving];
    const Real inverse = 1 / edge.values[leaving];
    for (const int term : edge.terms) {
      const Real ratio = edge.values[term] * inverse;
      Real& squared = squared_length_[term];
      squared = std::max(squared + ratio * (ratio * own - 2 * products.values[term]), least);
    }
    squared_length_[entering] = std::max(own * inverse * inverse, least);
  }

 private:
  Vector squared_length_;
  std::vector<int> place_;
  std::vector<int> listed_;
  std::vector<Real> merit_;
};

}  // namespace l1qp::L1QP_PRECISION
