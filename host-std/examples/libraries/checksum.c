/* The module `checksum`, as a dynamic library for min. From the repository's root:
 *
 *     cc -shared -fPIC -I host-embedded/c/include -o libchecksum.so \
 *         host-std/examples/libraries/checksum.c
 *     min --install:libchecksum.so
 *     min -e "'checksum import \"min\" adler32 puts!"
 */
#define MIN_PLUGIN
#include "min.h"

static int adler32(min_State *m, void *data) {
    (void)data;
    const char *text;
    size_t length;
    int status = min_pop_string(m, &text, &length);
    if (status < 0) return status;

    uint32_t low = 1, high = 0;
    for (size_t i = 0; i < length; i++) {
        low = (low + (unsigned char)text[i]) % 65521;
        high = (high + low) % 65521;
    }
    return min_push_int(m, high << 16 | low);
}

static int luhn(min_State *m, void *data) {
    (void)data;
    const char *digits;
    size_t length;
    int status = min_pop_string(m, &digits, &length);
    if (status < 0) return status;

    int sum = 0;
    for (size_t i = 0; i < length; i++) {
        int digit = digits[length - 1 - i] - '0';
        if (digit < 0 || digit > 9) return min_raise(m, "luhn? takes only digits");
        if (i % 2 == 1) digit = digit * 2 % 10 + digit / 5;
        sum = (sum + digit) % 10;
    }
    return min_push_bool(m, length > 0 && sum == 0);
}

static const min_Operator operators[] = {
    {"adler32", adler32, NULL, "The Adler-32 checksum of a string."},
    {"luhn?", luhn, NULL, "Whether a string of digits ends with its Luhn check digit."},
    {NULL, NULL, NULL, NULL},
};

MIN_EXPORT("checksum", operators)
