#pragma once

#include "report/phrases.hpp"

namespace l1qp {

Table repair_table(const std::vector<BoundChange>& repair, const Problem& problem, const Inequalities& inequalities,
                   int most_rows);

/// A line for each, with its price.
Table alternatives_table(const std::vector<Alternative>& alternatives, const Problem& problem,
                         const Inequalities& inequalities);

Table changes_table(std::string title, std::string note, const std::vector<BoundChange>& repair, const Problem& problem,
                    const Inequalities& inequalities, int most_rows);

}  // namespace l1qp
