l1qp_component(interior
  NUMERICAL barrier.cpp interior_start.cpp newton_matrix.cpp prediction.cpp predictor_corrector.cpp runaway.cpp
  USES l1qp_model l1qp_precond)
