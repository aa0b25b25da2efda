#include "linalg/mumps_factorization.hpp"

#if defined(L1QP_MUMPS_LIBRARY) && !defined(L1QP_SINGLE)
#include "linalg/mumps_library.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// An instance of MUMPS. Its controls and figures are numbered from 1, as in its manual.
class Instance {
 public:
  explicit Instance(const LinearSolverOptions& linear_solver) : options_(linear_solver) {
    mumps::describe(data);
    require(mumps::begin);
    for (const int stream : {1, 2, 3}) icntl(stream) = -1;
  }
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  ~Instance() { run(mumps::end); }

  int& icntl(int number) { return data.icntl[number - 1]; }
  double& cntl(int number) { return data.cntl[number - 1]; }
  [[nodiscard]] double rinfog(int number) const { return data.rinfog[number - 1]; }
  /// A count too large for an integer is given in millions, and negated.
  [[nodiscard]] double count(int number) const {
    const double given = data.infog[number - 1];
    return given < 0 ? -1e6 * given : given;
  }

  /// Does the job, with more workspace for as long as that is what it lacks.
  void require(mumps::Job job) {
    constexpr int most_extra_percent = 5000;
    const auto is_among = [](int code, std::initializer_list<int> codes) {
      return std::ranges::count(codes, code) > 0;
    };
    int code = run(job);
    while (job == mumps::factorize && is_among(code, {-8, -9, -17, -20}) && icntl(14) < most_extra_percent) {
      icntl(14) = 2 * icntl(14) + 20;
      code = run(job);
    }
    if (is_among(code, {-5, -7, -13})) throw std::bad_alloc();
    if (code >= 0) return;
    throw NumericalFailure("MUMPS ended with INFOG(1) = " + std::to_string(code) +
                           " and INFOG(2) = " + std::to_string(data.infog[1]) + "; back-end built-in does without it");
  }

  // Held here, since a job may outlast the solve that began it.
  std::vector<int> rows;
  std::vector<int> columns;
  std::vector<double> values;
  DMUMPS_STRUC_C data{};

 private:
  int run(mumps::Job job) {
    data.job = job;
    mumps::call(data, options_.ranks, options_.threads);
    return data.infog[0];
  }

  LinearSolverOptions options_;
};

/// Orderings, of which SCOTCH is left out since it is not the same each time.
constexpr int amd = 0;
constexpr int pord = 4;

/// PORD ends the process if it is given a complete graph.
bool suits_dissection(const SparseMatrix& lower) {
  constexpr int least_size = 1000;
  return lower.cols() >= least_size && lower.nonZeros() < lower.size() / 4;
}

/// F = I and G = K^-1, since MUMPS offers only whole solves.
class MumpsFactorization final : public Factorization {
 public:
  MumpsFactorization(const SparseMatrix& lower, const KktShape& shape, const Deadline& deadline)
      : rows_of_a_(static_cast<int>(lower.cols()) - shape.variables),
        has_ranks_(shape.linear_solver.ranks != nullptr),
        instance_(std::make_shared<Instance>(shape.linear_solver)) {
    constexpr double seconds_to_order_an_entry = 1e-5;
    for (int j = 0; j < lower.cols(); ++j) {
      for (Entry entry(lower, j); entry; ++entry) {
        instance_->rows.push_back(entry.index() + 1);
        instance_->columns.push_back(j + 1);
      }
    }
    instance_->data.n = static_cast<int>(lower.cols());
    instance_->data.nnz = lower.nonZeros();
    instance_->data.irn = instance_->rows.data();
    instance_->data.jcn = instance_->columns.data();
    instance_->icntl(6) = 0;  // the order follows from the pattern alone
    instance_->icntl(12) = 1;
    instance_->icntl(7) = suits_dissection(lower) ? pord : amd;
    instance_->icntl(8) = 0;     // no scaling
    instance_->icntl(13) = 1;    // ScaLAPACK at the root would double the work, and hide the inertia
    instance_->cntl(1) = 0;      // no search for pivots
    instance_->cntl(4) = 1e-30;  // but none that is zero
    run(mumps::analyse, seconds_to_order_an_entry * static_cast<double>(lower.nonZeros()), deadline);
  }

  [[nodiscard]] double entries() const { return instance_->count(20); }
  [[nodiscard]] double operations() const { return instance_->rinfog(1); }

