#include "linalg/ldl/supernodal.hpp"

#include <cstring>

#include "linalg/dense/lower_product.hpp"
#include "linalg/ldl/pivot_test.hpp"
#include "support/vector_units.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A single column up to this long has loops of its own, which the compiler unrolls.
constexpr int longest_unrolled = 8;
/// A wider panel is eliminated in strips. From so many operations on, an update is worth a blocked product.
constexpr int columns_in_a_strip = 24;
constexpr double least_blocked_work = 40'000;
/// `combine` reads and writes up to this far beyond the end of a column.
constexpr int padding = 2 * lanes;

inline void load(const Real* from, Lanes& into) { std::memcpy(&into, from, sizeof into); }
inline void store(const Lanes& from, Real* into) { std::memcpy(into, &from, sizeof from); }

/// Columns of a panel, from some row on.
struct Columns {
  const Real* first;
  std::ptrdiff_t stride;
};

/// sums = `count` rows of the first `width` columns, times multiples[0], multiples[stride] and so on. With `twice`, the
/// next multiples give `more`.
template <bool twice = false>
inline void combine(Columns columns, Columns multiples, int width, int count, Real* sums, Real* more = nullptr) {
  for (int i = 0; i < count; i += padding) {
    std::array<Lanes, 4> tile{};
    const Real* entries = columns.first + i;
    const Real* by = multiples.first;
    for (int k = 0; k < width; ++k, entries += columns.stride, by += multiples.stride) {
      Lanes upper;
      Lanes lower;
      load(entries, upper);
      load(entries + lanes, lower);
      tile[0] += upper * by[0];
      tile[1] += lower * by[0];
      if constexpr (twice) {
        tile[2] += upper * by[1];
        tile[3] += lower * by[1];
      }
    }
    store(tile[0], sums + i);
    store(tile[1], sums + i + lanes);
    if constexpr (twice) {
      store(tile[2], more + i);
      store(tile[3], more + i + lanes);
    }
  }
}

inline Real dot(const Real* a, const Real* b, std::ptrdiff_t count) {
  Real sum = 0;
  if (count >= padding) {
    Lanes sums{};
    for (; count >= lanes; count -= lanes) {
      Lanes left;
      Lanes right;
      load(a + count - lanes, left);
      load(b + count - lanes, right);
      sums += left * right;
    }
    for (int lane = 0; lane < lanes; ++lane) sum += sums[lane];
  }
  while (count-- > 0) sum += a[count] * b[count];
  return sum;
}

/// Calls work(length) with the length of the run's columns as a constant, if they are single and short.
template <int below = 0, class Work>
bool with_short_columns(const SupernodeLayout::Run& run, const Work& work) {
  if constexpr (below > longest_unrolled) {
    return false;
  } else {
    if (run.width != 1 || run.below != below) return with_short_columns<below + 1>(run, work);
    work(std::integral_constant<int, below>());
    return true;
  }
}

}  // namespace

void Supernodal::Cursor::advance(const Run& run, int count) {
  pivot += count * run.width;
  value += count * run.panel();
  row += std::ptrdiff_t{count} * run.below;
  target += count * run.updates();
}

Supernodal::Supernodal(const AssemblyTree& tree, const SparseMatrix& lower, int variables)
    : layout_(tree, static_cast<int>(lower.cols()), static_cast<int>(lower.nonZeros())),
      variables_(variables),
      values_(layout_.values + padding),
      inverse_(lower.cols()),
      magnitude_(lower.cols()),
      work_(lower.cols()) {
  std::ptrdiff_t largest = 0;
  std::ptrdiff_t tallest = 0;
  std::ptrdiff_t most_sums = 0;
  for (const Run& run : layout_.runs) {
    largest = std::max(largest, run.panel());
    tallest = std::max<std::ptrdiff_t>(tallest, run.width + run.below);
    if (run.width >= columns_in_a_strip) most_sums = std::max(most_sums, std::ptrdiff_t{run.below} * run.below);
    const double entries = run.width * (run.below + (run.width + 1) / 2.0);
    summary_.entries += run.count * entries;
    // A dense operation is some five times cheaper than an entry of a solve.
    summary_.work +=
        run.count * (static_cast<double>(run.updates()) + entries * (3 + (run.below + run.width / 2.0) / 10));
  }
  summary_.indices = static_cast<double>(layout_.rows.size() + layout_.targets.size() + layout_.places.size());
  scaled_.setZero(largest + 1);
  sizes_.resize(tallest);
  sums_.resize(std::max(most_sums, 2 * (tallest + padding)));
}

inline Real Supernodal::invert(Real pivot, int step) {
  if (correct_pivot(pivot, layout_.order[step] < variables_, magnitude_[step])) ++summary_.corrected;
  summary_.negative += pivot < 0 ? 1 : 0;
  return inverse_[step] = 1 / pivot;
}

