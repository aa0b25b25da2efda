#include <map>

#include "specfile/keywords.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

/// Two values of each keyword that steers a solve, so far apart that a solve which consults it is likely to show it.
const std::map<std::string_view, std::array<const char*, 2>> steering_values{
    {"presolve", {"always", "never"}},
    {"first-engine", {"interior", "working-set"}},

    {"preconditioner-used", {"2", "3"}},
    {"semi-bandwidth-for-band-preconditioner", {"0", "30"}},
    {"full-max-fill-ratio", {"0.1", "1000"}},
    {"factorization-used", {"1", "2"}},
    {"maximum-column-nonzeros-in-schur-complement", {"0", "1000"}},
    {"maximum-dimension-of-schur-complement", {"0", "1000"}},
    {"maximum-refinements", {"0", "20"}},
    {"pivot-tolerance-used", {"0.5", "0.02"}},
    {"pivot-tolerance-used-for-dependencies", {"0.5", "0.02"}},
    {"zero-pivot-tolerance", {"0.1", "0"}},
    {"maximum-number-of-cg-iterations", {"4", "1000"}},
    {"inner-iteration-relative-accuracy-required", {"0.5", "0"}},
    {"inner-iteration-absolute-accuracy-required", {"0.1", "1e-20"}},
    {"deletion-strategy", {"0", "1"}},
    {"residual-monitor-interval", {"1", "1000"}},
    {"increase-rho-g-factor", {"1.5", "1000"}},
    {"increase-rho-b-factor", {"1.5", "1000"}},
    {"maximum-infeasible-iterations-before-rho-increase", {"1", "1000"}},
    {"infeasible-g-required-improvement-factor", {"0", "1"}},
    {"infeasible-b-required-improvement-factor", {"0", "1"}},
    {"rho-g", {"0.01", "1e6"}},
    {"rho-b", {"0.01", "1e6"}},
    {"scale-option", {"0", "2"}},
    {"scale-tolerance", {"0.01", "0.999"}},
    {"check-frequency", {"1", "1000"}},
    {"expand-frequency", {"1", "1000"}},
    {"crash-tolerance", {"0", "1"}},
    {"rank-tolerance", {"0.5", "1e-15"}},
    {"crash-option", {"0", "1"}},
    {"pricing", {"devex", "largest-multiplier"}},
    {"partial-price", {"2", "20"}},
    {"pivot-tolerance", {"0.1", "1e-12"}},
    {"qp-solver", {"CG", "QN"}},
    {"reduced-hessian-dimension", {"0", "1000"}},
    {"factorization-frequency", {"1", "1000"}},

    {"lu-factor-tolerance", {"1", "1000"}},
    {"lu-density-tolerance", {"0", "1"}},
    {"lu-singularity-tolerance", {"0.3", "1e-12"}},
};

/// These say what problem is solved, when to stop or what to write, or matter only on large or troubled problems.
bool has_test_of_its_own(std::string_view keyword) {
  constexpr auto parts = std::to_array<std::string_view>({"solve-",
                                                          "infinit",
                                                          "feasibility-",
                                                          "multiplier-tolerance",
                                                          "maximum-number-of-iterations",
                                                          "limit",
                                                          "unbounded",
                                                          "print",
                                                          "cold-start",
                                                          "prefix",
                                                          "mode",
                                                          "method",
                                                          "measure",
                                                          "crossed-bounds",
                                                          "precision",
                                                          "check-tolerance",
                                                          "max-factor-entries",
                                                          "threads",
                                                          "back-end",
                                                          "ordering",
                                                          "tuned-size",
                                                          "problem-type",
                                                          "hessian-rows",
                                                          "sense",
                                                          "elastic-",
                                                          "min-sum",
                                                          "summary-",
                                                          "long-lines",
                                                          "list",
                                                          "solution",
                                                          "timing-level",
                                                          "-file",
                                                          "save-frequency",
                                                          "degrees-of-freedom",
                                                          "system-information",
                                                          "dense-if-nonconvex",
                                                          "lu-update-tolerance",
                                                          "lu-pivoting",
                                                          "perturb"});
  return std::ranges::any_of(parts,
                             [&](std::string_view part) { return keyword.find(part) != std::string_view::npos; });
}

