l1qp_sources(single_precision.cpp verify.cpp)
l1qp_numerical_sources(bounding_rho.cpp check.cpp dense_dual_phase.cpp diagnosis.cpp dispatch.cpp driver.cpp elastic_pass.cpp pivoting_start.cpp phase.cpp
  phase_models.cpp phase_sequence.cpp result_builder.cpp safeguard.cpp solver.cpp strategy.cpp transform.cpp update.cpp
  warm_start.cpp)
