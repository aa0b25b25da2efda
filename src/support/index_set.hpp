#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace l1qp {

/// Indices that wait to be taken in order, as bits. A triangular solve with a sparse right side keeps the pivots that
/// it has reached here, and so passes over 64 of the others at a time.
class IndexSet {
 public:
  /// It must be empty.
  void resize(int size) { words_.resize(size / bits + 1); }
  void insert(int index) {
    words_[static_cast<unsigned>(index) / bits] |= std::uint64_t{1} << (static_cast<unsigned>(index) % bits);
  }

  /// Empties the set from the least index up. `visit` may insert greater ones.
  template <class Visit>
  void take_rising(Visit visit) {
    for (int at = 0, end = static_cast<int>(words_.size()); at < end; ++at) {
      while (words_[at] != 0) {
        const int bit = std::countr_zero(words_[at]);
        words_[at] &= words_[at] - 1;
        visit(at * bits + bit);
      }
    }
  }
  /// The same from the greatest down.
  template <class Visit>
  void take_falling(Visit visit) {
    for (int at = static_cast<int>(words_.size()) - 1; at >= 0; --at) {
      while (words_[at] != 0) {
        const int bit = bits - 1 - std::countl_zero(words_[at]);
        words_[at] ^= std::uint64_t{1} << static_cast<unsigned>(bit);
        visit(at * bits + bit);
      }
    }
  }

 private:
  static constexpr int bits = 64;
  std::vector<std::uint64_t> words_;
};

}  // namespace l1qp
