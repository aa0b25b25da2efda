#include "formats/mps/mps_records.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "support/text.hpp"

namespace l1qp {
namespace {

struct Keyword {
  std::string_view word;
  MpsSection section;
  bool takes_argument = false;
};

constexpr auto keywords = std::to_array<Keyword>({{"NAME", MpsSection::name, true},
                                                  {"OBJSENSE", MpsSection::sense, true},
                                                  {"OBJSENS", MpsSection::sense, true},
                                                  {"OBJ_SENSE", MpsSection::sense, true},
                                                  {"OBJNAME", MpsSection::objective_name, true},
                                                  {"ROWS", MpsSection::rows},
                                                  {"LAZYCONS", MpsSection::rows},
                                                  {"COLUMNS", MpsSection::columns},
                                                  {"RHS", MpsSection::rhs},
                                                  {"RANGES", MpsSection::ranges},
                                                  {"BOUNDS", MpsSection::bounds},
                                                  {"QUADOBJ", MpsSection::triangle},
                                                  {"QSECTION", MpsSection::triangle, true},
                                                  {"QMATRIX", MpsSection::matrix},
                                                  {"ENDATA", MpsSection::end}});

constexpr auto refused =
    std::to_array<std::pair<std::string_view, std::string_view>>({{"QCMATRIX", "quadratic constraints"},
                                                                  {"CSECTION", "cones"},
                                                                  {"SOS", "special ordered sets"},
                                                                  {"SETS", "special ordered sets"},
                                                                  {"INDICATORS", "indicator constraints"},
                                                                  {"GENCONS", "general constraints"},
                                                                  {"PWLOBJ", "piecewise linear objectives"},
                                                                  {"USERCUTS", "user cuts"}});

void split(std::string_view text, std::vector<std::string_view>& words) {
  words.clear();
  const char* const last = text.data() + text.size();
  for (const char* at = text.data(); (at = std::find_if_not(at, last, is_blank)) != last;) {
    const char* const end = std::find_if(at, last, is_blank);
    words.emplace_back(at, end);
    at = end;
  }
}

}  // namespace

bool MpsRecords::next() {
  while (!rest_.empty()) {
    const std::string_view text = take_line(rest_);
    ++line_;
    split(text, fields_);
    if (section_ == MpsSection::none && text.starts_with("*SENSE:")) commented_sense_ = trim(text.substr(7));
    if (fields_.empty() || text[0] == '*' || fields_[0] == "*") continue;
    is_header_ = (!is_blank(text[0]) || fields_.size() == 1 || section_ == MpsSection::none) && read_header(text);
    if (!is_header_ && refused_) refuse_feature(refused_->first, refused_->second);
    if (!is_header_ && layout_ == MpsLayout::fixed && section_ >= MpsSection::rows) cut_at_columns(text);
    return true;
  }
  return false;
}

/// Some programs start a record in the first column, so a line there is a header only if it reads as one.
bool MpsRecords::read_header(std::string_view text) {
  const std::string word = to_upper(fields_[0]);
  const auto keyword = std::ranges::find(keywords, word, &Keyword::word);
  const bool may_be_record = section_ >= MpsSection::rows && fields_.size() > 2;
  if (keyword != keywords.end() && !may_be_record && (keyword->takes_argument || fields_.size() == 1)) {
    const std::string_view argument = trim(trim(text).substr(word.size()));
    section_ = keyword->section;
    refused_.reset();
    fields_.assign(argument.empty() ? 0 : 1, argument);
    return true;
  }
  for (const auto& [name, meaning] : refused) {
    if (word != name || may_be_record) continue;
    // Some programs write the header even if they have nothing to put under it.
    refused_ = {line_, fmt::format("{} ({})", meaning, name)};
    fields_.clear();
    return true;
  }
  if (section_ == MpsSection::end || refused_) return false;
  if (section_ == MpsSection::none) {
    throw ParseError(line_, fmt::format("this is no MPS, LP, QPLIB or JSON problem: an MPS file starts with NAME or "
                                        "ROWS, and an LP file with Minimize or Maximize, not with \"{:.40}\"",
                                        fields_[0]));
  }
  if (fields_.size() == 1 && !is_blank(text[0]) && section_ >= MpsSection::rows) {
    throw ParseError(line_, fmt::format("\"{:.40}\" is not a section of an MPS file", fields_[0]));
  }
  return false;
}

void MpsRecords::cut_at_columns(std::string_view text) {
  // The first column of each field, from zero, and the one after its last.
  constexpr auto columns = std::to_array<std::pair<std::size_t, std::size_t>>(
      {{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {72, 72}});
  const auto slice = [&](std::size_t first, std::size_t end) {
    return first < text.size() ? trim(text.substr(first, end - first)) : std::string_view();
  };
  fields_.clear();
  std::size_t gap = 0;
  for (const auto& [first, end] : columns) {
    if (!slice(gap, first).empty()) throw ParseError(line_, "the fields are not in the columns of the fixed format");
    std::string_view field = slice(first, end);
    if (field.starts_with('$') && (first == columns[2].first || first == columns[4].first)) return;
    if (section_ == MpsSection::columns && first == columns[1].first)
      field = last_variable_ = field.empty() ? last_variable_ : field;
    if (!field.empty()) fields_.push_back(field);
    gap = end;
  }
}

}  // namespace l1qp
