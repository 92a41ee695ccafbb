#include "core/debug/c/real.h"

#include <math.h>
#include <string.h>

#include "core/base/bytes.h"

enum { EXPONENT_BIAS = 128, SIGN_BIT = 0x80, MAX_SIZE = 8 };

static bool has_format(const struct c_type *type)
{
    return type->float_format == C_FLOAT_IEEE ? type->size == 4 || type->size == 8
                                              : type->size >= 2 && type->size <= MAX_SIZE;
}

/* Where the exponent and the fraction start, in the formats of BASIC and OS-9. */
static size_t exponent_index(const struct c_type *type)
{
    return type->float_format == C_FLOAT_BASIC ? 0 : type->size - 1;
}

static size_t fraction_index(const struct c_type *type)
{
    return type->float_format == C_FLOAT_BASIC ? 1 : 0;
}

static double decode_ieee(const uint8_t *bytes, size_t size)
{
    union {
        uint32_t bits;
        float real;
    } narrow = {get_be32(bytes)};
    union {
        uint64_t bits;
        double real;
    } wide = {size == sizeof wide ? get_be64(bytes) : 0};
    return size == sizeof wide ? wide.real : narrow.real;
}

static void encode_ieee(double real, uint8_t *bytes, size_t size)
{
    union {
        float real;
        uint32_t bits;
    } narrow = {(float)real};
    union {
        double real;
        uint64_t bits;
    } wide = {real};
    if (size == sizeof wide) {
        put_be64(bytes, wide.bits);
    } else {
        put_be32(bytes, narrow.bits);
    }
}

double c_real_decode(const struct c_type *type, const uint8_t *bytes)
{
    if (!has_format(type)) {
        return NAN;
    }
    if (type->float_format == C_FLOAT_IEEE) {
        return decode_ieee(bytes, type->size);
    }
    uint8_t fraction[MAX_SIZE] = {0};
    memcpy(fraction, bytes + fraction_index(type), type->size - 1);
    double sign = fraction[0] & SIGN_BIT ? -1 : 1;
    fraction[0] |= SIGN_BIT;
    int exponent = bytes[exponent_index(type)];
    return exponent == 0 ? 0
                         : sign * ldexp((double)get_be64(fraction), exponent - EXPONENT_BIAS - 64);
}

void c_real_encode(const struct c_type *type, double real, uint8_t *bytes)
{
    memset(bytes, 0, type->size);
    if (!has_format(type)) {
        return;
    }
    if (type->float_format == C_FLOAT_IEEE) {
        encode_ieee(real, bytes, type->size);
        return;
    }
    /* These formats have no infinity, so a number that is too large becomes the largest. */
    int bits = MIN_OF(8 * ((int)type->size - 1), 53);
    double size = fmin(fabs(real), ldexp(1 - ldexp(1, -bits), UINT8_MAX - EXPONENT_BIAS));
    int exponent;
    double rounded = round(ldexp(frexp(size, &exponent), bits));
    int carry;
    double part = frexp(ldexp(rounded, -bits), &carry);
    if (size == 0 || exponent + carry + EXPONENT_BIAS <= 0) {
        return;
    }
    uint8_t fraction[MAX_SIZE];
    put_be64(fraction, (uint64_t)ldexp(part, 64));
    fraction[0] = (fraction[0] & ~SIGN_BIT) | (real < 0 ? SIGN_BIT : 0);
    memcpy(bytes + fraction_index(type), fraction, type->size - 1);
    bytes[exponent_index(type)] = (uint8_t)(exponent + carry + EXPONENT_BIAS);
}
