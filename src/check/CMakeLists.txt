l1qp_numerical_sources(check.cpp diagnosis.cpp goal_models.cpp grade.cpp level_check.cpp ray_models.cpp result_builder.cpp safe_point.cpp)
