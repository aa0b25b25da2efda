#pragma once

#include <filesystem>
#include <string>

namespace l1qp {

/// The text of a file, however it was saved: compressed or not, with a byte-order mark, in UTF-16, with any kind of
/// line end. The result is in UTF-8, with lines that end in '\n'. A byte that is not valid UTF-8 is taken as Latin-1.
/// `-` is standard input. Throws InputError.
std::string read_text(const std::filesystem::path& file);

/// What a message calls the file.
inline std::string shown(const std::filesystem::path& file) { return file == "-" ? "standard input" : file.string(); }

}  // namespace l1qp