template <int below>
void Supernodal::eliminate_columns(const Run& run, Cursor at) {
  Real* const values = values_.data();
  Real* const magnitude = magnitude_.data();
  Real* column = values + at.value;
  const int* rows = layout_.rows.data() + at.row;
  const int* target = layout_.targets.data() + at.target;
  for (int step = at.pivot; step < at.pivot + run.count; ++step, column += below + 1, rows += below) {
    const Real inverse = invert(column[0], step);
    std::array<Real, below> entries;  // NOLINT(*-member-init)
    std::copy_n(column + 1, below, entries.begin());
#pragma GCC unroll 8
    for (int j = 0; j < below; ++j) {
      const Real multiplier = column[j + 1] = entries[j] * inverse;
      magnitude[rows[j]] += std::abs(multiplier * entries[j]);
#pragma GCC unroll 8
      for (int i = j; i < below; ++i) values[*target++] -= multiplier * entries[i];
    }
  }
}

inline void Supernodal::eliminate_column(int below, const Cursor& at) {
  Real* const values = values_.data();
  Real* const column = values + at.value + 1;
  const int* const rows = layout_.rows.data() + at.row;
  const int* target = layout_.targets.data() + at.target;
  const Real inverse = invert(column[-1], at.pivot);
  for (int j = 0; j < below; target += below - j++) {
    const Real multiplier = column[j] * inverse;
    magnitude_[rows[j]] += std::abs(multiplier * column[j]);
    for (int i = j; i < below; ++i) values[target[i - j]] -= multiplier * column[i];
    column[j] = multiplier;
  }
}

/// Leaves L D in `scaled_`, and in `sizes_` what the panel adds to the magnitudes of its rows.
inline void Supernodal::eliminate_panel(const Run& run, const Cursor& at) {
  const std::ptrdiff_t height = run.width + run.below;
  Real* const panel = values_.data() + at.value;
  Real* __restrict const sums = sums_.data();
  Real* __restrict const sizes = sizes_.data();
  std::fill_n(sizes, height, Real(0));
  for (int j = 0, strip = 0; j < run.width; ++j) {
    const auto rest = static_cast<int>(height - j);
    if (j == strip + columns_in_a_strip) {
      strip = j;
      Eigen::Map<Matrix> whole(panel, height, run.width);
      const int count = std::min(columns_in_a_strip, run.width - j);
      subtract_lower_product(whole.block(j, 0, rest, j), nullptr,
                             Matrix::Map(scaled_.data(), height, j).middleRows(j, count),
                             whole.block(j, j, rest, count));
    }
    combine({panel + strip * height + j, height}, {scaled_.data() + strip * height + j, height}, j - strip, rest, sums);
    Real* __restrict const column = panel + j * height + j;
    Real* __restrict const scaled = scaled_.data() + j * height + j;
    magnitude_[at.pivot + j] += sizes[j];
    const Real inverse = invert(column[0] - sums[0], at.pivot + j);
    for (int i = 0; i < rest; ++i) {
      scaled[i] = column[i] - sums[i];
      column[i] = scaled[i] * inverse;
      sizes[j + i] += std::abs(column[i] * scaled[i]);
    }
  }
}

inline void Supernodal::update_from_panel(const Run& run, const Cursor& at) {
  const int height = run.width + run.below;
  const Real* const tail = values_.data() + at.value + run.width;
  const Real* const scaled = scaled_.data() + run.width;
  const int* const rows = layout_.rows.data() + at.row;
  const int* target = layout_.targets.data() + at.target;
  Real* const values = values_.data();
  Real* const sums = sums_.data();
  for (int j = 0; j < run.below; ++j) magnitude_[rows[j]] += sizes_[run.width + j];
  if (run.width >= columns_in_a_strip && static_cast<double>(run.updates()) * run.width >= least_blocked_work) {
    using Tail = Eigen::Map<const Matrix, 0, Eigen::OuterStride<>>;
    auto square = Matrix::Map(sums, run.below, run.below).setZero();
    subtract_lower_product(Tail(tail, run.below, run.width, height), nullptr,
                           Tail(scaled, run.below, run.width, height), square);
    for (int j = 0; j < run.below; ++j) {
      for (int i = j; i < run.below; ++i) values[*target++] += square(i, j);
    }
    return;
  }
  Real* const more = sums + run.below + padding;
  for (int j = 0; j < run.below; j += 2) {
    const int count = run.below - j;
    combine<true>({tail + j, height}, {scaled + j, height}, run.width, count, sums, more);
    values[target[0]] -= sums[0];
    for (int i = 1; i < count; ++i) {
      values[target[i]] -= sums[i];
      values[target[count + i - 1]] -= more[i];
    }
    target += 2 * count - 1;
  }
}

