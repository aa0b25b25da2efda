#include "dual/crossover.hpp"

#include "active_set/dual_ratio_test.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A term is independent of the members if this share of its gradient is outside their span.
constexpr Real least_independence = digits(7);

}  // namespace

Crossover::Crossover(const SparseMatrix& rows, Terms& terms, Point& point, const Tolerances& tolerances,
                     Monitor& monitor)
    : rows_(rows),
      n_(static_cast<int>(rows.rows())),
      m_(static_cast<int>(rows.cols())),
      terms_(terms),
      point_(point),
      tolerances_(tolerances),
      monitor_(monitor),
      factors_(rows),
      is_basic_(terms.size()) {}

bool Crossover::run() {
  std::vector<int> members;
  for (int term = 0; term < terms_.size(); ++term) {
    if (is_on_limit(terms_.state(term))) members.push_back(term);
  }
  factorize(members);
  // A factorization can drop a term that a push has just taken in, so on poor factors the list need not shrink.
  for (int left = 2 * length(pending_) + 100; left > 0 && !pending_.empty(); --left) {
    monitor_.deadline.poll();
    const int term = pending_.back();
    pending_.pop_back();
    push(term);
    if (!is_spoilt_ && !factors_.has_grown(0)) continue;
    members = basis_;
    std::erase_if(members, [&](int basic) { return is_basic_[basic] == 0; });
    factorize(members);
  }
  return pending_.empty();
}

/// The terms that it leaves out wait to be pushed, those with the largest multipliers first: most of them will end as
/// members, and can then take up the smaller ones.
void Crossover::factorize(const std::vector<int>& terms) {
  const Seconds began = monitor_.deadline.now();
  std::vector<int> columns;
  for (const int term : terms) columns.push_back(column_of(term));
  basis_ = factors_.factorize(columns, {.factor_tolerance = 10, .singularity_tolerance = least_independence},
                              monitor_.deadline);
  monitor_.count_factorization(factors_.cost(), began);
  is_spoilt_ = false;

  Flags has_place(terms_.size());
  for (int& term : basis_) {
    term = term < m_ ? n_ + term : term - m_;
    has_place[term] = 1;
  }
  const auto waiting = length(pending_);
  for (const int term : terms) {
    is_basic_[term] = has_place[term];
    if (has_place[term] == 0) pending_.push_back(term);
  }
  if (waiting == 0)
    std::ranges::stable_sort(pending_, {}, [&](int term) { return std::abs(point_.multipliers()[term]); });
}

void Crossover::express(int term) {
  shares_.clear();
  for (Entry entry(rows_, term - n_); entry; ++entry) shares_.push_back({entry.index(), entry.value()});
  factors_.solve_sparse(shares_, noise::sum);
}

void Crossover::push(int term) {
  const Vector& u = point_.multipliers();
  const Real weight = terms_.interval(term).end(u[term]);
  const Real aim =
      std::abs(weight - u[term]) < std::abs(u[term]) && !terms_.is_hard(term, u[term] > 0 ? Side::lower : Side::upper)
          ? weight
          : 0;
  const Real horizon = std::abs(aim - u[term]);
  const Real sign = aim > u[term] ? 1 : -1;
  if (horizon <= tolerances_.dual()[term]) return release(term, aim);

  express(term);
  Element outside{-1, 0};
  Real largest = 1;
  changes_.clear();
  for (const Element& share : shares_) {
    const int basic = basis_[share.index];
    largest = std::max(largest, std::abs(share.value));
    if (is_basic_[basic] == 0 && std::abs(share.value) > std::abs(outside.value)) outside = share;
    changes_.push_back(is_basic_[basic] == 0 ? 0 : (basic < n_ ? sign : -sign) * share.value);
  }
  if (std::abs(outside.value) > least_independence * largest) return exchange(term, outside);

  const auto member = [&](int k) { return basis_[shares_[k].index]; };
  const auto room = [&](int k) { return terms_.interval(member(k)).room(u[member(k)], changes_[k]); };
  const auto [step, blocker] = dual_ratio_test(changes_, noise::update * largest, horizon, room,
                                               [&](int k) { return tolerances_.dual()[member(k)]; });
  for (int k = 0; k < length(changes_); ++k) point_.force_multiplier(member(k), u[member(k)] + step * changes_[k]);
  if (blocker < 0) return release(term, aim);
  point_.force_multiplier(term, u[term] + sign * step);
  release(member(blocker), terms_.interval(member(blocker)).end(changes_[blocker]));
  exchange(term, shares_[blocker]);
}

void Crossover::exchange(int term, const Element& pivot) {
  is_basic_[std::exchange(basis_[pivot.index], term)] = 0;
  is_basic_[term] = 1;
  is_spoilt_ = !(factors_.replace(pivot.index, pivot.value) <= noise::update);
}

void Crossover::release(int term, Real multiplier) {
  terms_.set_state(term, state_on_leaving(multiplier));
  point_.force_multiplier(term, multiplier);
}

}  // namespace l1qp::L1QP_PRECISION
