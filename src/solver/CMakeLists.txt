l1qp_component(solver
  SOURCES bounding_rho.cpp check.cpp pipeline.cpp preprocessed.cpp result_builder.cpp solver.cpp stage_models.cpp stages.cpp
  USES l1qp_model l1qp_preprocess l1qp_precond l1qp_penalty l1qp_interior fmt::fmt)
