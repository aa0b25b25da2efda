#include "formats/formats.hpp"

#include "support/text.hpp"

namespace l1qp {

std::optional<Sense> parse_sense(std::string_view word) {
  const std::string upper = to_upper(word);
  if (upper == "MIN" || upper == "MINIMIZE" || upper == "MINIMISE") return Sense::minimize;
  if (upper == "MAX" || upper == "MAXIMIZE" || upper == "MAXIMISE") return Sense::maximize;
  return std::nullopt;
}

std::vector<Triplet> entries_of(const SparseMatrix& matrix) {
  std::vector<Triplet> entries;
  entries.reserve(matrix.nonZeros());
  for (int j = 0; j < matrix.outerSize(); ++j) {
    for (Entry entry(matrix, j); entry; ++entry) entries.emplace_back(entry.index(), j, entry.value());
  }
  return entries;
}

std::vector<Triplet> lower_triangle(const SparseMatrix& matrix) {
  std::vector<Triplet> entries = entries_of(matrix);
  std::erase_if(entries, [](const Triplet& entry) { return entry.row() < entry.col(); });
  return entries;
}

}  // namespace l1qp
