l1qp_numerical_sources(barrier.cpp interior_start.cpp prediction.cpp predictor_corrector.cpp)
