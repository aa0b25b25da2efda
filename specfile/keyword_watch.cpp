#include <fmt/core.h>

#include <l1qp/specfile.hpp>

#include "model/option_use.hpp"
#include "specfile/keywords.hpp"

namespace l1qp {
namespace {

/// When a solve needs some options. Whether it did is not decided here: the code that reads them says so.
struct Condition {
  std::string_view text;
  std::vector<const void*> fields;
};

/// Every solve reads the options that are not among these.
std::vector<Condition> conditions(const Options& options) {
  const PenaltyOptions& penalty = options.penalty;
  const SparseOptions& sparse = options.sparse;
  const PrintOptions& print = options.print;
  return {
      {"CG runs only with an inexact preconditioner: set preconditioner-used to 2, 3, 4 or 5, with start=cold",
       {&penalty.max_cg_iterations, &penalty.cg_relative_tolerance, &penalty.cg_absolute_tolerance}},
      {"no band was formed: set preconditioner-used to 3 or 5", {&penalty.semi_bandwidth}},
      {"this guides only preconditioner-used 0, for an H that is wider than the band", {&penalty.max_fill_ratio}},
      {"the Schur-complement factorization needs a diagonal preconditioner, as preconditioner-used 2 is, and short "
       "columns in A",
       {&penalty.elimination}},
      {"this limits only factorization-used 1", {&penalty.max_column_entries}},
      {"the working-set loop factorized nothing in that way; start=cold or preset qpa gives it all the work",
       {&penalty.preconditioner, &penalty.max_refinements, &penalty.pivot_tolerance,
        &penalty.dependency_pivot_tolerance, &penalty.zero_pivot_tolerance}},
      {"the working-set loop had no such step to take; start=cold or preset qpa gives it all the work",
       {&penalty.max_schur_size, &penalty.deletion_strategy, &penalty.residual_check_interval, &options.perturbs_limits,
        &options.two_phase.check_frequency, &options.two_phase.expand_frequency}},
      {"no penalty was too small; start=cold gives the working-set loop all the work, and a small rho-g and rho-b make "
       "it "
       "raise them",
       {&penalty.rho_g_factor, &penalty.rho_b_factor, &penalty.violation_check_interval,
        &penalty.required_improvement.g, &penalty.required_improvement.b}},
      {"a penalty is fixed only in the modes l1 and l1-bounded, and otherwise only starts the working-set loop; "
       "start=cold or preset qpa gives that all the work",
       {&options.rho_g, &options.rho_b}},
      {"the presolve is for a convex problem that is too large for the dense dual method", {&options.presolve}},
      {"no sparse matrix was factorized: set start=interior", {&options.back_end, &options.ordering}},
      {"only the penalty method with start=auto has a choice of engines", {&options.first_engine}},
      {"the dense dual engine and block pivoting need no scaling; start=cold or preset qpa gives the working-set loop "
       "all the "
       "work",
       {&options.scale.option}},
      {"nothing was scaled: set scale-option to 1 or 2, with start=cold", {&options.scale.tolerance}},
      {"there was no crash: set start=cold, and a crash-option above 0",
       {&sparse.crash_option, &options.two_phase.crash_tolerance}},
      {"there was no reduced Hessian to solve with, as in an LP",
       {&sparse.qp_solver, &sparse.reduced_hessian_dimension, &options.dense.rank_tolerance}},
      {"there was no log: set print-level", {&print.first_iteration, &print.last_iteration, &print.frequency}},
      {"only the log of a two-phase method has a long form: set method and print-level", {&print.has_long_lines}},
      {"there was no summary: set summary-file", {&print.summary_frequency}},
      {"no basis was saved: set new-basis-file", {&options.files.save_frequency}},
  };
}

}  // namespace

KeywordWatch::KeywordWatch(const Options& options, const Options& base)
    : least_size_(options.least_tuned_size), most_size_(options.most_tuned_size) {
  const Options& given = specfile::standing_options();
  const std::vector<const specfile::Keyword*> changed = specfile::differing_keywords(options, base);
  for (const auto& [text, fields] : conditions(given)) {
    for (const void* field : fields) {
      const auto found =
          std::ranges::find(changed, field, [](const specfile::Keyword* one) { return one->value.field; });
      if (found == changed.end() || !(*found)->is_used_by(options.method)) continue;
      // The two factors are one option to the method.
      const bool is_second = field == &given.penalty.required_improvement.b;
      idle_.push_back({std::string((*found)->name),
                       place_of(given, is_second ? &given.penalty.required_improvement : field), text});
    }
  }
}

void KeywordWatch::note(const Summary& result) {
  // A solve that was cut short might have come to need any of them.
  std::erase_if(idle_,
                [&](const Watched& one) { return !is_claim(result.status) || result.consulted.test(one.place); });
  size_ = std::ssize(result.column_state) + std::ssize(result.row_state);
}

std::vector<std::string> KeywordWatch::idle() const {
  std::vector<std::string> names;
  for (const Watched& one : idle_) names.push_back(one.keyword);
  return names;
}

std::vector<std::string> KeywordWatch::warnings() const {
  constexpr std::int64_t far = 4;
  std::vector<std::string> sentences;
  std::string names;
  for (std::size_t k = 0; k < idle_.size(); ++k) {
    names += (names.empty() ? "" : ", ") + idle_[k].keyword;
    if (k + 1 < idle_.size() && idle_[k + 1].condition == idle_[k].condition) continue;
    sentences.push_back(fmt::format("the solve never consulted {}; {}", std::exchange(names, ""), idle_[k].condition));
  }
  const bool is_small = least_size_ && size_ > 0 && far * size_ < *least_size_;
  if (is_small || (most_size_ && size_ > far * *most_size_)) {
    sentences.push_back(
        fmt::format("these options were tuned on problems of at {} {} variables plus rows, and this one has {}; the "
                    "defaults may be quicker",
                    is_small ? "least" : "most", is_small ? *least_size_ : *most_size_, size_));
  }
  return sentences;
}

}  // namespace l1qp
