// Many problems of one shape, read straight from arrays, for the layers of learned models.

#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/tuple.h>

#include "model/validate.hpp"
#include "python/bindings.hpp"
#include "support/parallel.hpp"

namespace l1qp::python {
namespace {

using IndexArray = nb::ndarray<const int, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
template <class Item>
using RowArray = nb::ndarray<Item, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
/// The different values of a part; which of them each sample has; and the rows and columns of a sparse matrix.
using BatchPart = std::tuple<RowArray<const Real>, IndexArray, std::optional<std::pair<IndexArray, IndexArray>>>;
using BatchParts = std::map<std::string, BatchPart>;

struct Samples {
  std::vector<Result> results;
};

Weights* weights_named(auto& of, std::string_view name) {
  return name == "row_weights"            ? &of.row_weights
         : name == "bound_weights"        ? &of.bound_weights
         : name == "row_square_weights"   ? &of.row_square_weights
         : name == "bound_square_weights" ? &of.bound_square_weights
                                          : nullptr;
}

/// A side of some weights is named as in "row_weights.lower".
Vector& vector_named(auto& of, std::string_view name) {
  if (Weights* const weights = weights_named(of, name.substr(0, name.find('.'))))
    return name.ends_with("lower") ? weights->lower : weights->upper;
  return name == "g" ? of.g : name == "cl" ? of.cl : name == "cu" ? of.cu : name == "xl" ? of.xl : of.xu;
}

/// One thread's problem. It reads only the parts in which the next sample differs from the last.
class SampleReader {
 public:
  SampleReader(const Problem& frame, const BatchParts& parts)
      : problem_(frame), parts_(parts), has_(parts.size(), -1) {}

  const Problem& read(int sample) {
    auto has = has_.begin();
    for (const auto& [name, part] : parts_) {
      const auto& [table, choice, places] = part;
      if (std::exchange(*has++, choice(sample)) == choice(sample)) continue;
      const std::span values(table.data() + choice(sample) * table.shape(1), table.shape(1));
      if (name != "H" && name != "A") {
        vector_named(problem_, name) = Vector::Map(values.data(), length(values));
        continue;
      }
      SparseMatrix& matrix = name == "H" ? problem_.H : problem_.A;
      StoredMatrix stored{places        ? Storage::coordinate
                          : name == "H" ? Storage::dense_by_columns
                                        : Storage::dense,
                          name == "H" ? problem_.columns() : problem_.rows(), problem_.columns(), values};
      if (places)
        std::tie(stored.row, stored.column) = std::pair(std::span(places->first.data(), places->first.size()),
                                                        std::span(places->second.data(), places->second.size()));
      assign(matrix, stored);
      // Training moves each entry on its own, and x'Hx sees only the symmetric part.
      if (name == "H" && !is_plainly_symmetric(matrix)) matrix = (matrix + SparseMatrix(matrix.transpose())) / 2;
    }
    return problem_;
  }

 private:
  Problem problem_;
  const BatchParts& parts_;
  std::vector<int> has_;
};

/// work(sample, problem, options) on all threads. Returns the first sample whose input was bad, and why; or -1.
template <class Work>
std::pair<int, std::string> for_each_sample(const Problem& frame, const BatchParts& parts, int count, const Run& shared,
                                            Work work) {
  const Run run = shared.fresh();
  return run([&] {
    Options options = run.options();
    const int threads = std::min(team_size(options.threads), std::max(count, 1));
    if (threads > 1) options.threads = 1;
    std::atomic<bool> is_stopped = false;
    options.interrupt = &is_stopped;
    options.should_stop = [&, owner = std::this_thread::get_id()] {
      if (std::this_thread::get_id() == owner && run.options().should_stop()) is_stopped = true;
      return is_stopped.load();
    };
    std::vector<std::optional<SampleReader>> readers(threads);
    std::vector<std::string> faults(count);
    for_each_task(threads, count, [&](int sample, int thread) {
      if (options.should_stop()) return;
      try {
        if (!readers[thread]) readers[thread].emplace(frame, parts);
        work(sample, readers[thread]->read(sample), options);
      } catch (const InputError& fault) {
        faults[sample] = fault.what();
        readers[thread].reset();
      }
    });
    const auto first = std::ranges::find_if_not(faults, &std::string::empty);
    return first == faults.end() ? std::pair(-1, std::string())
                                 : std::pair(static_cast<int>(first - faults.begin()), *first);
  });
}

void copy_row(const Vector& values, const RowArray<Real>& table, int row) {
  std::ranges::copy(values.head(std::min<Eigen::Index>(values.size(), table.shape(1))),
                    table.data() + row * table.shape(1));
}

}  // namespace

void bind_batch(nb::module_& module) {
  nb::class_<Samples>(module, "Samples").def("result", [](const Samples& self, int sample, const Problem& frame) {
    return NamedResult{self.results.at(sample), frame_of(frame)};
  });

  module.def(
      "solve_samples",
      [](const Problem& frame, const BatchParts& parts, const Run& run, const Samples* earlier,
         const RowArray<Real>& x) {
        const auto count = static_cast<int>(x.shape(0));
        Samples samples{std::vector<Result>(count)};
        const auto fault =
            for_each_sample(frame, parts, count, run, [&](int sample, const Problem& problem, const Options& options) {
              Result& result = samples.results[sample];
              result = solve_with_files(problem, options, earlier != nullptr ? &earlier->results.at(sample) : nullptr);
              const bool has_best = result.relaxation ? result.relaxation->has_best_objective
                                                      : result.least_violation && result.rho.g > 0;
              if (!is_solved(result.status) &&
                  !(result.status == Status::infeasible && has_best && result.mode == Mode::qp))
                throw InputError(std::string(to_string(result.status)) + ": " + result.message);
              copy_row(result.x, x, sample);
            });
        return std::pair(std::move(samples), fault);
      },
      nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg());

  // `outputs` has a table for each vector that is wanted, and for the factors "H", "A.left" and "A.right". Returns the
  // first fault, and a sample whose best point jumps with A, or -1.
  module.def("sample_gradients", [](const Problem& frame, const BatchParts& parts, const Run& run,
                                    const Samples& samples, const IndexArray& which, const RowArray<const Real>& seeds,
                                    const std::map<std::string, RowArray<Real>>& outputs) {
    std::atomic<int> jumping = -1;
    const auto fault = for_each_sample(
        frame, parts, static_cast<int>(which.size()), run,
        [&](int sample, const Problem& problem, const Options& options) {
          const Vector seed = Vector::Map(seeds.data() + sample * seeds.shape(1), problem.columns());
          if (max_abs(seed) == 0 && seed.allFinite()) return;
          Sensitivity sensitivity(problem, samples.results.at(which(sample)), options);
          Gradient gradient = sensitivity.gradient({.x = seed});
          for (const auto& [name, table] : outputs) {
            copy_row(name == "H"         ? Vector(gradient.H.left.reshaped())
                     : name == "A.left"  ? Vector(gradient.A.left.reshaped())
                     : name == "A.right" ? Vector(gradient.A.right.reshaped())
                                         : vector_named(gradient, name),
                     table, sample);
          }
          if (outputs.contains("A.left") && jumping < 0 && sensitivity.jumps_with_matrix(!std::get<2>(parts.at("A"))))
            jumping = sample;
        });
    return std::pair(fault, jumping.load());
  });
}

}  // namespace l1qp::python
