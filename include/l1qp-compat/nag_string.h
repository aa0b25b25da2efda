/* All that l1qp-compat provides is in one header. */
#include "nag.h"
