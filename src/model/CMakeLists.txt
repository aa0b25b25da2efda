l1qp_component(model
  SOURCES exit_codes.cpp names.cpp options.cpp parallel.cpp storage.cpp version.cpp
  NUMERICAL clock.cpp constraints.cpp evaluation.cpp hessian.cpp model.cpp monitor.cpp perturbation.cpp products.cpp
            residuals.cpp terms.cpp tolerances.cpp validate.cpp
  USES l1qp_fmt l1qp_threads)
set_property(SOURCE version.cpp PROPERTY COMPILE_DEFINITIONS L1QP_VERSION="${PROJECT_VERSION}")
if(L1QP_OPENMP AND OpenMP_CXX_FOUND)
  # For this file alone, since the flag would also make Eigen start threads.
  separate_arguments(flags NATIVE_COMMAND "${OpenMP_CXX_FLAGS}")
  set_source_files_properties(parallel.cpp PROPERTIES COMPILE_OPTIONS "${flags}" SKIP_PRECOMPILE_HEADERS ON
                                                      SKIP_UNITY_BUILD_INCLUSION ON)
endif()
