#include "preprocess/submodel.hpp"

#include "linalg/products.hpp"
#include "model/constraints.hpp"

namespace l1qp::L1QP_PRECISION {

Submodel::Submodel(const Model& whole, const Flags& has_row, Variables variables) : whole_(whole) {
  for (int j = 0; j < whole.n(); ++j) {
    bool is_kept = variables == Variables::all;
    for (Entry entry(whole.A, j); entry && !is_kept; ++entry) is_kept = has_row[entry.row()] != 0;
    if (is_kept) columns_.push_back(j);
  }
  terms_ = columns_;
  std::vector<int> new_row(whole.m(), -1);
  for (int i = 0; i < whole.m(); ++i) {
    if (has_row[i] == 0) continue;
    new_row[i] = length(terms_) - length(columns_);
    terms_.push_back(whole.n() + i);
  }
  submatrix(whole.A, columns_, new_row.data(), length(terms_) - length(columns_)).swap(model_.A);
  model_.H = variables == Variables::all ? whole.H : whole.H.restricted(columns_);
  model_.g = pick(whole.g, columns_);
  model_.f = whole.f;
  model_.sense = whole.sense;
  model_.has_objective = whole.has_objective;
  model_.scale = pick(whole.scale, terms_);
  for (const auto part : {&Model::limit, &Model::weight, &Model::measure})
    model_.*part = {pick((whole.*part).lower, terms_), pick((whole.*part).upper, terms_)};
  if (whole.has_squares()) model_.square = {pick(whole.square.lower, terms_), pick(whole.square.upper, terms_)};
}

Iterate Submodel::reduce(const Iterate& iterate) const {
  Iterate part{pick(iterate.x, columns_), pick(iterate.u, terms_), {}};
  for (const int term : terms_) part.states.push_back(iterate.states[term]);
  return part;
}

Iterate Submodel::extend(const Iterate& part) const {
  Iterate iterate{place(part.x, columns_, whole_.origin()), place(part.u, terms_, Vector::Zero(whole_.terms())),
                  std::vector(whole_.terms(), State::between)};
  for (int k = 0; k < length(part.states); ++k) iterate.states[terms_[k]] = part.states[k];
  return iterate;
}

Constraint Submodel::extend(const Constraint& part) const {
  return constraint_of(terms_[term_of(part, model_.n())], part.side, whole_.n());
}

}  // namespace l1qp::L1QP_PRECISION
