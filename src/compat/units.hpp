#pragma once

#include <optional>
#include <string>

#include <l1qp/l1qp.hpp>

namespace l1qp::compat {

/// Writes each line of the text to a Fortran unit, if that is above 0.
void write_to_unit(int unit, std::string_view text);

/// The lines between the next Begin and its End. Unset if either is missing.
std::optional<std::vector<std::string>> read_options_block(int unit);

/// The unit that a name in FileOptions stands for; 0 if it is none.
int unit_of(const std::string& name);

/// Sends the logs to the units that the options name, and puts the names of the open files in place of the others.
Options connected_to_units(Options options);

/// Prints on both logs' units.
void tell(const Options& options, const std::string& message);

/// Applies one option of QPOPT or e04nqf, as `manual` says. "Defaults" gives `defaults`. Throws InputError on a line
/// that is no option.
void apply_phrase(const std::string& manual, const std::string& line, const Options& defaults, Options& options);

/// A Fortran string without its trailing blanks.
std::string trimmed(const char* text, std::size_t length);

/// With all its digits.
std::string number_text(double value);

}  // namespace l1qp::compat
