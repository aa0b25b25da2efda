# l1qp::core is the solver alone, for programs that must stay small: one precision, no formats, reports or analyses, and
# no OpenMP, MUMPS or SCOTCH. It is compiled apart, and at -O2, which makes it a quarter smaller.
get_target_property(numerical l1qp_double SOURCES)
get_target_property(common l1qp_common SOURCES)
list(FILTER common INCLUDE REGEX "/src/(support|model|log|relaxation|solver)/[a-z_]+\\.cpp$")
list(FILTER common EXCLUDE REGEX "/(os|single_precision)\\.cpp$")
# What a re-solve does not run in its loops is compiled for size.
set(seldom_run active_submatrix assembly_tree back_ends basis block_engine bounding_rho certificate conflict_site
  constraints crossover curvature dependent_equations diagnosis dissection dual_simplex dual_steps dynamic_matrix
  elastic_mode elimination_tree final_factors first_working_set front_stack goal_models goals hessian_approximation
  implied_bounds interior_engine lanczos large_penalty long_step lu_elimination lu_factors markowitz monitor
  multifrontal mumps_factorization neighbourhood ordering parallel_columns parallel_terms perturbation plan
  postsolve_stack preconditioning presolver projected_cg propagation proximal_engine ray ray_models reduction
  reference_matrix rising_penalties rounded_convexity row_generation safe_point scaling schur_complement
  schur_factorization second_order shared_slack shrinking_model simplification solve solver submodel supernode_layout
  tolerances transform update walk warm_start working_set working_set_engine working_set_method)
list(JOIN seldom_run "|" seldom_run)
set(seldom_run "/(two_phase|recovery)/|/(${seldom_run})\\.cpp$")
set(seldom ${numerical})
list(FILTER seldom INCLUDE REGEX "${seldom_run}")
list(FILTER numerical EXCLUDE REGEX "${seldom_run}")
foreach(part numerical seldom common)
  list(TRANSFORM ${part} REPLACE ".+" "#include \"\\0\"\n" OUTPUT_VARIABLE lines)
  string(JOIN "" lines ${lines})
  set(${part} "${PROJECT_BINARY_DIR}/l1qp_core/${part}.cpp")
  file(CONFIGURE OUTPUT "${${part}}" CONTENT "${lines}")
endforeach()

add_library(l1qp_core SHARED "${numerical}" "${seldom}" "${common}" src/support/os.cpp)
add_library(l1qp::core ALIAS l1qp_core)
target_link_libraries(l1qp_core PUBLIC l1qp_headers PRIVATE $<BUILD_INTERFACE:l1qp_flags> l1qp_amd l1qp_fmt Threads::Threads
                                                            Spectra::Spectra ${CMAKE_DL_LIBS})
target_compile_definitions(l1qp_core PRIVATE L1QP_CORE L1QP_VERSION="${PROJECT_VERSION}")
set_target_properties(l1qp_core PROPERTIES OUTPUT_NAME l1qp-core EXPORT_NAME core UNITY_BUILD OFF WINDOWS_EXPORT_ALL_SYMBOLS ON
                                           VERSION ${PROJECT_VERSION} SOVERSION ${L1QP_SOVERSION})
l1qp_limit_optimization(l1qp_core "-O2;-ftree-vectorize")
if(UNIX AND NOT APPLE)
  set_source_files_properties("${seldom}" "${common}" PROPERTIES COMPILE_OPTIONS -Os)
  target_compile_options(l1qp_core PRIVATE -ffunction-sections -fdata-sections)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # Padding, and a second part of each function for its exceptions, would add a twentieth.
    target_compile_options(l1qp_core PRIVATE -fno-align-functions -fno-align-jumps -fno-reorder-blocks-and-partition)
  endif()
  target_link_options(l1qp_core PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/core-exports.map"
                                        "LINKER:-Bsymbolic-functions,--gc-sections,--no-undefined")
endif()
