#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace l1qp {

inline bool is_blank(char character) { return character == ' ' || character == '\t'; }

inline bool is_digit(char character) { return character >= '0' && character <= '9'; }

inline std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

// These three know only ASCII. The C library's follow the locale, and in Turkish the capital of i is not I.
inline char upper_case(char letter) {
  return letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
}
inline char lower_case(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}
inline bool is_letter(char character) { return upper_case(character) != lower_case(character); }

inline std::string to_upper(std::string_view text) {
  std::string upper(text);
  for (char& letter : upper) letter = upper_case(letter);
  return upper;
}

/// Whether a byte of UTF-8 is not the first of its character.
inline bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80; }

/// With a question mark for each control character but those kept, since a terminal would obey it.
inline std::string printable(std::string_view text, std::string_view kept = "") {
  std::string safe;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    const bool is_two_bytes =
        byte == 0xC2 && at + 1 < text.size() && (static_cast<unsigned char>(text[at + 1]) & 0xE0U) == 0x80;
    const bool is_control = (byte < ' ' || byte == 0x7F) && kept.find(text[at]) == std::string_view::npos;
    safe += is_control || is_two_bytes ? '?' : text[at];
    at += is_two_bytes ? 1 : 0;
  }
  return safe;
}
inline std::string printable_lines(std::string_view text) { return printable(text, "\n\t"); }

inline void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string changed;
  std::size_t done = 0;
  for (std::size_t at = 0; (at = text.find(from, done)) != std::string::npos; done = at + from.size())
    changed.append(text, done, at - done).append(to);
  if (done > 0) text = changed.append(text, done);
}

/// Takes the first line off `text`, and returns it without its end.
inline std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

/// Takes the first word off trimmed text, and with it the blanks or the equals sign that follow.
inline std::string_view take_word(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find_first_of(" \t=", 1));
  text = trim(text.substr(word.size()));
  if (text.starts_with('=')) text = trim(text.substr(1));
  return word;
}

/// In lower case, with one hyphen between each two words, whether blanks, hyphens or underscores parted them.
inline std::string normalized(std::string_view name) {
  std::string words;
  for (const char letter : name) {
    if (!is_blank(letter) && letter != '-' && letter != '_') {
      words += lower_case(letter);
    } else if (!words.empty() && words.back() != '-') {
      words += '-';
    }
  }
  if (words.ends_with('-')) words.pop_back();
  return words;
}

}  // namespace l1qp
