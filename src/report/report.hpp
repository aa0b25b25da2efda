#pragma once

#include <string>
#include <vector>

#include <l1qp/analysis.hpp>
#include <l1qp/compare.hpp>
#include <l1qp/sensitivity.hpp>

#include "report/diagram.hpp"

namespace l1qp {

/// What l1qp has to tell a person, apart from how it is laid out: the terminal and the report both show these.
struct Table {
  struct Column {
    std::string title;
    bool is_numeric = false;
  };

  std::string title;
  std::string note;  ///< Sentences between the title and the rows.
  std::vector<Column> columns;
  std::vector<std::vector<std::string>> rows;
  int omitted = 0;  ///< Further rows that would have been too many.
  std::string footnote{};
  bool is_unabridged = false;        ///< In a terminal its lines may be of any length.
  bool is_folded = false;            ///< On a page it is a detail, which comes last and opens on a click.
  std::vector<std::string> hints{};  ///< Lines that come before the note.
  bool is_filtered = false;          ///< On a page it has a box to search its rows.
};

struct Report {
  Status status;
  std::string message;
  std::string problem;
  std::vector<std::pair<std::string, std::string>> figures;
  std::vector<Table> tables;
  std::vector<std::pair<std::string, std::string>> counters{};  ///< About the solver's work. They come last.
  std::string source{};                                         ///< The files, and what was done to them.
  Diagram diagram{};
  std::vector<IndexMap> maps{};
};

struct Detail {
  static constexpr int everything = std::numeric_limits<int>::max();

  int rows;               ///< The most in a table.
  bool has_work = false;  ///< The counts, and the times by phase.
  bool is_page = false;   ///< It has room for maps, and for a whole repair.
};

Report report_on(const Result& result, const Problem& problem, Detail detail);
Report report_on(const Explanation& explanation, const Problem& problem, Detail detail);
/// A conflict's heading, suspects and finding, without its members.
Table news_of(const Conflict& conflict, const Problem& problem);
Report report_on(const Path& path, const Problem& problem, Detail detail);
Report report_on(const LimitPath& path, const Problem& problem, Detail detail);
Report report_on(const Ranging& ranging, const Problem& problem, Detail detail);

/// For one problem its table, and for several their summary, after their own tables if `lists_each`. Problems on which
/// the claims disagree always have theirs.
std::vector<Table> comparison_tables(const std::vector<Comparison>& comparisons, bool lists_each);
/// The contender, with its start if it is one of the usual ones.
std::string label_of(const Comparison::Run& run);

/// The residuals that matter for a result with this status.
std::string residuals_text(Status status, const Residuals& residuals);

}  // namespace l1qp
