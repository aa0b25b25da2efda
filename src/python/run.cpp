#include "python/run.hpp"

#include <array>

namespace l1qp::python {
namespace {

nb::dict figures_of(const Progress& now) {
  constexpr std::array phases{"interior", "working_set", "feasibility", "optimality", "recovery"};
  const auto constraint = [](const std::optional<Constraint>& term) -> nb::object {
    if (!term) return nb::none();
    return nb::make_tuple(term->kind == Constraint::Kind::row ? "row" : "bound", term->index,
                          term->side == Side::lower ? "lower" : "upper");
  };
  nb::dict figures;
  figures["phase"] = phases.at(static_cast<std::size_t>(now.phase));
  figures["iteration"] = now.iteration;
  figures["objective"] = now.objective;
  figures["violation"] = now.violation;
  figures["violated"] = now.violated;
  figures["merit"] = now.merit;
  figures["rho_g"] = now.rho.g;
  figures["rho_b"] = now.rho.b;
  figures["step"] = now.step;
  figures["joined"] = constraint(now.joined);
  figures["left"] = constraint(now.left);
  figures["working_terms"] = now.working_terms;
  figures["cg_iterations"] = now.cg_iterations;
  figures["factorizations"] = now.factorizations;
  figures["seconds"] = now.seconds;
  return figures;
}

void call_back(const nb::object& callback, const Iteration& now) {
  const Locked gil;
  // Python may keep the function for longer than the iteration lasts.
  const auto current = std::make_shared<const Iteration*>(&now);
  const nb::object estimate = nb::cpp_function([lasting = std::weak_ptr(current)] {
    const auto iteration = lasting.lock();
    if (!iteration) throw std::runtime_error("an iteration's estimate can be had only during its callback");
    Estimate point = (*iteration)->estimate();
    return nb::make_tuple(to_array(std::move(point.x)), to_array(std::move(point.y)), to_array(std::move(point.z)),
                          to_array(std::move(point.c)), to_names(point.row_state), to_names(point.column_state));
  });
  if (nb::cast<bool>(callback(figures_of(now), estimate))) now.stop();
}

}  // namespace

Run::Run(const Options& given, int verbosity, nb::handle log, nb::handle callback, std::int64_t stride, double interval)
    : options_(with_verbosity(given, verbosity)) {
  options_.print.write = [write = share(log)](std::string_view line) {
    const Locked gil;
    (*write)(line);
  };
  if (!callback.is_none())
    options_.on_progress = [function = share(callback)](const Iteration& now) { call_back(*function, now); };
  options_.progress_stride = stride;
  options_.progress_interval = interval;
  options_.should_stop = [signals = signals_] { return signals->look(); };
}

void Run::watch_keywords(const Options& given, std::string_view preset_name, nb::handle warn) {
  auto watch = std::make_shared<const KeywordWatch>(given, preset(preset_name));
  if (watch->is_empty()) return;
  watch_ = std::move(watch);
  warn_ = to_handler(warn);
}

void Run::review(const Summary& result) const {
  if (!watch_) return;
  KeywordWatch watch = *watch_;
  watch.note(result);
  std::ranges::for_each(watch.warnings(), warn_);
}

Run Run::fresh() const {
  Run copy = *this;
  copy.signals_ = std::make_shared<Signals>();
  copy.options_.should_stop = [signals = copy.signals_] { return signals->look(); };
  return copy;
}

bool Run::Signals::look() {
  if (raised) return true;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_look) return false;
  next_look = now + patience;
  const Locked gil;
  if (PyErr_CheckSignals() != 0) raised = std::make_exception_ptr(nb::python_error());
  return raised != nullptr;
}

}  // namespace l1qp::python
