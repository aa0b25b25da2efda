#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <l1qp/io.hpp>
#include <l1qp/options.hpp>

namespace l1qp {

/// A keyword of docs/options.md and its value, as text. An empty value switches a logical on.
struct Setting {
  std::string keyword;
  std::string value;
};

/// Applies the settings that a specfile holds for l1qp, in any of its dialects; one of a two-phase method also chooses
/// that method. An unknown keyword, and one that can have no effect, give a
/// warning. Throws InputError, with the line and the allowed values, and then changes nothing.
void read_specfile(const std::filesystem::path& file, Options& options, const WarningHandler& on_warning = {});

/// The same for settings from elsewhere, where an unknown keyword is an error. Case does not matter in a keyword, and
/// `-`, `_` and a blank are alike.
void apply(const std::vector<Setting>& settings, Options& options, const WarningHandler& on_warning = {});

/// A commented specfile that reads back to these options.
std::string to_specfile(const Options& options);
/// The same, with only what differs from `base`.
std::string to_specfile(const Options& options, const Options& base);

/// Every keyword with its default, its meaning and its values, as Markdown tables.
std::string keyword_reference();

/// The keywords that are not at their defaults, but that the method chosen does not use.
std::vector<std::string> unused_keywords(const Options& options);
/// A sentence that names them; empty if there are none.
std::string unused_warning(const Options& options);

}  // namespace l1qp