FactorSummary Supernodal::factorize(const SparseMatrix& lower, const Deadline& deadline) {
  constexpr std::ptrdiff_t values_between_polls = 100'000;
  summary_.negative = summary_.corrected = 0;
  values_.setZero();
  for (int k = 0; k < length(layout_.places); ++k) values_[layout_.places[k]] = lower.valuePtr()[k];
  for (int k = 0; k < length(layout_.order); ++k)
    magnitude_[k] = std::abs(lower.valuePtr()[lower.outerIndexPtr()[layout_.order[k]]]);
  Cursor at;
  std::ptrdiff_t next_poll = 0;
  for (const Run& run : layout_.runs) {
    if (at.value >= next_poll) {
      deadline.poll();
      next_poll = at.value + values_between_polls;
    }
    if (with_short_columns(run, [&](auto below) { eliminate_columns<below()>(run, at); })) {
      at.advance(run, run.count);
      continue;
    }
    run_vectorized([&] {
      for (int repeat = 0; repeat < run.count; ++repeat, at.advance(run, 1)) {
        if (run.width == 1) {
          eliminate_column(run.below, at);
          continue;
        }
        eliminate_panel(run, at);
        update_from_panel(run, at);
      }
    });
  }
  return summary_;
}

inline void Supernodal::forward_panel(const Run& run, const Cursor& at, Real* v) const {
  const int height = run.width + run.below;
  const Real* const panel = values_.data() + at.value;
  const int* const rows = layout_.rows.data() + at.row;
  Real* const own = v + at.pivot;
  const Real* sums = panel + 1;
  Real multiple = own[0];
  if (run.width > 1) {
    for (std::ptrdiff_t j = 0; j + 1 < run.width; ++j)
      add_multiple(panel + j * height + j + 1, -own[j], static_cast<int>(run.width - j - 1), own + j + 1);
    combine({panel + run.width, height}, {own, 1}, run.width, run.below, sums_.data());
    sums = sums_.data();
    multiple = 1;
  }
  for (int i = 0; i < run.below; ++i) v[rows[i]] -= multiple * sums[i];
}

void Supernodal::forward(Vector& v) const {
  for (int k = 0; k < length(layout_.order); ++k) work_[k] = v[layout_.order[k]];
  v.swap(work_);
  Real* const data = v.data();
  Cursor at;
  for (const Run& run : layout_.runs) {
    const auto subtract_columns = [&](auto below) {
      const Real* column = values_.data() + at.value + 1;
      const int* rows = layout_.rows.data() + at.row;
      for (int step = at.pivot; step < at.pivot + run.count; ++step, column += below + 1, rows += below) {
        const Real multiple = data[step];
        for (int i = 0; i < below; ++i) data[rows[i]] -= multiple * column[i];
      }
    };
    if (with_short_columns(run, subtract_columns)) {
      at.advance(run, run.count);
      continue;
    }
    run_vectorized([&] {
      for (int repeat = 0; repeat < run.count; ++repeat, at.advance(run, 1)) forward_panel(run, at, data);
    });
  }
}

void Supernodal::middle(Vector& v) const { v.array() *= inverse_.array(); }

inline void Supernodal::backward_panel(const Run& run, const Cursor& at, Real* v) const {
  const int height = run.width + run.below;
  const Real* const panel = values_.data() + at.value;
  const int* const rows = layout_.rows.data() + at.row;
  if (run.width == 1) {
    std::array<Real, 2> sums{v[at.pivot], run.below % 2 != 0 ? -panel[1] * v[rows[0]] : 0};
    for (int i = run.below % 2; i < run.below; i += 2)
      sums = {sums[0] - panel[i + 1] * v[rows[i]], sums[1] - panel[i + 2] * v[rows[i + 1]]};
    v[at.pivot] = sums[0] + sums[1];
    return;
  }
  Real* const gathered = sums_.data();
  for (int i = 0; i < run.below; ++i) gathered[i] = v[rows[i]];
  Real* const own = v + at.pivot;
  for (std::ptrdiff_t j = 0; j < run.width; ++j) own[j] -= dot(panel + j * height + run.width, gathered, run.below);
  for (std::ptrdiff_t j = run.width - 2; j >= 0; --j)
    own[j] -= dot(panel + j * height + j + 1, own + j + 1, run.width - j - 1);
}

void Supernodal::backward(Vector& v) const {
  Real* const data = v.data();
  Cursor at{length(layout_.order), layout_.values, length(layout_.rows), length(layout_.targets)};
  for (auto listed = layout_.runs.rbegin(); listed != layout_.runs.rend(); ++listed) {
    const Run& run = *listed;
    const auto subtract_products = [&](auto below) {
      at.advance(run, -run.count);
      for (std::ptrdiff_t k = run.count - 1; k >= 0; --k) {
        const Real* const column = values_.data() + at.value + k * (below + 1) + 1;
        const int* const rows = layout_.rows.data() + at.row + k * below;
        Real sum = data[at.pivot + k];
        for (int i = below - 1; i >= 0; --i) sum -= column[i] * data[rows[i]];
        data[at.pivot + k] = sum;
      }
    };
    if (with_short_columns(run, subtract_products)) continue;
    run_vectorized([&] {
      for (int repeat = 0; repeat < run.count; ++repeat) {
        at.advance(run, -1);
        backward_panel(run, at, data);
      }
    });
  }
  for (int k = 0; k < length(layout_.order); ++k) work_[layout_.order[k]] = data[k];
  v.swap(work_);
}

}  // namespace l1qp::L1QP_PRECISION
