#pragma once

#include <array>
#include <string>
#include <utility>

#include <nlohmann/json.hpp>

#include <l1qp/result.hpp>

namespace l1qp {

using Json = nlohmann::ordered_json;

/// Of every JSON file that l1qp writes.
inline constexpr int format_version = 1;

/// A line for each key keeps a large object both compact and easy to search.
std::string as_text(const Json& json);

/// The keys of a result's small objects, for its writer and its reader.
inline constexpr auto count_keys = std::to_array<std::pair<const char*, std::int64_t Counts::*>>({
    {"interior_iterations", &Counts::interior_iterations},
    {"major_iterations", &Counts::major_iterations},
    {"dual_iterations", &Counts::dual_iterations},
    {"cg_iterations", &Counts::cg_iterations},
    {"refinements", &Counts::refinements},
    {"factorizations", &Counts::factorizations},
    {"schur_factorizations", &Counts::schur_factorizations},
    {"mumps_factorizations", &Counts::mumps_factorizations},
    {"modified_factorizations", &Counts::modified_factorizations},
    {"factor_entries", &Counts::factor_entries},
    {"factor_indices", &Counts::factor_indices},
    {"schur_updates", &Counts::schur_updates},
    {"penalty_increases", &Counts::penalty_increases},
    {"perturbations", &Counts::perturbations},
    {"residual_checks", &Counts::residual_checks},
    {"recoveries", &Counts::recoveries},
    {"recovery_iterations", &Counts::recovery_iterations},
    {"block_iterations", &Counts::block_iterations},
    {"presolved_terms", &Counts::presolved_terms},
    {"direct_solves", &Counts::direct_solves},
});
inline constexpr auto time_keys = std::to_array<std::pair<const char*, double Times::*>>({
    {"preprocess", &Times::preprocess},
    {"interior", &Times::interior},
    {"working_set", &Times::working_set},
    {"check", &Times::check},
    {"analyse", &Times::analyse},
    {"factorize", &Times::factorize},
    {"solve", &Times::solve},
});
inline constexpr auto residual_keys = std::to_array<std::pair<const char*, double Residuals::*>>({
    {"primal", &Residuals::primal},
    {"dual", &Residuals::dual},
    {"complementarity", &Residuals::complementarity},
    {"proof", &Residuals::proof},
});

}  // namespace l1qp
