l1qp_sources(crossed_limits.cpp fewest_broken.cpp hitting_sets.cpp least_squares.cpp priority_levels.cpp relax.cpp
  relaxation_check.cpp tightening.cpp)
