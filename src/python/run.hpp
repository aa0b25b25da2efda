#pragma once

#include <chrono>
#include <exception>

#include "python/convert.hpp"

namespace l1qp::python {

/// Options with their ways back into Python: the log, the callback, and the handlers of signals.
class Run {
 public:
  Run(const Options& given, int verbosity, nb::handle log, nb::handle callback, std::int64_t stride, double interval);

  /// A copy that watches for signals on its own, so that two threads can use the same options at once.
  [[nodiscard]] Run fresh() const;
  [[nodiscard]] const Options& options() const { return options_; }

  /// From now on `review` tells `warn` of the keywords that differ from this preset and that a solve left idle.
  void watch_keywords(const Options& given, std::string_view preset_name, nb::handle warn);
  void review(const Summary& result) const;
  void stop_watching() { watch_.reset(); }

  /// Does the work without the GIL. If a signal's handler raises, the work is interrupted and that is raised after it.
  template <class Work>
  auto operator()(Work work) const {
    signals_->next_look = std::chrono::steady_clock::now() + Signals::patience;
    signals_->raised = nullptr;
    auto outcome = [&] {
      const Unlocked released;
      return work();
    }();
    if (signals_->raised) std::rethrow_exception(std::exchange(signals_->raised, nullptr));
    return outcome;
  }

 private:
  struct Signals {
    /// Taking the GIL may mean waiting for another thread, so it is not done often.
    static constexpr std::chrono::milliseconds patience{100};

    bool look();

    std::chrono::steady_clock::time_point next_look;
    std::exception_ptr raised;
  };

  std::shared_ptr<Signals> signals_ = std::make_shared<Signals>();
  Options options_;
  std::shared_ptr<const KeywordWatch> watch_;
  WarningHandler warn_;
};

}  // namespace l1qp::python
