/* For Fortran programs that leave the precision of GALAHAD's modules to the preprocessor. */
#if defined(REAL_32) || defined(GALAHAD_SINGLE)
#define GALAHAD_KINDS_precision GALAHAD_KINDS_single
#define GALAHAD_QPA_precision GALAHAD_QPA_single
#else
#define GALAHAD_KINDS_precision GALAHAD_KINDS_double
#define GALAHAD_QPA_precision GALAHAD_QPA_double
#endif
