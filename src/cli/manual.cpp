#include "cli/manual.hpp"

#include <fmt/core.h>

namespace l1qp::cli {
namespace {

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char character : text) escaped += character == '-' ? std::string("\\-") : std::string(1, character);
  return escaped;
}

std::string roff_flag(const Flag& flag) {
  const std::string_view name = flag.name;
  const std::size_t comma = name.find(',');
  const std::string letter = comma == std::string_view::npos ? "" : fmt::format("-{}, ", name.substr(comma + 1));
  return fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(fmt::format("{}--{}", letter, name.substr(0, comma))),
                     flag.value == nullptr ? "" : flag.value, roff(flag.help));
}

constexpr std::string_view manual_opening = R"(.SH NAME
l1qp \- solve quadratic programs, feasible or not
.SH SYNOPSIS
.B l1qp
.I COMMAND
.RI [ FILE ...]
.RI [ flags ]
.SH DESCRIPTION
l1qp minimises x'Hx/2 + g'x + f subject to cl <= Ax <= cu and xl <= x <= xu, and checks each answer on the data given.
If no point is feasible it gives the one that violates least, with a proof.
A problem is an MPS, QPS, LP, QPLIB or JSON file, plain or compressed.
A file named \- is standard input or output.
.SH COMMANDS
)";

constexpr std::string_view manual_closing = R"(.SH EXIT STATUS
.TP
0
solved
.TP
1
a numerical or other failure
.TP
2
bad usage or input, or a problem that the method cannot take
.TP
3
infeasible
.TP
4
unbounded
.TP
5
stopped by a limit or an interrupt
.SH SEE ALSO
.B l1qp options \-\-reference
lists every option. The guides are installed in share/doc/l1qp.
)";

}  // namespace

std::string manual_page(std::span<const Command> listed) {
  std::string page = fmt::format(".TH L1QP 1 \"\" \"l1qp {}\"\n{}", version(), manual_opening);
  for (const Command& command : listed) {
    page += fmt::format(".SS \"l1qp {} {}\"\n{}\n", command.name, command.operands, roff(command.purpose));
    for (const Flag& flag : command.flags()) page += roff_flag(flag);
  }
  return page.append(manual_closing);
}

}  // namespace l1qp::cli
