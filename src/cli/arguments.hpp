#pragma once

#include <optional>
#include <string>
#include <vector>

#include <l1qp/io.hpp>

#include "model/names.hpp"

namespace l1qp::cli {

struct Flag {
  const char* name;   ///< "long" or "long,s"
  const char* value;  ///< What the help calls its value; null for a switch.
  const char* help;
};

/// `own`, followed by the flags that every command which reads a problem takes.
std::vector<Flag> with_problem_flags(std::vector<Flag> own);

/// The words of one command. Every fault is an InputError. Of a repeated flag the last counts.
class Arguments {
 public:
  /// `operands` names them, with a blank between each two.
  Arguments(std::string_view command, std::string_view operands, const std::vector<Flag>& flags,
            const std::vector<std::string>& words);

  /// The text for --help, if that was asked for.
  [[nodiscard]] const std::optional<std::string>& help() const { return help_; }
  [[nodiscard]] const std::string& operand(int index) const { return operands_.at(index); }

  [[nodiscard]] int count(std::string_view flag) const;
  [[nodiscard]] std::optional<std::string> text(std::string_view flag) const;
  [[nodiscard]] std::optional<Real> number(std::string_view flag) const;
  [[nodiscard]] std::optional<std::int64_t> whole_number(std::string_view flag) const;
  [[nodiscard]] std::optional<int> integer(std::string_view flag) const;

  template <class Enum>
  [[nodiscard]] Enum choice(std::string_view flag, Enum otherwise) const {
    const std::optional<std::string> name = text(flag);
    return name ? parse_name<Enum>(*name, "--" + std::string(flag)) : otherwise;
  }

  /// To standard error, unless -q was given.
  [[nodiscard]] WarningHandler warning_handler() const;
  /// Reads the file that the first operand names, and gives it its weights.
  [[nodiscard]] Problem read_problem() const;

 private:
  std::vector<std::string> operands_;
  std::vector<std::pair<std::string, std::string>> given_;
  std::optional<std::string> help_;
};

}  // namespace l1qp::cli
