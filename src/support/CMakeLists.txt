l1qp_sources(os.cpp parallel.cpp)
# Apart, since the system's headers define many macros.
set_source_files_properties(os.cpp TARGET_DIRECTORY l1qp_common PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                            SKIP_UNITY_BUILD_INCLUSION ON)
l1qp_numerical_sources(clock.cpp)
if(L1QP_OPENMP AND OpenMP_CXX_FOUND)
  # For this file alone, since the flag would also make Eigen start threads.
  separate_arguments(flags NATIVE_COMMAND "${OpenMP_CXX_FLAGS}")
  set_source_files_properties(parallel.cpp TARGET_DIRECTORY l1qp_common PROPERTIES COMPILE_OPTIONS "${flags}"
                              SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
endif()
