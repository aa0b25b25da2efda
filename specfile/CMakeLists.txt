l1qp_sources(differences.cpp e04mfc_dialect.cpp editor.cpp galahad_dialect.cpp keyword_watch.cpp keywords.cpp
  phrase_dialect.cpp reader.cpp two_phase_keywords.cpp value.cpp writer.cpp)
