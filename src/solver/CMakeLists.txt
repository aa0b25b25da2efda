l1qp_component(solver
  SOURCES iteration_log.cpp log_lines.cpp rounded_solve.cpp solution_table.cpp verify.cpp
  NUMERICAL bounding_rho.cpp check.cpp pipeline.cpp posing.cpp preprocessed.cpp result_builder.cpp search.cpp
            small_solve.cpp solver.cpp stage_models.cpp stages.cpp update.cpp warm_start.cpp
  USES l1qp_model l1qp_preprocess l1qp_precond l1qp_penalty l1qp_interior l1qp_dense l1qp_sparse l1qp_fmt)
