find_package(Catch2 2.13 REQUIRED)

# Apart, since it defines Catch2's implementation.
add_library(l1qp_test_main OBJECT support/main.cpp)
target_link_libraries(l1qp_test_main PUBLIC Catch2::Catch2)
target_compile_options(l1qp_test_main PRIVATE -O0)

add_executable(l1qp_tests
  active_set/ratio_test_test.cpp
  analysis/explain_test.cpp
  analysis/path_test.cpp
  analysis/sensitivity_test.cpp
  analysis/tune_test.cpp
  block/block_pivoting_test.cpp
  c/interface_test.cpp
  check/claims_test.cpp
  check/units_test.cpp
  dual/dense_dual_test.cpp
  dual/dual_simplex_test.cpp
  dual/dual_steps_test.cpp
  interior/interior_test.cpp
  formats/formats_test.cpp
  formats/mps_test.cpp
  formats/other_writers_test.cpp
  formats/output_test.cpp
  formats/result_json_test.cpp
  formats/weights_test.cpp
  model/validate_test.cpp
  penalty/controls_test.cpp
  penalty/method_test.cpp
  linalg/back_ends_test.cpp
  linalg/dense_test.cpp
  linalg/factorization_test.cpp
  precond/kkt_system_test.cpp
  preprocess/preprocess_test.cpp
  preprocess/simplification_test.cpp
  preprocess/singletons_test.cpp
  relaxation/relaxation_test.cpp
  solver/faults_test.cpp
  solver/inputs_test.cpp
  solver/invariance_test.cpp
  solver/plan_test.cpp
  solver/properties_test.cpp
  solver/real_time_test.cpp
  solver/resolve_test.cpp
  solver/rounded_data_test.cpp
  solver/statuses_test.cpp
  solver/weights_test.cpp
  specfile/keyword_watch_test.cpp
  specfile/specfile_test.cpp
  support/files.cpp
  support/problems.cpp
  two_phase/factors_test.cpp
  two_phase/manual_examples_test.cpp
  two_phase/outcomes_test.cpp)
# These start the command, through POSIX calls.
if(UNIX AND NOT CMAKE_CROSSCOMPILING)
  target_sources(l1qp_tests PRIVATE cli/analysis_test.cpp cli/convert_test.cpp cli/infeasible_test.cpp cli/options_test.cpp
                                    cli/solve_test.cpp cli/two_phase_test.cpp support/command.cpp)
  add_dependencies(l1qp_tests l1qp_cli)
endif()
target_compile_definitions(l1qp_tests PRIVATE L1QP_COMMAND="$<TARGET_FILE:l1qp_cli>" L1QP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
l1qp_configure(l1qp_tests)
target_link_libraries(l1qp_tests PRIVATE l1qp_test_main l1qp_c l1qp_components l1qp_fmt l1qp_mumps l1qp_scotch
                                         nlohmann_json::nlohmann_json ZLIB::ZLIB)
# The tests' own code is slow to optimise and quick to run.
l1qp_limit_optimization(l1qp_tests -Og)

if(CMAKE_CROSSCOMPILING)
  add_test(NAME "the unit tests pass under the emulator" COMMAND l1qp_tests)
else()
  include(Catch)
  catch_discover_tests(l1qp_tests PROPERTIES TIMEOUT 600 SKIP_REGULAR_EXPRESSION "SKIPPED:")
endif()

function(test_released name release source library)
  add_executable(${name} compatibility/${source})
  target_link_libraries(${name} PRIVATE ${library})
  target_compile_options(${name} PRIVATE -O0)
  target_link_options(${name} PRIVATE $<TARGET_PROPERTY:l1qp_flags,INTERFACE_LINK_OPTIONS>)
  add_test(NAME "${source} of release ${release} still works" COMMAND ${name})
endfunction()
test_released(released_c 0.1.0 program.c l1qp::c)
test_released(released_cpp 0.1.0 program.cpp l1qp::l1qp)
test_released(released_0_2_0 0.2.0 program_0_2_0.cpp l1qp::l1qp)

if(TARGET l1qp_compat)
  add_subdirectory(compat)
endif()

# The sanitizers have an allocator of their own.
include(CheckFunctionExists)
check_function_exists(__libc_memalign L1QP_HAS_GLIBC_MALLOC)
if(L1QP_HAS_GLIBC_MALLOC AND NOT L1QP_SANITIZE)
  add_executable(allocations solver/allocations.cpp)
  l1qp_configure(allocations)
  target_link_libraries(allocations PRIVATE l1qp_c l1qp_components)
  target_compile_options(allocations PRIVATE -O1)
  add_test(NAME "a small re-solve allocates nothing" COMMAND allocations)
endif()

if(L1QP_BUILD_PYTHON)
  get_directory_property(python DIRECTORY "${PROJECT_SOURCE_DIR}/src/python" DEFINITION Python_EXECUTABLE)
  add_test(NAME "the Python package passes its tests" WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
           COMMAND "${python}" -m pytest -q tests/python tests/compatibility)
  set(environment "PYTHONPATH=${PROJECT_BINARY_DIR}/python" "L1QP_COMMAND=$<TARGET_FILE:l1qp_cli>"
                  "L1QP_COMPILER=${CMAKE_CXX_COMPILER} -std=c++20 -I${EIGEN3_INCLUDE_DIR}")
  set_tests_properties("the Python package passes its tests" PROPERTIES TIMEOUT 600 ENVIRONMENT "${environment}")
endif()

foreach(name dense_iterations factorization resolve sequence)
  add_executable(${name}_benchmark EXCLUDE_FROM_ALL benchmarks/${name}.cpp)
  l1qp_configure(${name}_benchmark)
  target_link_libraries(${name}_benchmark PRIVATE l1qp_components l1qp_fmt)
endforeach()

# Without libFuzzer one target is still compiled, so that none falls behind the library.
if(L1QP_FUZZ)
  set(parsers problems specfiles weights bases results)
else()
  set(parsers problems)
endif()
foreach(parser IN LISTS parsers)
  if(L1QP_FUZZ)
    add_executable(fuzz_${parser} fuzz/parsers.cpp)
    target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${parser} OBJECT fuzz/parsers.cpp)
    target_compile_options(fuzz_${parser} PRIVATE -O0)
  endif()
  target_link_libraries(fuzz_${parser} PRIVATE l1qp_headers l1qp_flags l1qp_components)
  target_compile_definitions(fuzz_${parser} PRIVATE PARSER=${parser} L1QP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
endforeach()
