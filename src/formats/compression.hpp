#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace l1qp {

enum class Compression { none, gzip, bzip2 };

Compression compression_of_name(const std::filesystem::path& file);
Compression compression_of_content(std::string_view bytes);

std::string compressed(std::string_view bytes, Compression compression);

/// It is given a piece of the output, and the bytes of the input that are left.
using TakePiece = std::function<void(std::string_view, std::size_t)>;

enum class Unpacked { whole, cut_off, damaged };

/// Passes the data to `take` in pieces. Streams that follow one another are joined, and what trails them is ignored.
Unpacked decompress(std::string_view packed, const TakePiece& take);

}  // namespace l1qp
