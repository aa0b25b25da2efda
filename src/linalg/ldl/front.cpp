#include "linalg/ldl/front.hpp"

#include "linalg/dense/lower_product.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

constexpr int panel_width = 32;
/// Without pivoting, a large front has wide panels, which pass over the rest less often. They are filled in strips.
constexpr int wide_panel_width = 128;
constexpr int strip_width = 16;
constexpr int least_large_size = 256;
/// Below this many operations, plain loops beat the set-up of a blocked product.
constexpr int blocked_break_even = 2000;

}  // namespace

void Front::reset(std::span<const int> nodes, int summed, int threads) {
  nodes_.assign(nodes.begin(), nodes.end());
  summed_ = summed;
  threads_ = size() >= least_large_size ? threads : 1;
  const std::size_t count = nodes.size();
  magnitude_.assign(count, 0);
  if (entries_.size() < count * count) {
    entries_.clear();
    entries_.resize(count * count);
    scaled_.resize(count * (size() >= least_large_size ? wide_panel_width : panel_width + 2));
  }
  if (size() <= panel_width) {
    std::fill_n(entries_.data(), count * count, Real(0));
  } else {
    for_each_column(threads_, size(), size(), [&](int j) { std::fill(column(j) + j, column(j) + count, Real(0)); });
  }
}

int Front::eliminate(Pivoting pivoting, int first, const PivotTest& test, LdlPart& factors, const Deadline& deadline) {
  done_ = 0;
  bool can_go_on = true;
  while (can_go_on && done_ < summed_) {
    if (size() > 4 * panel_width) deadline.poll();
    panel_start_ = done_;
    if (pivoting == Pivoting::none) {
      fill_panel_in_order(test, factors);
    } else {
      can_go_on = fill_panel(first, test, factors);
    }
    update_rest();
  }
  // In a matrix that is fully summed some pivot passes the test, unless all that remains is negligible.
  while (summed_ == size() && done_ < summed_) {
    panel_start_ = done_;
    take_null(factors);
  }
  factors.append_panel(nodes_, done_, entries_.data());
  // A dense operation is some ten times cheaper than an entry of a solve; assembly is not.
  factors.count_work(100 + static_cast<double>(size()) * size() * (1 + done_ / 20.0));
  return done_;
}

void Front::fill_panel_in_order(const PivotTest& test, LdlPart& factors) {
  const bool is_wide = size() - done_ >= least_large_size;
  for (int first_slot = 0; done_ < summed_ && next_slot() < (is_wide ? wide_panel_width : panel_width);) {
    if (is_wide && next_slot() == first_slot + strip_width) {
      update_columns(std::min(strip_width, summed_ - done_));
      first_slot = next_slot();
    }
    load(done_, next_slot(), first_slot);
    Real pivot = scaled(next_slot())[done_];
    if (correct_pivot(pivot, test.is_variable(nodes_[done_]), magnitude_[done_])) factors.count_correction();
    take_single(pivot, factors);
  }
}

/// Returns false once every candidate has failed since the last pivot.
bool Front::fill_panel(int& position, const PivotTest& test, LdlPart& factors) {
  for (int failures = 0; done_ < summed_ && next_slot() < panel_width; ++position) {
    if (position < done_ || position >= summed_) position = done_;
    failures = try_pivot(position, test, factors) ? 0 : failures + 1;
    if (failures > 0 && failures >= summed_ - done_) return false;
  }
  return true;
}

/// Puts the column at `position`, as the pivots of this panel from `first_slot` on leave it, into a slot.
void Front::load(int position, int slot, int first_slot) {
  Real* const target = scaled(slot).data();
  const int count = size();
  for (int i = done_; i < position; ++i) target[i] = column(i)[position];
  std::copy(column(position) + position, column(position) + count, target + position);
  const int rest = count - done_;
  if (const int width = next_slot() - first_slot; width >= 4) {
    const Eigen::Map<const Matrix> products(scaled(first_slot).data(), count, width);
    scaled(slot).tail(rest).noalias() -=
        square().block(done_, panel_start_ + first_slot, rest, width) * products.row(position).transpose();
    return;
  }
  for (int k = first_slot; k < next_slot(); ++k) {
    const Real multiple = scaled(k)[position];
    const Real* const source = column(panel_start_ + k);
    for (int i = done_; i < count; ++i) target[i] -= multiple * source[i];
  }
}

