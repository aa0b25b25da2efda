#include "formats/text_file.hpp"

#include <algorithm>
#include <bit>
#include <cerrno>
#include <memory>
#include <string_view>
#include <system_error>

#include <fmt/core.h>

#include <l1qp/types.hpp>

#include "formats/compression.hpp"
#include "support/os.hpp"

namespace l1qp {
namespace {

[[noreturn]] void fail(const std::filesystem::path& file, std::string_view cause) {
  throw InputError(fmt::format("{}: {}", shown(file), cause));
}

constexpr std::string_view not_text = "this is not a text file, plain or compressed by gzip or bzip2";

/// `packed` is the bytes that so many came from, if those are compressed.
void check_size(const std::filesystem::path& file, std::size_t size, std::size_t packed) {
  constexpr std::size_t mebibyte = 1U << 20U;
  // Text may double in UTF-8, and its lines and items are counted in an int.
  constexpr std::size_t most_bytes = 1000 * mebibyte;
  constexpr std::size_t always_unpacked = 64 * mebibyte;
  constexpr std::size_t most_expansion = 200;
  if (size > most_bytes) fail(file, fmt::format("l1qp reads no more than {} MiB of text", most_bytes / mebibyte));
  if (packed > 0 && size > std::max(always_unpacked, most_expansion * packed)) {
    fail(file, fmt::format("it unpacks to over {} times its size; if that is right, unpack it first", most_expansion));
  }
}

/// UTF-16 has zero bytes, but not three in a row.
void check_text(const std::filesystem::path& file, std::string_view piece) {
  if (piece.find(std::string_view("\0\0\0", 3)) != std::string_view::npos) fail(file, not_text);
}

std::string read_stored_bytes(const std::filesystem::path& file) {
  constexpr std::size_t chunk = 1U << 16U;
  const auto close = [](std::FILE* stream) { return stream == stdin ? 0 : std::fclose(stream); };
  const std::unique_ptr<std::FILE, decltype(close)> stream(os::open_to_read(file), close);
  if (!stream) fail(file, "cannot open it: " + std::generic_category().message(errno));
  std::string bytes;
  for (std::size_t count = chunk; count == chunk;) {
    const std::size_t size = bytes.size();
    bytes.resize(size + chunk);
    count = std::fread(&bytes[size], 1, chunk, stream.get());
    bytes.resize(size + count);
    if (compression_of_content(bytes) == Compression::none) check_text(file, std::string_view(bytes).substr(size));
    check_size(file, bytes.size(), 0);
  }
  if (std::ferror(stream.get()) != 0) fail(file, "cannot read it: " + std::generic_category().message(errno));
  return bytes;
}

std::string read_bytes(const std::filesystem::path& file) {
  std::string stored = read_stored_bytes(file);
  if (compression_of_content(stored) == Compression::none) return stored;
  std::string bytes;
  const Unpacked outcome = decompress(stored, [&](std::string_view piece, std::size_t left) {
    check_text(file, piece);
    check_size(file, bytes.size() + piece.size(), stored.size() - left);
    bytes += piece;
  });
  if (outcome == Unpacked::damaged) fail(file, "the compressed data are damaged");
  if (outcome == Unpacked::whole) return bytes;
  throw InputError(
      fmt::format("{}:{}: the compressed file is cut off here", shown(file), std::ranges::count(bytes, '\n') + 1));
}

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned continuations = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((0xFF80U >> continuations) | (code >> (6 * continuations)));
  for (unsigned k = continuations; k-- > 0;) text += static_cast<char>(0x80U | ((code >> (6 * k)) & 0x3FU));
}

std::string from_utf16(std::string_view bytes, bool is_big_endian) {
  const auto unit = [&](std::size_t at) -> char32_t {
    const char32_t first = static_cast<unsigned char>(bytes[at]);
    const char32_t second = static_cast<unsigned char>(bytes[at + 1]);
    return is_big_endian ? (first << 8U) | second : (second << 8U) | first;
  };
  const auto is_surrogate = [](char32_t code, char32_t kind) { return (code & 0xFC00U) == kind; };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if (is_surrogate(code, 0xD800) && at + 3 < bytes.size() && is_surrogate(unit(at + 2), 0xDC00)) {
      at += 2;
      code = 0x10000 + ((code & 0x3FFU) << 10U) + (unit(at) & 0x3FFU);
    }
    append_utf8(text, code);
  }
  return text;
}

/// Of the UTF-8 character that the text starts with; 0 if it is not one.
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t at) -> char32_t { return static_cast<unsigned char>(text[at]); };
  const std::size_t size = std::countl_one(static_cast<unsigned char>(text[0]));
  if (size == 0) return 1;
  if (size == 1 || size > 4 || size > text.size()) return 0;
  char32_t code = byte(0) & (0x7FU >> size);
  for (std::size_t at = 1; at < size; ++at) {
    if ((byte(at) & 0xC0U) != 0x80) return 0;
    code = (code << 6U) | (byte(at) & 0x3FU);
  }
  const char32_t least = size == 2 ? 0x80 : size == 3 ? 0x800 : 0x10000;
  return code >= least && code <= 0x10FFFF && (code & ~0x7FFU) != 0xD800 ? size : 0;
}

std::string to_utf8(std::string bytes) {
  // Without a mark, UTF-16 still shows in the zero half of its first character.
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0)) {
    bytes = from_utf16(bytes, false);
  } else if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0)) {
    bytes = from_utf16(bytes, true);
  }
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  if (std::ranges::all_of(bytes, [](unsigned char byte) { return byte < 0x80; })) return bytes;
  std::string text;
  for (std::string_view rest = bytes; !rest.empty();) {
    const std::size_t size = character_length(rest);
    if (size == 0) append_utf8(text, static_cast<unsigned char>(rest[0]));
    text += rest.substr(0, size);
    rest.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return text;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  const bool has_newlines = text.find('\n') != std::string::npos;
  for (const char character : std::string_view(text).substr(kept)) {
    if (character != '\r' || !has_newlines) text[kept++] = character == '\r' ? '\n' : character;
  }
  text.resize(kept);
}

}  // namespace

std::string read_text(const std::filesystem::path& file) {
  std::string text = to_utf8(read_bytes(file));
  if (text.find('\0') != std::string::npos) fail(file, not_text);
  unify_line_ends(text);
  return text;
}

}  // namespace l1qp
