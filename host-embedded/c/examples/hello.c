#include <inttypes.h>
#include <stdio.h>

#include "min.h"

static int print(void *file, int stream, const char *bytes, size_t length) {
    (void)stream;
    return fwrite(bytes, 1, length, file) == length ? MIN_OK : MIN_ERROR;
}

/* int -> int */
static int half(min_State *m, void *data) {
    int64_t number;
    (void)data;
    if (min_pop_int(m, &number) < 0) return MIN_ERROR;
    if (number % 2 != 0) return min_raise(m, "The number is odd");
    return min_push_int(m, number / 2);
}

int main(void) {
    static char memory[64 * 1024];
    min_State *m;
    if (min_new_in(&m, memory, sizeof memory) < 0) return 1;
    min_set_output(m, print, stdout);
    min_register(m, "half", half, NULL);

    int status = min_eval(m, "hello.min", "\"Hello\" puts pop 84 half", MIN_STRLEN, 1000);
    while (status == MIN_PAUSED) status = min_resume(m, 1000);

    int64_t answer;
    if (status >= 0) status = min_pop_int(m, &answer);
    if (status == MIN_OK) {
        printf("%" PRId64 "\n", answer);
    } else {
        const char *message;
        min_error(m, &message);
        fprintf(stderr, "%s\n", message);
    }
    min_free(m);
    return status != MIN_OK;
}
