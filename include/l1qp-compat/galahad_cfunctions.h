/* GALAHAD's programs include this. Here the functions keep their plain names. */
#include "galahad_precision.h"
