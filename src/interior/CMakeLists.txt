l1qp_numerical_sources(barrier.cpp interior_start.cpp newton_matrix.cpp prediction.cpp predictor_corrector.cpp
 )
