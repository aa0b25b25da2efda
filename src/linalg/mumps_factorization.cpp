#include "linalg/mumps_factorization.hpp"

#if defined(L1QP_MUMPS_LIBRARY) && !defined(L1QP_SINGLE)
#include "linalg/mumps_library.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// An instance of MUMPS. Its controls and figures are numbered from 1, as in its manual.
class Instance {
 public:
  explicit Instance(const LinearSolverOptions& linear_solver) : options_(linear_solver) { mumps::describe(data); }
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  ~Instance() {
    if (has_begun_) run(mumps::end);
  }

  /// It may have to wait for its turn, so it belongs to the first job.
  void begin() {
    require(mumps::begin);
    has_begun_ = true;
    for (const int stream : {1, 2, 3}) icntl(stream) = -1;
  }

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
  std::vector<int> positions;
  std::vector<double> values;
  DMUMPS_STRUC_C data{};

 private:
  int run(mumps::Job job) {
    data.job = job;
    mumps::call(data, options_.ranks, options_.threads);
    return data.infog[0];
  }

  LinearSolverOptions options_;
  bool has_begun_ = false;
};

/// MUMPS is given the order. Its own PORD can end the process, or never return, on a matrix with a dense row.
void analyse(Instance& instance) {
  instance.begin();
  instance.data.n = length(instance.positions);
  instance.data.nnz = std::ssize(instance.rows);
  instance.data.irn = instance.rows.data();
  instance.data.jcn = instance.columns.data();
  instance.data.perm_in = instance.positions.data();
  instance.icntl(6) = 0;  // the order follows from the pattern alone
  instance.icntl(12) = 1;
  instance.icntl(7) = 1;
  instance.icntl(8) = 0;     // no scaling
  instance.icntl(13) = 1;    // ScaLAPACK at the root would double the work, and hide the inertia
  instance.cntl(1) = 0;      // no search for pivots
  instance.cntl(4) = 1e-30;  // but none that is zero
  instance.require(mumps::analyse);
}

/// F = I and G = K^-1, since MUMPS offers only whole solves.
class MumpsFactorization final : public Factorization {
 public:
  MumpsFactorization(const SparseMatrix& lower, const std::vector<int>& order, const KktShape& shape,
                     const Deadline& deadline)
      : rows_of_a_(static_cast<int>(lower.cols()) - shape.variables),
        has_ranks_(shape.linear_solver.ranks != nullptr),
        instance_(std::make_shared<Instance>(shape.linear_solver)) {
    constexpr double seconds_to_analyse_an_entry = 2e-6;
    for (int j = 0; j < lower.cols(); ++j) {
      for (Entry entry(lower, j); entry; ++entry) {
        instance_->rows.push_back(entry.index() + 1);
        instance_->columns.push_back(j + 1);
      }
    }
    instance_->positions.resize(order.size());
    for (int step = 0; step < length(order); ++step) instance_->positions[order[step]] = step + 1;
    run(analyse, seconds_to_analyse_an_entry * static_cast<double>(lower.nonZeros()), deadline);
  }

  [[nodiscard]] double entries() const { return instance_->count(20); }
  [[nodiscard]] double operations() const { return instance_->rinfog(1); }

  FactorSummary factorize(const SparseMatrix& lower, const Deadline& deadline) override {
    constexpr double slowest_rate = 1e10;
    instance_->values.assign(lower.valuePtr(), lower.valuePtr() + lower.nonZeros());
    instance_->data.a = instance_->values.data();
    run([](Instance& instance) { instance.require(mumps::factorize); }, operations() / slowest_rate, deadline);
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
  void run(void (*job)(Instance&), double seconds, const Deadline& deadline) {
    deadline.run_uninterruptible(has_ranks_ ? 0 : seconds, [instance = instance_, job] { job(*instance); });
  }

  int rows_of_a_;
  bool has_ranks_;
  std::shared_ptr<Instance> instance_;
};

}  // namespace

std::unique_ptr<Factorization> make_mumps_factorization(const SparseMatrix& lower, const std::vector<int>& order,
                                                        const KktShape& shape, const Deadline& deadline) {
  if (shape.linear_solver.ranks == nullptr && !mumps::is_installed()) {
    throw InputError("back-end is mumps, but " L1QP_MUMPS_LIBRARY
                     " cannot be loaded, or is not that version; Debian has it in libmumps-seq-dev");
  }
  auto factors = std::make_unique<MumpsFactorization>(lower, order, shape, deadline);
  if (factors->entries() > static_cast<double>(shape.max_entries)) throw TooMuchFill();
  return factors;
}

int ranks_that_share(const LinearSolverOptions& linear_solver) {
  const bool has_ranks = linear_solver.ranks != nullptr && linear_solver.back_end != BackEnd::built_in;
  return has_ranks ? linear_solver.ranks->count() : 1;
}

bool is_quicker_by_mumps(double operations, const LinearSolverOptions& linear_solver) {
  // From here on its factorization matches the built-in one: on several ranks, and on one.
  constexpr double least_distributed_operations = 1e10;
  constexpr double least_operations = 2e11;
  const Ranks* const ranks = linear_solver.ranks;
  if (ranks != nullptr && ranks->count() > 1) return operations >= least_distributed_operations;
  return operations >= least_operations && (ranks != nullptr || mumps::is_installed()) && mumps::has_tuned_blas(ranks);
}

}  // namespace l1qp::L1QP_PRECISION

#else

namespace l1qp::L1QP_PRECISION {

std::unique_ptr<Factorization> make_mumps_factorization(const SparseMatrix& /*lower*/,
                                                        const std::vector<int>& /*order*/, const KktShape& /*shape*/,
                                                        const Deadline& /*deadline*/) {
  throw InputError(is_single ? "back-end is mumps, which l1qp offers only in double precision"
                             : "back-end is mumps, but l1qp was built without it; Debian has it in libmumps-seq-dev");
}

int ranks_that_share(const LinearSolverOptions& /*linear_solver*/) { return 1; }

bool is_quicker_by_mumps(double /*operations*/, const LinearSolverOptions& /*linear_solver*/) { return false; }

}  // namespace l1qp::L1QP_PRECISION

#endif
