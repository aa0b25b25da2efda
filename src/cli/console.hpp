#pragma once

#include <string_view>

#include "formats/output_file.hpp"
#include "support/os.hpp"
#include "support/text.hpp"

namespace l1qp::cli {

/// Throws if standard output cannot be written.
inline void print(std::string_view text) { OutputFile("-").write(printable_lines(text)); }

inline void print_error(std::string_view text) { os::write_stream(stderr, printable_lines(text)); }

}  // namespace l1qp::cli