  [[nodiscard]] std::vector<int> order() const {
    std::vector<int> nodes(instance_->data.n);
    for (int node = 0; node < length(nodes); ++node) nodes[instance_->data.sym_perm[node] - 1] = node;
    return nodes;
  }

  FactorSummary factorize(const SparseMatrix& lower, const Deadline& deadline) override {
    constexpr double slowest_rate = 1e10;
    instance_->values.assign(lower.valuePtr(), lower.valuePtr() + lower.nonZeros());
    instance_->data.a = instance_->values.data();
    run(mumps::factorize, operations() / slowest_rate, deadline);
    FactorSummary summary;
    summary.entries = instance_->count(29);
    summary.indices = instance_->count(10);
    summary.work = operations() / 20 + 4 * summary.entries;
    summary.negative = static_cast<int>(instance_->count(12));
    summary.corrected = std::abs(summary.negative - rows_of_a_);
    summary.went_through_mumps = true;
    return summary;
  }

  void forward(Vector& /*v*/) const override {}
  void middle(Vector& v) const override {
    instance_->data.rhs = v.data();
    instance_->require(mumps::solve);
  }
  void backward(Vector& /*v*/) const override {}

 private:
  /// Only the thread that started MPI may call it, so a job on ranks is always waited for.
  void run(mumps::Job job, double seconds, const Deadline& deadline) {
    deadline.run_uninterruptible(has_ranks_ ? 0 : seconds, [instance = instance_, job] { instance->require(job); });
  }

  int rows_of_a_;
  bool has_ranks_;
  std::shared_ptr<Instance> instance_;
};

}  // namespace

std::unique_ptr<Factorization> make_mumps_factorization(const SparseMatrix& lower, const KktShape& shape,
                                                        const Deadline& deadline) {
  if (shape.linear_solver.ranks == nullptr && !mumps::is_installed()) {
    throw InputError("back-end is mumps, but " L1QP_MUMPS_LIBRARY
                     " cannot be loaded, or is not that version; Debian has it in libmumps-seq-dev");
  }
  auto factors = std::make_unique<MumpsFactorization>(lower, shape, deadline);
  if (factors->entries() > static_cast<double>(shape.max_entries)) throw TooMuchFill();
  return factors;
}

std::optional<Dissection> dissect(const SparseMatrix& lower, const KktShape& shape, double operations,
                                  const Deadline& deadline) {
  /// Over a dozen factorizations, saving a third of so many operations pays for ordering an entry.
  constexpr double least_operations_per_entry = 2e4;
  /// From here on its factorization matches the built-in one: on several ranks, and on one.
  constexpr double least_distributed_operations = 1e10;
  constexpr double least_operations = 2e11;

  const auto entries = static_cast<double>(lower.nonZeros());
  const Ranks* const ranks = shape.linear_solver.ranks;
  if (operations < least_operations_per_entry * entries || !suits_dissection(lower)) return std::nullopt;
  if (ranks == nullptr && !mumps::is_installed()) return std::nullopt;

  std::unique_ptr<MumpsFactorization> factors;
  try {
    factors = std::make_unique<MumpsFactorization>(lower, shape, deadline);
  } catch (const NumericalFailure&) {
    return std::nullopt;  // the other order still serves
  } catch (const std::bad_alloc&) {
    return std::nullopt;
  }
  Dissection found{.order = factors->order(), .factors = nullptr};
  const double own = factors->operations();
  const bool is_very_large = ranks != nullptr && ranks->count() > 1
                                 ? own >= least_distributed_operations
                                 : own >= least_operations && mumps::has_tuned_blas(ranks);
  if (is_very_large && own <= operations && factors->entries() <= static_cast<double>(shape.max_entries))
    found.factors = std::move(factors);
  return found;
}

}  // namespace l1qp::L1QP_PRECISION

#else

namespace l1qp::L1QP_PRECISION {

std::unique_ptr<Factorization> make_mumps_factorization(const SparseMatrix& /*lower*/, const KktShape& /*shape*/,
                                                        const Deadline& /*deadline*/) {
  throw InputError(is_single ? "back-end is mumps, which l1qp offers only in double precision"
                             : "back-end is mumps, but l1qp was built without it; Debian has it in libmumps-seq-dev");
}

std::optional<Dissection> dissect(const SparseMatrix& /*lower*/, const KktShape& /*shape*/, double /*operations*/,
                                  const Deadline& /*deadline*/) {
  return std::nullopt;
}

}  // namespace l1qp::L1QP_PRECISION

#endif
