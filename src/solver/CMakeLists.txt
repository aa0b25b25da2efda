l1qp_component(solver
  SOURCES iteration_log.cpp rounded_solve.cpp verify.cpp
  NUMERICAL bounding_rho.cpp check.cpp pipeline.cpp preprocessed.cpp result_builder.cpp search.cpp solver.cpp
            stage_models.cpp stages.cpp update.cpp warm_start.cpp
  USES l1qp_model l1qp_preprocess l1qp_precond l1qp_penalty l1qp_interior fmt::fmt)
