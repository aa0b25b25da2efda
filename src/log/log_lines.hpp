#pragma once

#include <string>

#include <l1qp/options.hpp>

namespace l1qp {

/// One iteration as a line of a table, and the line that heads it.
struct LogLine {
  std::string header;
  std::string text;
};

/// Whether all methods have this phase in common, and so its columns.
inline bool is_shared(Progress::Phase phase) {
  return phase == Progress::Phase::interior || phase == Progress::Phase::recovery;
}

/// `variables` numbers the rows after the bounds, as the two-phase manuals do.
LogLine log_line(Method method, const Progress& now, const Progress& before, int variables, bool is_long);

}  // namespace l1qp
