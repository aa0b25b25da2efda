#pragma once

#include <string>
#include <vector>

namespace l1qp::cli {

struct Flag {
  const char* name;   ///< "long" or "long,s"
  const char* value;  ///< What the help calls its value; null for a switch.
  const char* help;
};

/// A flag's long name with its value, or an operand with an empty name.
struct Word {
  std::string flag;
  std::string value;
};

/// In the order given. Throws std::invalid_argument, which names the word at fault.
std::vector<Word> parse_words(const std::vector<Flag>& flags, const std::vector<std::string>& words);

}  // namespace l1qp::cli
