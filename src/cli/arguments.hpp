#pragma once

#include <optional>
#include <string>
#include <vector>

#include <l1qp/io.hpp>

#include "cli/command_line.hpp"

namespace l1qp::cli {

/// `own`, followed by the flags that every command which reads a problem takes.
std::vector<Flag> with_problem_flags(std::vector<Flag> own);

/// The words of one command. Every fault is an InputError. Of a repeated flag the last counts.
class Arguments {
 public:
  /// `operands` names them, with a blank between each two. One that ends in "..." may be repeated.
  Arguments(std::string_view command, std::string_view operands, const std::vector<Flag>& flags,
            const std::vector<std::string>& words);

  /// The text for --help, if that was asked for.
  [[nodiscard]] const std::optional<std::string>& help() const { return help_; }
  [[nodiscard]] const std::string& operand(int index) const { return operands_.at(index); }

  /// The operands, with each folder replaced by the problem files in it.
  [[nodiscard]] std::vector<std::string> files() const;
  /// Each flag and its value, in order.
  [[nodiscard]] const std::vector<std::pair<std::string, std::string>>& given() const { return given_; }

  [[nodiscard]] int count(std::string_view flag) const;
  [[nodiscard]] std::optional<std::string> text(std::string_view flag) const;
  [[nodiscard]] std::vector<std::string> texts(std::string_view flag) const;
  [[nodiscard]] std::optional<Real> number(std::string_view flag) const;
  [[nodiscard]] std::optional<int> integer(std::string_view flag) const;

  /// To standard error, unless -q was given.
  [[nodiscard]] WarningHandler warning_handler() const;
  /// Reads a problem, and gives it its weights.
  [[nodiscard]] Problem read_problem(const std::string& file) const;

 private:
  std::vector<std::string> operands_;
  std::vector<std::pair<std::string, std::string>> given_;
  std::optional<std::string> help_;
};

}  // namespace l1qp::cli
