#include <fstream>
#include <numeric>
#include <utility>

#include <fmt/core.h>

#include <l1qp/solver.hpp>
#include <l1qp/specfile.hpp>

#include "formats/basis/basis_files.hpp"
#include "formats/output_file.hpp"
#include "model/option_use.hpp"

namespace l1qp {
namespace {

using Sink = std::function<void(std::string_view)>;

std::optional<OutputFile> output(const std::string& name) {
  return name.empty() ? std::nullopt : std::optional(OutputFile(name));
}

/// A log is written as it comes, so that it can be watched. The name `-` means wherever the log would go without a
/// file.
Sink log_sink(const std::string& name, bool appends, const Sink& usual) {
  if (name == "-")
    return usual ? usual : [](std::string_view line) { std::fwrite(line.data(), 1, line.size(), stderr); };
  const auto stream = std::make_shared<std::ofstream>(name, appends ? std::ios::app : std::ios::out);
  if (!*stream) throw InputError(cannot_write(name, errno));
  return [stream, name](std::string_view line) {
    if (!(*stream << line << std::flush)) throw std::runtime_error(cannot_write(name, errno));
  };
}

void open_logs(const FileOptions& files, Options& options) {
  if (files.print.empty() && files.summary.empty()) return;
  const std::string listing = to_specfile(options, Options());
  PrintOptions& print = options.print;
  print.level = print.level.value_or(options.method == Method::two_phase_dense ? 10 : 1);
  if (print.level == 0) return;
  const Sink usual = std::exchange(print.write, nullptr);
  if (!files.summary.empty() && files.summary != files.print)
    print.write_summary = log_sink(files.summary, files.appends_logs, usual);
  if (files.print.empty()) return;
  print.write = log_sink(files.print, files.appends_logs, usual);
  print.has_long_lines = true;
  if (print.lists_options) print.write(listing + '\n');
}

std::optional<Result> first_basis(const FileOptions& files, const Problem& problem) {
  if (!files.old_basis.empty()) return read_basis(files.old_basis, problem, BasisFormat::map);
  if (!files.insert.empty()) return read_basis(files.insert, problem, BasisFormat::punch);
  if (!files.load.empty()) return read_basis(files.load, problem, BasisFormat::dump);
  return std::nullopt;
}

/// Adds the saving of basis maps to the user's callback, which keeps its own pace.
void save_on_the_way(const FileOptions& files, const Problem& problem, Options& options) {
  if (files.new_basis.empty() && files.backup_basis.empty()) return;
  const std::array outputs{output(files.new_basis), output(files.backup_basis)};
  const auto save = [outputs, &problem](const Iteration& iteration) {
    const Estimate estimate = iteration.estimate();
    Result result;
    static_cast<States&>(result) = estimate;
    result.x = estimate.x;
    result.objective = iteration.objective;
    result.iterations = iteration.iteration;
    result.violated_rows = iteration.violated;
    const std::string text = basis_map_in_progress(result, problem);
    for (const std::optional<OutputFile>& file : outputs) {
      if (file) file->write(text);
    }
  };
  options.on_progress = [save, frequency = files.save_frequency, given = options,
                         last = 0.0](const Iteration& iteration) mutable {
    if (iteration.phase != Progress::Phase::interior && iteration.iteration % frequency == 0) save(iteration);
    if (!given.on_progress || iteration.iteration % given.progress_stride != 0) return;
    if (iteration.seconds < last + given.progress_interval) return;
    last = iteration.seconds;
    given.on_progress(iteration);
  };
}

}  // namespace

Result solve_with_files(const Problem& problem, const Options& options, const Result* earlier) {
  const FileOptions& files = options.files;
  if (files == FileOptions() && earlier == nullptr) return solve(problem, options);
  const Problem as_posed = posed(problem, options);
  const std::optional<Result> basis = first_basis(files, as_posed);
  if (basis && earlier != nullptr)
    throw InputError("a warm start and a basis file both say where to begin; give one of them");
  const std::array outputs{output(files.new_basis), output(files.punch),
                           output(files.dump)};  // in the order of BasisFormat
  const std::optional<OutputFile> solution = output(files.solution);

  Options plain = without_posing(options);
  open_logs(files, plain);
  plain.files = {};
  save_on_the_way(files, as_posed, plain);
  if (!files.new_basis.empty() || !files.backup_basis.empty()) {
    plain.progress_stride =
        options.on_progress ? std::gcd(options.progress_stride, files.save_frequency) : files.save_frequency;
    plain.progress_interval = 0;
  }
  Solver solver(as_posed, plain);
  if (basis || earlier != nullptr) solver.warm_start(basis ? *basis : *earlier);
  Result result = solver.solve();
  result.consulted.set(place_of(options, &FileOptions::save_frequency),
                       !files.new_basis.empty() || !files.backup_basis.empty());

  if (solution) solution->write(to_solution_table(result, as_posed));
  for (std::size_t format = 0; format < outputs.size() && result.status != Status::unsupported; ++format) {
    if (outputs.at(format)) outputs.at(format)->write(to_basis(result, as_posed, static_cast<BasisFormat>(format)));
  }
  return result;
}

}  // namespace l1qp
