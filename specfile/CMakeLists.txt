l1qp_component(specfile
  SOURCES e04mfc_dialect.cpp editor.cpp galahad_dialect.cpp keywords.cpp phrase_dialect.cpp reader.cpp
          two_phase_keywords.cpp value.cpp writer.cpp
  USES l1qp_model l1qp_io l1qp_fmt)
