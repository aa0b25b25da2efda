#pragma once

#include "report/plot.hpp"
#include "report/report.hpp"

namespace l1qp {

/// The parts that the reports are made of. Each escapes the text that it is given.
std::string escaped(std::string_view text);
std::string table_html(const Table& table);
/// `body` is HTML already, and shows on a click. An empty one gives nothing.
std::string folded_html(std::string_view title, const std::string& body);
std::string diagram_html(const Diagram& diagram);
std::string plots_html(std::string_view title, std::string_view note, const std::vector<Plot>& plots);

/// A whole page. `kind` is the header's class: solved, proved or open. `body` is HTML already.
std::string page_html(std::string_view title, std::string_view message, std::string_view subject, std::string_view kind,
                      std::string_view body, std::string_view source = "");

}  // namespace l1qp
