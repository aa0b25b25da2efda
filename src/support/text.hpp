#pragma once

#include <cctype>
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

inline std::string to_upper(std::string_view text) {
  std::string upper(text);
  for (char& letter : upper) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  return upper;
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
      words += static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    } else if (!words.empty() && words.back() != '-') {
      words += '-';
    }
  }
  if (words.ends_with('-')) words.pop_back();
  return words;
}

}  // namespace l1qp
