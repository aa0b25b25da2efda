#pragma once

#include <vector>

#include "specfile/editor.hpp"

namespace l1qp::specfile {

/// The lines between a BEGIN and its END, as they were written.
struct BlockText {
  std::string name;  ///< The word after BEGIN, in upper case.
  std::string file;
  int first_line = 0;  ///< The number of lines[0].
  std::vector<std::string_view> lines;

  /// What starts a message about lines[index].
  [[nodiscard]] std::string place(std::size_t index) const {
    return file + ':' + std::to_string(first_line + index) + ": ";
  }
};

/// `keyword value`, with comments after ! or *.
void read_galahad_block(const BlockText& block, Editor& editor);

/// The block of GALAHAD's driver program, of which only the penalties matter to a solve.
void read_runqpa_block(const BlockText& block, Editor& editor);

/// `name = value`, with comments as in C.
void read_e04mfc_block(const BlockText& block, Editor& editor);

/// The phrases of QPOPT or of e04nqf, whichever fit more of its lines, with comments after *. Returns false, and reads
/// nothing, if the block has a name and looks like another package's.
bool read_phrase_block(const BlockText& block, Editor& editor);

}  // namespace l1qp::specfile
