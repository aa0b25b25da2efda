l1qp_sources(directions.cpp piece.cpp piece_range.cpp sensitivity.cpp stage_equations.cpp)