Front::Candidate Front::examine(int position, int slot, const PivotTest& test) {
  load(position, slot);
  auto entries = scaled(slot);
  Candidate candidate{.diagonal = test.significant(nodes_[position], entries[position], magnitude_[position])};
  entries[position] = 0;
  candidate.largest = max_abs(entries.tail(size() - done_));
  if (std::abs(candidate.diagonal) * test.max_growth() < candidate.largest) {
    Eigen::Index offset = 0;
    const Real entry = entries.segment(done_, summed_ - done_).cwiseAbs().maxCoeff(&offset);
    if (!test.is_negligible(entry, magnitude_[position])) candidate.partner = done_ + static_cast<int>(offset);
  }
  return candidate;
}

bool Front::try_pivot(int position, const PivotTest& test, LdlPart& factors) {
  const int slot = next_slot();
  const Candidate own = examine(position, slot, test);
  if (own.diagonal == 0 && test.is_negligible(own.largest, magnitude_[position])) {
    swap_positions(done_, position);
    take_null(factors);
    return true;
  }
  if (own.diagonal != 0 && std::abs(own.diagonal) * test.max_growth() >= own.largest) {
    swap_positions(done_, position);
    take_single(own.diagonal, factors);
    return true;
  }
  if (own.partner < 0) return false;

  const Candidate other = examine(own.partner, slot + 1, test);
  const PivotPair pair{own.diagonal, scaled(slot)[own.partner], other.diagonal};
  if (!(pair.growth(own.largest, other.largest) <= test.max_growth())) return false;
  const int partner = own.partner == done_ ? position : own.partner;
  swap_positions(done_, position);
  swap_positions(done_ + 1, partner);
  take_pair(pair, factors);
  return true;
}

void Front::take_single(Real pivot, LdlPart& factors) {
  const Real* const entries = scaled(next_slot()).data();
  Real* const multipliers = column(done_);
  Real* const magnitude = magnitude_.data();
  const Real inverse = 1 / pivot;
  for (int i = done_ + 1, count = size(); i < count; ++i) {
    multipliers[i] = entries[i] * inverse;
    magnitude[i] += std::abs(multipliers[i] * entries[i]);
  }
  factors.set_pivot(nodes_[done_++], pivot);
}

void Front::take_pair(const PivotPair& pivot, LdlPart& factors) {
  const int rest = size() - done_ - 2;
  const PivotPair inverse = pivot.inverse();
  const auto p = scaled(next_slot()).tail(rest).array();
  const auto q = scaled(next_slot() + 1).tail(rest).array();
  Eigen::Map<Array> first(column(done_) + done_ + 2, rest);
  Eigen::Map<Array> second(column(done_ + 1) + done_ + 2, rest);
  first = inverse.a * p + inverse.b * q;
  second = inverse.b * p + inverse.c * q;
  Eigen::Map<Array>(magnitude_.data() + done_ + 2, rest) += (first * p).abs() + (second * q).abs();
  column(done_)[done_ + 1] = 0;
  factors.set_pivot(nodes_[done_], nodes_[done_ + 1], pivot);
  done_ += 2;
}

void Front::take_null(LdlPart& factors) {
  scaled(next_slot()).setZero();
  std::fill(column(done_) + done_, column(done_) + size(), Real(0));
  factors.set_null(nodes_[done_++]);
}

/// Swaps two nodes, a <= b, in the matrix, in the columns of L so far, and in the slots.
void Front::swap_positions(int a, int b) {
  if (a == b) return;
  for (int j = 0; j < a; ++j) std::swap(column(j)[a], column(j)[b]);
  for (int j = a + 1; j < b; ++j) std::swap(column(a)[j], column(j)[b]);
  std::swap_ranges(column(a) + b + 1, column(a) + size(), column(b) + b + 1);
  std::swap(column(a)[a], column(b)[b]);
  for (int slot = 0; slot < next_slot() + 2; ++slot) std::swap(scaled(slot)[a], scaled(slot)[b]);
  std::swap(nodes_[a], nodes_[b]);
  std::swap(magnitude_[a], magnitude_[b]);
}

/// Applies the pivots of this panel to the next columns.
void Front::update_columns(int count) {
  const Eigen::Map<const Matrix> products(scaled_.data(), size(), next_slot());
  const int rest = size() - done_;
  subtract_lower_product(square().block(done_, panel_start_, rest, next_slot()), nullptr,
                         products.middleRows(done_, count), square().block(done_, done_, rest, count), threads_);
}

void Front::update_rest() {
  const int count = size();
  const int rest = count - done_;
  const int width = next_slot();
  if (width >= 4 && static_cast<double>(rest) * rest * width >= blocked_break_even) return update_columns(rest);
  for (int j = done_; j < count; ++j) {
    Real* const target = column(j);
    for (int k = 0; k < width; ++k) {
      const Real multiple = scaled(k)[j];
      const Real* const source = column(panel_start_ + k);
      for (int i = j; i < count; ++i) target[i] -= multiple * source[i];
    }
  }
}

}  // namespace l1qp::L1QP_PRECISION
