add_executable(l1qp_cli arguments.cpp command_line.cpp compare_command.cpp convert_command.cpp explain_command.cpp
                        interrupt.cpp job.cpp main.cpp manual.cpp option_flags.cpp options_command.cpp outputs.cpp
                        path_command.cpp progress.cpp sensitivity_command.cpp solve_command.cpp
                        tune_command.cpp verify_command.cpp)
add_executable(l1qp::cli ALIAS l1qp_cli)
l1qp_configure(l1qp_cli)
l1qp_limit_optimization(l1qp_cli -O1)
target_link_libraries(l1qp_cli PRIVATE l1qp_components l1qp_fmt l1qp_program_options)
set_target_properties(l1qp_cli PROPERTIES OUTPUT_NAME l1qp RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

# A library of its own, so that turning MPI on or off compiles one file.
add_library(l1qp_ranks STATIC $<IF:$<BOOL:${L1QP_WITH_MPI}>,mpi_ranks.cpp,one_rank.cpp>)
target_link_libraries(l1qp_ranks PRIVATE l1qp_headers l1qp_flags)
target_link_libraries(l1qp_cli PRIVATE l1qp_ranks)
if(L1QP_WITH_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  find_library(PARALLEL_MUMPS_LIBRARY dmumps)
  if(NOT MPI_CXX_FOUND OR NOT PARALLEL_MUMPS_LIBRARY OR NOT MUMPS_INCLUDE_DIR)
    message(FATAL_ERROR "L1QP_WITH_MPI needs MPI and MUMPS. Debian 12 calls them: libmumps-dev openmpi-bin")
  endif()
  target_link_libraries(l1qp_ranks PRIVATE l1qp_mumps "${PARALLEL_MUMPS_LIBRARY}" MPI::MPI_CXX)
endif()
# Before 1.81, Boost takes libc++ to have std::unary_function still.
if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
  target_compile_definitions(l1qp_cli PRIVATE BOOST_NO_CXX98_FUNCTION_BASE=)
endif()
