#pragma once

#include <l1qp/specfile.hpp>

#include "specfile/keywords.hpp"

namespace l1qp::specfile {

/// Changes a copy of some options, a keyword at a time.
class Editor {
 public:
  Editor(Options options, WarningHandler on_warning);
  Editor(const Editor&) = delete;
  Editor& operator=(const Editor&) = delete;

  /// The keyword with this name, in whichever block.
  [[nodiscard]] const Keyword* find(std::string_view name) const;
  /// That a name is unknown, and what may have been meant.
  [[nodiscard]] std::string unknown(std::string_view name) const;

  /// `place` starts each message, and `name` is the keyword as the user wrote it. Throws InputError on a bad value.
  void set(const Keyword& keyword, std::string_view name, std::string_view value, const std::string& place);
  /// The same by name, with a warning if that is unknown.
  void set_if_known(std::string_view name, std::string_view value, const std::string& place);
  [[nodiscard]] std::string default_of(const Keyword& keyword) const;
  /// Of every keyword but the method.
  void restore_defaults();

  [[nodiscard]] const Options& options() const { return options_; }
  void warn(const std::string& warning) const;
  /// Ends a group of settings whose order does not matter, and returns the options so far.
  const Options& finish_group();

 private:
  Options options_;
  WarningHandler on_warning_;
  std::vector<Keyword> table_;
  std::vector<std::pair<const Keyword*, std::string>> overruling_;
};

}  // namespace l1qp::specfile
