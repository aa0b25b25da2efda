#include <nanobind/stl/tuple.h>

#include "model/names.hpp"
#include "python/bindings.hpp"
#include "report/plain_text.hpp"

namespace l1qp::python {
namespace {

constexpr int screenful = 20;

/// The forms in which an explanation or a path is shown.
template <class Answer>
nb::class_<Answer> bind_outcome(nb::module_& module, const char* name) {
  return nb::class_<Answer>(module, name)
      .def("json", [](const Answer& self, const Problem& problem) { return to_json(self, problem); })
      .def("html", [](const Answer& self, const Problem& problem) { return to_html(self, problem); })
      .def("text", [](const Answer& self, const Problem& problem, bool is_whole) {
        return plain_text(report_on(self, problem, {.rows = is_whole ? Detail::everything : screenful}));
      });
}

void bind_comparison(nb::module_& module) {
  using Comparisons = const std::vector<Comparison>&;
  using Named = std::vector<std::pair<std::string, Options>>;
  const nb::class_<Comparison> opaque(module, "Comparison");
  module.def("comparisons_text", [](Comparisons comparisons) {
    std::string text;
    for (const Table& table : comparison_tables(comparisons, false)) text += plain_text(table);
    return text;
  });
  module.def("comparisons_json", [](Comparisons comparisons) { return to_json(comparisons); });
  module.def("comparisons_csv", [](Comparisons comparisons) { return to_csv(comparisons); });
  module.def("comparisons_html", [](Comparisons comparisons) { return to_html(comparisons); });
  module.def("compare", [](const Problem& problem, const Run& run, const Named& named, bool records_history) {
    std::vector<Contender> contenders = named.empty() ? usual_contenders(run.options()) : std::vector<Contender>();
    for (const auto& [name, options] : named) {
      contenders.push_back({name, options});
      contenders.back().options.should_stop = run.options().should_stop;
    }
    return run([&] { return compare(problem, contenders, records_history); });
  });
}

}  // namespace

void bind_analyses(nb::module_& module) {
  bind_outcome<Explanation>(module, "Explanation").def("result", [](const Explanation& self, const Problem& problem) {
    return NamedResult{self.result, frame_of(problem)};
  });
  module.def("isolated", [](const Problem& problem,
                            const std::vector<std::tuple<std::string, int, std::string>>& members) {
    Conflict conflict;
    for (const auto& [kind, index, side] : members)
      conflict.members.push_back({parse_name<Constraint::Kind>(kind, "kind"), index, parse_name<Side>(side, "side")});
    return isolated(problem, conflict);
  });
  module.def(
      "explain",
      [](const Problem& problem, const Run& run, int max_conflicts, bool conflicts_only, int alternatives,
         nb::handle watch) {
        ExplainOptions settings{max_conflicts, conflicts_only, alternatives};
        if (!watch.is_none()) {
          settings.on_conflict = [&](const Conflict& conflict) {
            const Locked gil;
            watch(to_json(conflict, problem));
          };
        }
        return run([&] { return explain(problem, run.options(), settings); });
      },
      nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none());

  bind_outcome<Path>(module, "Path").def("csv", [](const Path& self, const Problem& problem) {
    return to_csv(self, problem);
  });
  module.def("path", [](const Problem& problem, const Run& run, int points) {
    return run([&] { return path(problem, run.options(), {points}); });
  });

  bind_outcome<LimitPath>(module, "LimitPath").def("csv", [](const LimitPath& self, const Problem& problem) {
    return to_csv(self, problem);
  });
  module.def("limit_path", [](const Problem& problem, const Run& run, std::string name, std::string_view side,
                              Real least, Real most, int points) {
    const LimitPathOptions settings{std::move(name),
                                    side.empty() ? std::nullopt : std::optional(parse_name<Side>(side, "side")),
                                    {least, most},
                                    points};
    return run([&] { return limit_path(problem, settings, run.options()); });
  });
  bind_outcome<Ranging>(module, "Ranging");

  bind_comparison(module);

  module.def("tune", [](const std::vector<Problem>& problems, const Run& run, double budget, bool is_sequence) {
    const Tuning tuning = run([&] { return tune(problems, run.options(), {budget, nullptr, is_sequence}); });
    Options best = tuning.best;
    best.should_stop = nullptr;
    best.on_progress = nullptr;
    best.print.write = nullptr;
    const Gain gain = tuning.refusal.empty() ? tuning.gain.value_or(Gain()) : Gain();
    return nb::make_tuple(best, gain.ratio, nb::make_tuple(gain.least, gain.most), gain.is_beyond_noise(),
                          tuning.trials.size(), tuning.unsolved, tuning.held_out, tuning.refusal);
  });

  module.def("verify", [](const Problem& problem, const NamedResult& claim, double tolerance) {
    const Verdict verdict = [&] {
      const Unlocked released;
      return verify(problem, claim.result, tolerance);
    }();
    const Residuals& errors = verdict.residuals;
    return nb::make_tuple(verdict.holds, verdict.fault,
                          nb::make_tuple(errors.primal, errors.dual, errors.complementarity, errors.proof));
  });
}

}  // namespace l1qp::python