struct Probe {
  Result result;
  bool is_reported;
};

Probe probe(const Problem& problem, const std::vector<Setting>& context, const Setting& setting) {
  Options base = starting(Start::automatic);
  apply(context, base);
  Options options = base;
  apply({setting}, options);
  KeywordWatch watch(options, base);
  Result result = solve(problem, options);
  watch.note(result);
  return {std::move(result), std::ranges::count(watch.idle(), setting.keyword) +
                                     std::ranges::count(unused_keywords(options), setting.keyword) >
                                 0};
}

}  // namespace

TEST_CASE("a keyword that is reported changes nothing, and each one that is not reported changes some solve") {
  Random random(11);
  const std::array problems{plant({.variables = 70, .rows = 40, .rank = 90, .scale_exponent = 3}, random).problem,
                            plant({.variables = 40, .rows = 70, .rank = 0, .degeneracy = 0.8}, random).problem};
  const std::vector<std::vector<Setting>> contexts{
      {{"start", "interior"}},
      {{"start", "cold"}, {"maximum-dimension-of-schur-complement", "5"}},
      {{"start", "vertex"}, {"preconditioner", "band"}},
      {{"start", "cold"}, {"preconditioner", "identity"}, {"factorization-used", "1"}},
      {{"start", "cold"},
       {"rho-g", "1e-3"},
       {"rho-b", "1e-3"},
       {"increase-rho-g-factor", "2"},
       {"increase-rho-b-factor", "2"},
       {"maximum-infeasible-iterations-before-rho-increase", "3"}},
      {{"start", "interior"}, {"precision", "single"}},  // there the loop finishes from the prediction
      {{"method", "two-phase-dense"}},
      {{"method", "two-phase-sparse"}},
      {{"start", "auto"}}};

  Options any;
  for (const specfile::Keyword& keyword : specfile::keywords(any)) {
    CAPTURE(keyword.name);
    if (!steering_values.contains(keyword.name)) {
      CHECK((!keyword.value.get || has_test_of_its_own(keyword.name)));
      continue;
    }
    bool has_acted = false;
    for (const std::vector<Setting>& context : contexts) {
      for (const Problem& problem : problems) {
        if (has_acted && (is_sanitized || &context != &contexts.front())) continue;
        const auto [low, high] = steering_values.at(keyword.name);
        const Probe first = probe(problem, context, {std::string(keyword.name), low});
        const Probe second = probe(problem, context, {std::string(keyword.name), high});
        const bool differ = first.result.counts != second.result.counts || first.result.x != second.result.x;
        CAPTURE(context.back().keyword, context.back().value);
        CHECK_FALSE((differ && first.is_reported && second.is_reported));
        has_acted = has_acted || differ;
      }
    }
    CHECK(has_acted);
  }
}

TEST_CASE("after the interior start the controls of CG and of rho are reported, with what would make them count") {
  Random random(2);
  Options options;
  apply({{"maximum-number-of-cg-iterations", "9"},
         {"increase-rho-g-factor", "3"},
         {"factorization-used", "1"},
         {"scale-option", "2"}},
        options);
  const Result result = solve(plant({.variables = 90, .rows = 40, .rank = 120}, random).problem, options);
  KeywordWatch watch(options);
  watch.note(result);
  CHECK(watch.idle() ==
        std::vector<std::string>{"maximum-number-of-cg-iterations", "factorization-used", "increase-rho-g-factor"});
  CHECK_THAT(watch.warnings().at(0), Contains("set preconditioner-used"));
  CHECK(result.counts.cg_iterations == 0);
}

}  // namespace l1qp::test
