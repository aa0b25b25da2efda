l1qp_numerical_sources(check.cpp diagnosis.cpp goal_models.cpp grade.cpp result_builder.cpp)
