#include <array>

#include <fmt/core.h>

#include <l1qp/io.hpp>

#include "formats/compression.hpp"
#include "formats/formats.hpp"
#include "formats/output_file.hpp"
#include "formats/text_file.hpp"
#include "model/model.hpp"
#include "model/validate.hpp"
#include "support/text.hpp"

namespace l1qp {
namespace {

struct Codec {
  Problem (*read)(std::string_view, Warnings&);
  std::string (*text)(const Problem&, Warnings&);
};

const Codec& codec(Format format) {
  static constexpr auto codecs = std::to_array<Codec>(
      {{read_mps, mps_text}, {read_lp, lp_text}, {read_qplib, qplib_text}, {read_json_problem, json_problem_text}});
  return codecs.at(static_cast<std::size_t>(format));
}

Format recognise(std::string_view text) {
  const std::string_view start = text.substr(std::min(text.find_first_not_of(" \t\n"), text.size()));
  if (start.starts_with('{') || start.starts_with("//")) return Format::json;
  if (looks_like_qplib(text)) return Format::qplib;
  return looks_like_lp(text) ? Format::lp : Format::mps;
}

std::string placed(const std::filesystem::path& file, int line, std::string_view text) {
  return line > 0 ? fmt::format("{}:{}: {}", shown(file), line, text) : fmt::format("{}: {}", shown(file), text);
}

bool has_weights(const Problem& problem) {
  const auto differ = [](const Weights& weights) {
    return (weights.lower.array() != 1).any() || (weights.upper.array() != 1).any();
  };
  return differ(problem.row_weights) || differ(problem.bound_weights) || has_priorities(problem) ||
         has_square_weights(problem);
}

}  // namespace

std::optional<Format> format_of_name(const std::filesystem::path& file) {
  const std::string ending =
      to_upper((compression_of_name(file) != Compression::none ? file.stem() : file).extension().string());
  if (ending == ".MPS" || ending == ".QPS") return Format::mps;
  if (ending == ".LP") return Format::lp;
  if (ending == ".QPLIB") return Format::qplib;
  if (ending == ".JSON") return Format::json;
  return std::nullopt;
}

Problem read(const std::filesystem::path& file, const ReadOptions& options) {
  const std::string text = read_text(file);
  Warnings warnings(options.relax_integers, options.qplib_triangle);
  Problem problem;
  try {
    problem = codec(recognise(text)).read(text, warnings);
  } catch (const ParseError& error) {
    throw InputError(placed(file, error.line, error.what()));
  }
  for (const auto& [line, warning] : warnings.list()) {
    if (options.on_warning) options.on_warning(placed(file, line, warning));
  }
  problem.source.file = shown(file);
  return problem;
}

bool holds_problem(const std::filesystem::path& file) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(file, ignored)) return false;
  try {
    read(file, {.relax_integers = true, .on_warning = nullptr});
    return true;
  } catch (const InputError&) {
    return false;
  }
}

void write(const Problem& problem, const std::filesystem::path& file, const WarningHandler& on_warning) {
  write(problem, file, format_of_name(file).value_or(Format::mps), on_warning);
}

void write(const Problem& problem, const std::filesystem::path& file, Format format, const WarningHandler& on_warning) {
  validate(problem, CrossedBounds::conflict);
  if (problem.H_product) throw InputError("a file needs the entries of H, but this problem has only its products");
  const OutputFile output(file);
  Warnings warnings;
  if (format != Format::json && has_weights(problem))
    warnings.warn("weights", 0,
                  "the weights and priorities are left out, since only the JSON format has a place for them");
  const std::string text = codec(format).text(problem, warnings);
  for (const Warnings::Warning& warning : warnings.list()) {
    if (on_warning) on_warning(fmt::format("{}: {}", file.string(), warning.text));
  }
  output.write(text);
}

}  // namespace l1qp
