/* The floating-point formats of c_types.h. */
#pragma once

#include "core/symbols/c/c_types.h"

/* `type` is a C_TYPE_FLOAT, and `bytes` has its size. A size that no format has reads as NaN. */
double c_real_decode(const struct c_type *type, const uint8_t *bytes);
void c_real_encode(const struct c_type *type, double real, uint8_t *bytes);
