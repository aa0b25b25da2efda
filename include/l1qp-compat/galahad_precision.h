/* The number types of GALAHAD's C interface. l1qp-compat has the usual ones alone. */
#ifndef L1QP_COMPAT_GALAHAD_PRECISION_H
#define L1QP_COMPAT_GALAHAD_PRECISION_H

#if defined(REAL_32) || defined(GALAHAD_SINGLE) || defined(REAL_128) || defined(INTEGER_64)
#error "l1qp-compat has GALAHAD's C interface only for double and int"
#endif

/* NOLINTBEGIN: this is C, and the names are GALAHAD's. */
typedef int ipc_;
typedef double rpc_;
typedef double real_wp_;
typedef float real_sp_;
#define d_ipc_ "d"
#define i_ipc_ "i"
/* NOLINTEND */

#endif
