#pragma once

#include <cstdio>
#include <string_view>

#include "formats/output_file.hpp"

namespace l1qp::cli {

/// Throws if standard output cannot be written.
inline void print(std::string_view text) { OutputFile("-").write(text); }

inline void print_error(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

}  // namespace l1qp::cli
