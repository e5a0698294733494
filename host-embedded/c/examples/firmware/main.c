/* A firmware that runs scripts a slice at a time, and outlives their mistakes. */
#include <string.h>

#include "board.h"
#include "min.h"

static char memory[48 * 1024];
static min_State *interpreter;

static int write_uart(void *data, int stream, const char *bytes, size_t length) {
    (void)data;
    (void)stream;
    board_write(bytes, length);
    return MIN_OK;
}

/* int -> float, in degrees. */
static int temperature(min_State *m, void *data) {
    static const double readings[] = {21.5, 23.0, 19.25};
    int64_t sensor;
    (void)data;
    if (min_pop_int(m, &sensor) < 0) return MIN_ERROR;
    if (sensor < 0 || sensor > 2) return min_raise(m, "There is no such sensor");
    return min_push_float(m, readings[sensor]);
}

static void stop_script(void) {
    min_interrupt(interpreter);
}

static int run(const char *script) {
    int status = min_eval(interpreter, "script", script, MIN_STRLEN, 100);
    while (status == MIN_PAUSED) {
        /* The firmware's own work goes here. */
        status = min_resume(interpreter, 100);
    }
    if (status < 0) {
        const char *message;
        min_error(interpreter, &message);
        board_write(message, strlen(message));
        board_write("\n", 1);
    }
    min_drop(interpreter, min_depth(interpreter));
    return status;
}

/* Sets the alarm from the script, so that it cannot ring before the script has started. */
static int watchdog(min_State *m, void *data) {
    (void)m;
    (void)data;
    board_set_alarm(stop_script);
    return MIN_OK;
}

int main(void) {
    if (min_new_in(&interpreter, memory, sizeof memory) < 0) return 1;
    min_set_output(interpreter, write_uart, NULL);
    min_register(interpreter, "temperature", temperature, NULL);
    min_register(interpreter, "watchdog", watchdog, NULL);

    if (run("(0 1 2) (temperature) map puts") != MIN_OK) return 2;
    if (run("7 temperature") != MIN_ERROR) return 3;
    if (run("(true) (\"a long string\" \" grows\" suffix) while") != MIN_NO_MEMORY) return 4;
    if (run("watchdog (true) () while") != MIN_INTERRUPTED) return 5;
    if (run("1 1 (dup 20 <=) (dup (*) dip succ) while pop puts") != MIN_OK) return 6;
    return min_free(interpreter);
}
