#include <fmt/core.h>

#include "formats/name_table.hpp"
#include "specfile/dialects.hpp"
#include "support/text.hpp"

namespace l1qp::specfile {
namespace {

enum Manual { qpopt = 1, e04nqf = 2, both = 3 };

/// A manual's words for a keyword. Unless it is given here, the keyword is those same words.
struct Phrase {
  Manual manual;
  std::string_view words;
  std::string_view keyword{};
  std::string_view value{};  ///< For a phrase that takes none.
};

constexpr auto phrases = std::to_array<Phrase>({
    {both, "check frequency"},
    {both, "crash tolerance"},
    {both, "expand frequency"},
    {both, "feasibility tolerance"},
    {both, "optimality tolerance"},
    {both, "infinite bound size"},
    {both, "print level"},
    {both, "print file"},
    {both, "summary file"},
    {both, "defaults", "defaults", "T"},
    {both, "list", "list", "T"},
    {both, "nolist", "list", "F"},
    {both, "cold start", "start", "cold"},
    {both, "warm start", "start", "given"},
    {qpopt, "feasibility phase iteration limit"},
    {qpopt, "feasibility phase iterations", "feasibility-phase-iteration-limit"},
    {qpopt, "optimality phase iteration limit"},
    {qpopt, "optimality phase iterations", "optimality-phase-iteration-limit"},
    {qpopt, "iteration limit", "optimality-phase-iteration-limit"},
    {qpopt, "iters", "optimality-phase-iteration-limit"},
    {qpopt, "itns", "optimality-phase-iteration-limit"},
    {qpopt, "hessian rows"},
    {qpopt, "infinite step size"},
    {qpopt, "maximum degrees of freedom"},
    {qpopt, "min sum"},
    {qpopt, "minimum sum of infeasibilities", "min-sum"},
    {qpopt, "problem type"},
    {qpopt, "rank tolerance"},
    {qpopt, "linear program", "problem-type", "LP"},
    {qpopt, "quadratic program", "problem-type", "QP2"},
    {e04nqf, "crash option"},
    {e04nqf, "elastic mode"},
    {e04nqf, "elastic objective"},
    {e04nqf, "elastic weight"},
    {e04nqf, "factorization frequency"},
    {e04nqf, "feasible point", "problem-type", "FP"},
    {e04nqf, "minimize", "sense", "minimize"},
    {e04nqf, "maximize", "sense", "maximize"},
    {e04nqf, "iterations limit"},
    {e04nqf, "lu density tolerance"},
    {e04nqf, "lu singularity tolerance"},
    {e04nqf, "lu factor tolerance"},
    {e04nqf, "lu update tolerance"},
    {e04nqf, "lu partial pivoting", "lu-pivoting", "partial"},
    {e04nqf, "lu rook pivoting", "lu-pivoting", "rook"},
    {e04nqf, "lu complete pivoting", "lu-pivoting", "complete"},
    {e04nqf, "partial price"},
    {e04nqf, "pivot tolerance"},
    {e04nqf, "qpsolver cholesky", "qp-solver", "Cholesky"},
    {e04nqf, "qpsolver qn", "qp-solver", "QN"},
    {e04nqf, "qpsolver cg", "qp-solver", "CG"},
    {e04nqf, "reduced hessian dimension"},
    {e04nqf, "superbasics limit"},
    {e04nqf, "unbounded step size"},
    {e04nqf, "scale option"},
    {e04nqf, "scale tolerance"},
    {e04nqf, "scale print", "scale-print", "T"},
    {e04nqf, "print frequency"},
    {e04nqf, "summary frequency"},
    {e04nqf, "solution yes", "solution", "T"},
    {e04nqf, "solution no", "solution", "F"},
    {e04nqf, "solution file"},
    {e04nqf, "suppress parameters", "list", "F"},
    {e04nqf, "system information"},
    {e04nqf, "timing level"},
    {e04nqf, "old basis file"},
    {e04nqf, "new basis file"},
    {e04nqf, "backup basis file"},
    {e04nqf, "save frequency"},
    {e04nqf, "insert file"},
    {e04nqf, "punch file"},
    {e04nqf, "load file"},
    {e04nqf, "dump file"},
});

struct Match {
  const Phrase* phrase;
  std::string_view value;
  std::pair<int, int> rank;  // words given, and minus the words left out
};

/// The whole phrase, with blanks anywhere or nowhere.
std::optional<std::string_view> after_letters(std::string_view line, std::string_view words) {
  for (const char letter : words) {
    if (letter == ' ') continue;
    line = trim(line);
    if (line.empty() || lower_case(line.front()) != letter) return std::nullopt;
    line.remove_prefix(1);
  }
  if (!line.empty() && !is_blank(line.front()) && line.front() != '=') return std::nullopt;
  line = trim(line);
  return line.starts_with('=') ? trim(line.substr(1)) : line;
}

/// Each word may be cut short, and the last ones left out.
std::optional<Match> match(std::string_view line, const Phrase& phrase) {
  const auto count = static_cast<int>(std::ranges::count(phrase.words, ' ')) + 1;
  Match found{&phrase, line, {0, -count}};
  if (const std::optional<std::string_view> rest = after_letters(line, phrase.words))
    found = {&phrase, *rest, {count, 1}};
  for (std::string_view words = phrase.words; found.rank.second < 0;) {
    std::string_view rest = found.value;
    const std::string given = to_upper(take_word(rest));
    if (given.empty() || !to_upper(take_word(words)).starts_with(given)) break;
    found = {&phrase, rest, {found.rank.first + 1, found.rank.second + 1}};
  }
  const bool takes_word = phrase.words == "problem type" || phrase.words == "min sum" || phrase.keyword == "min-sum";
  const bool is_cut = found.rank.second < 0;
  if (found.rank.first == 0 || (!phrase.value.empty() && !found.value.empty())) return std::nullopt;
  if (is_cut && phrase.value.empty() && !takes_word && !parse_fortran_number(found.value)) return std::nullopt;
  return found;
}

/// The best, and any that are as good and mean something else.
std::vector<Match> best_matches(std::string_view line, Manual manual) {
  std::vector<Match> best;
  for (const Phrase& phrase : phrases) {
    const std::optional<Match> found = (phrase.manual & manual) != 0 ? match(line, phrase) : std::nullopt;
    if (!found || (!best.empty() && found->rank < best.front().rank)) continue;
    if (!best.empty() && found->rank > best.front().rank) best.clear();
    const bool is_synonym =
        !best.empty() && !phrase.keyword.empty() && phrase.value.empty() &&
        (phrase.keyword == best.front().phrase->keyword || phrase.keyword == normalized(best.front().phrase->words));
    if (!is_synonym) best.push_back(*found);
  }
  return best;
}

/// Without its comment, and without a note in parentheses.
std::string command(std::string_view line) {
  std::string text(line.substr(0, line.find('*')));
  const std::size_t opening = text.find(" (");
  if (const std::size_t closing = text.find(')', opening); closing != std::string::npos)
    text.replace(opening, closing + 1 - opening, " ");
  return std::string(trim(text));
}

/// A line that is there in full counts for more than one that may be an abbreviation.
int fit(const BlockText& block, Manual manual) {
  int points = 0;
  for (const std::string_view line : block.lines) {
    const std::string text = command(line);
    const std::vector<Match> found = best_matches(text, manual);
    points += found.empty() ? 0 : found.front().rank.second > 0 ? 3 : 2;
  }
  return points;
}

void warn_of_unknown(std::string_view line, const std::string& place, const Editor& editor) {
  NameTable names;
  for (const Phrase& phrase : phrases) names.insert(phrase.words);
  const std::string_view words = trim(line.substr(0, line.find_first_of("=0123456789")));
  editor.warn(fmt::format("{}\"{:.100}\" is not an option; the nearest is \"{}\"", place, line, names.nearest(words)));
}

/// The manuals take a number that is out of range to mean the default, or for a frequency, never.
void apply_match(const Match& found, const std::string& place, Editor& editor) {
  const Phrase& phrase = *found.phrase;
  if (phrase.keyword == "defaults") return editor.restore_defaults();
  const Keyword& keyword = *editor.find(phrase.keyword.empty() ? phrase.words : phrase.keyword);
  const std::string_view value = phrase.value.empty() ? found.value : phrase.value;
  const std::optional<double> number = parse_fortran_number(value);
  const bool has_default = (number <= 0 || (number > 1 && keyword.name == "crash-tolerance")) && number &&
                           !keyword.name.starts_with("elastic") && !keyword.name.ends_with("option");
  if (!has_default) return editor.set(keyword, phrase.words, value, place);
  if (keyword.value.set(value)) return;
  const bool means_never = keyword.name.ends_with("frequency") && keyword.name != "factorization-frequency" &&
                           keyword.name != "save-frequency";
  const std::string instead = means_never ? "inf" : editor.default_of(keyword);
  editor.set(keyword, phrase.words, instead, place);
  editor.warn(fmt::format("{}{} {} is out of range, so it is taken as {}", place, phrase.words, value, instead));
}

}  // namespace

bool read_phrase_block(const BlockText& block, Editor& editor) {
  const int as_qpopt = fit(block, qpopt);
  const int as_e04nqf = fit(block, e04nqf);
  const auto commands =
      std::ranges::count_if(block.lines, [](std::string_view line) { return !command(line).empty(); });
  const bool is_ours = block.name.empty() || block.name == "QPOPT" || block.name == "E04NQF";
  if (!is_ours && std::max(as_qpopt, as_e04nqf) <= commands) return false;

  // A file that fits both manuals, with nothing else to go by, gets the method that takes a problem of any size.
  const Method before = editor.options().method;
  const bool is_named = block.name == "QPOPT" || block.name == "E04NQF";
  const bool tie_is_sparse = is_named ? block.name == "E04NQF" : before != Method::two_phase_dense;
  const Manual manual = as_e04nqf > as_qpopt || (as_e04nqf == as_qpopt && tie_is_sparse) ? e04nqf : qpopt;
  editor.set_if_known("method", manual == qpopt ? "two-phase-dense" : "two-phase-sparse", "");
  if (as_e04nqf == as_qpopt && !is_named && before == Method::penalty)
    editor.set_if_known("dense-if-nonconvex", "T", "");

  for (std::size_t k = 0; k < block.lines.size(); ++k) {
    const std::string line = command(block.lines[k]);
    if (line.empty()) continue;
    std::vector<Match> found = best_matches(line, manual);
    if (found.empty()) found = best_matches(line, both);
    if (found.size() > 1) {
      throw InputError(fmt::format("{}\"{:.100}\" could mean \"{}\" or \"{}\"", block.place(k), line,
                                   found[0].phrase->words, found[1].phrase->words));
    }
    if (found.empty()) {
      warn_of_unknown(line, block.place(k), editor);
    } else {
      apply_match(found.front(), block.place(k), editor);
    }
  }
  return true;
}

}  // namespace l1qp::specfile
