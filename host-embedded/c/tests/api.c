/* Every function of min.h, called well and badly. It is meant to run under valgrind. */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "min.h"

static atomic_int checks;

static void check(bool holds, const char *text, int line) {
    checks++;
    if (!holds) {
        fprintf(stderr, "api.c:%d: failed: %s\n", line, text);
        exit(1);
    }
}

#define CHECK(condition) check(condition, #condition, __LINE__)
#define OK(call) CHECK((call) == MIN_OK)

/* An allocator that keeps each block's owner and size before it, to check what comes back. */
typedef struct {
    size_t used, peak, capacity;
} Pool;

typedef struct {
    _Alignas(max_align_t) const Pool *pool;
    size_t size;
} Label;

static void *allocate(void *data, void *block, size_t old_size, size_t size) {
    Pool *pool = data;
    Label *label = block ? (Label *)block - 1 : NULL;
    if (label && (label->pool != pool || label->size != old_size)) abort();
    if (size > old_size && pool->used + (size - old_size) > pool->capacity) return NULL;
    pool->used = pool->used - old_size + size;
    if (pool->used > pool->peak) pool->peak = pool->used;
    if (size == 0) {
        free(label);
        return NULL;
    }
    Label *resized = realloc(label, sizeof *resized + size);
    if (!resized) abort();
    resized->pool = pool;
    resized->size = size;
    return resized + 1;
}

static int eval(min_State *m, const char *code) {
    return min_eval(m, "test", code, MIN_STRLEN, MIN_UNLIMITED);
}

static bool error_has(min_State *m, const char *part) {
    const char *message;
    return min_error(m, &message) == MIN_OK && strstr(message, part);
}

/* Empties the stack, and tells whether it looked like this. */
static bool stack_was(min_State *m, const char *expected) {
    const char *text;
    OK(min_pack(m, min_depth(m)));
    OK(min_to_string(m));
    OK(min_pop_string(m, &text, NULL));
    if (strcmp(text, expected) == 0) return true;
    fprintf(stderr, "the stack was %s\n", text);
    return false;
}

static void table_matches_header(min_State *m) {
    const min_Api *api = *(const min_Api *const *)(void *)m;
    CHECK(api->abi_version == MIN_ABI_VERSION && api->size == sizeof *api);
#define SAME(result, name, parameters, arguments) CHECK(api->name == min_##name);
    MIN_FUNCTIONS(SAME)
}

static void scalars(min_State *m) {
    bool truth = false;
    int64_t integer = 0;
    double real = 0;
    const char *first = "", *second = "";
    size_t length = 0;
    OK(min_push_null(m));
    OK(min_push_bool(m, true));
    OK(min_push_int(m, INT64_MIN));
    OK(min_push_float(m, 0.5));
    OK(min_push_string(m, "a\0b", 3));
    for (int index = 0; index < 5; index++) CHECK(min_type(m, index) == MIN_STRING - index);
    OK(min_push_string(m, "other", MIN_STRLEN));
    OK(min_pop_string(m, &second, NULL));
    OK(min_pop_string(m, &first, &length));
    CHECK(length == 3 && memcmp(first, "a\0b", 4) == 0 && strcmp(second, "other") == 0);
    CHECK(min_pop_float(m, &real) == MIN_OK && real == 0.5);
    CHECK(min_pop_int(m, &integer) == MIN_OK && integer == INT64_MIN);
    CHECK(min_pop_bool(m, &truth) == MIN_OK && truth);
    OK(min_push_int(m, 3));
    OK(min_pick(m, 1));
    OK(min_pick(m, 1));
    CHECK(min_pop_float(m, &real) == MIN_OK && real == 3);
    OK(min_drop(m, 0));
    CHECK(stack_was(m, "(null 3 null)"));
}

static void containers(min_State *m) {
    const char *code = "";
    OK(min_push_dict(m));
    OK(min_push_int(m, 1));
    OK(min_push_int(m, 2));
    OK(min_pack(m, 2));
    OK(min_set_field(m, "pair"));
    OK(min_define(m, "record"));
    OK(eval(m, "record /pair (10 *) map record 5 %count"));
    CHECK(min_type(m, 0) == MIN_DICT && min_type(m, 1) == MIN_QUOT);
    CHECK(min_get_field(m, "absent") == MIN_BAD_INDEX && error_has(m, "absent"));
    OK(min_keys(m));
    CHECK(min_unpack(m) == 2);
    OK(min_pick(m, 2));
    OK(min_get_field(m, "count"));
    OK(min_define(m, "total"));
    OK(eval(m, "pop :b :a pop total a length b length +"));
    CHECK(stack_was(m, "((10 20) 5 9)"));

    OK(eval(m, "(dup)"));
    CHECK(min_unpack(m) == 1 && min_type(m, 0) == MIN_SYMBOL);
    OK(min_drop(m, 1));
    OK(eval(m, "seq"));
    CHECK(min_get_field(m, "map") == MIN_BAD_TYPE);
    OK(min_drop(m, 1));

    OK(eval(m, "\"6 7 *\""));
    OK(min_pop_string(m, &code, NULL));
    OK(eval(m, code));
    CHECK(stack_was(m, "(42)"));
}

static int join(min_State *m, void *calls) {
    const char *left, *right;
    char joined[64];
    ++*(int *)calls;
    if (min_pop_string(m, &right, NULL) < 0 || min_pop_string(m, &left, NULL) < 0) return MIN_ERROR;
    if (!*left) return min_raise(m, "Nothing on the left");
    snprintf(joined, sizeof joined, "%s-%s", left, right);
    return min_push_string(m, joined, MIN_STRLEN);
}

static int fail_silently(min_State *m, void *data) {
    (void)m;
    (void)data;
    return 7;
}

static void operators(min_State *m) {
    int calls = 0;
    OK(min_register(m, "hyphenate", join, &calls));
    OK(min_register(m, "fail", fail_silently, NULL));
    OK(eval(m, "\"a\" ('b hyphenate) 3 times"));
    CHECK(stack_was(m, "(\"a-b-b-b\")") && calls == 3);
    CHECK(eval(m, "\n1 hyphenate") == MIN_ERROR);
    CHECK(error_has(m, "test(2,") && error_has(m, "[hyphenate]: Expected a string, but got int"));
    OK(eval(m, "pop ((\"\" \"b\" hyphenate) (/message)) try"));
    CHECK(stack_was(m, "(\"Nothing on the left\")"));
    /* What a condition pops comes back. */
    OK(eval(m, "\"a\" \"b\" (hyphenate \"a-b\" ==) (1) (2) if"));
    CHECK(stack_was(m, "(\"a\" \"b\" 1)"));
    CHECK(eval(m, "fail") == MIN_ERROR && error_has(m, "status 7"));
}

static void null_pointers(min_State *m) {
    bool truth;
    int64_t integer;
    double real;
    const char *text;
    char block[64];
    min_State *other = m;
    Pool pool = {0, 0, SIZE_MAX};
    OK(min_push_int(m, 1));
    const int statuses[] = {
        min_depth(NULL), min_type(NULL, 0), min_pick(NULL, 0), min_drop(NULL, 0),
        min_push_null(NULL), min_push_bool(NULL, true), min_push_int(NULL, 1),
        min_push_float(NULL, 1), min_push_string(NULL, "", 0), min_push_dict(NULL),
        min_pop_bool(NULL, &truth), min_pop_int(NULL, &integer), min_pop_float(NULL, &real),
        min_pop_string(NULL, &text, NULL), min_to_string(NULL), min_pack(NULL, 0),
        min_unpack(NULL), min_get_field(NULL, "a"), min_set_field(NULL, "a"), min_keys(NULL),
        min_raise(NULL, "a"), min_error(NULL, &text), min_free(NULL),
        min_set_output(NULL, NULL, NULL), min_register(NULL, "a", join, NULL),
        min_define(NULL, "a"), eval(NULL, "1"), min_resume(NULL, 1), min_interrupt(NULL),
        min_push_string(m, NULL, 1), min_push_string(m, "", SIZE_MAX - 1), min_pop_bool(m, NULL),
        min_pop_int(m, NULL), min_pop_float(m, NULL), min_pop_string(m, NULL, NULL),
        min_get_field(m, NULL), min_set_field(m, NULL), min_raise(m, NULL), min_error(m, NULL),
        min_register(m, NULL, join, NULL), min_register(m, "a", NULL, NULL),
        min_register(m, "", join, NULL), min_register(m, "\xff", join, NULL), min_define(m, NULL),
        eval(m, NULL), min_new(NULL, allocate, &pool, 0), min_new(&other, NULL, NULL, 0),
        min_new(&other, allocate, &pool, 100), min_new_in(NULL, block, sizeof block),
        min_new_in(&other, NULL, 1 << 20), min_new_in(&other, block, sizeof block)};
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++) {
        CHECK(statuses[i] == MIN_BAD_ARGUMENT);
    }
    CHECK(other == NULL && pool.peak == 0 && stack_was(m, "(1)"));
}

static void wrong_types_and_indices(min_State *m) {
    bool truth;
    int64_t integer;
    double real;
    const char *text;
    CHECK(min_pop_int(m, &integer) == MIN_BAD_INDEX && min_to_string(m) == MIN_BAD_INDEX);
    CHECK(min_define(m, "a") == MIN_BAD_INDEX && min_set_field(m, "a") == MIN_BAD_INDEX);
    OK(eval(m, "1 null"));
    CHECK(min_pop_bool(m, &truth) == MIN_BAD_TYPE && min_pop_int(m, &integer) == MIN_BAD_TYPE);
    CHECK(min_pop_float(m, &real) == MIN_BAD_TYPE && error_has(m, "a number, but got null"));
    CHECK(min_pop_string(m, &text, NULL) == MIN_BAD_TYPE && min_unpack(m) == MIN_BAD_TYPE);
    CHECK(min_get_field(m, "a") == MIN_BAD_TYPE && min_set_field(m, "a") == MIN_BAD_TYPE);
    CHECK(min_keys(m) == MIN_BAD_TYPE && min_type(m, 2) == MIN_BAD_INDEX);
    const int indices[] = {3, -1, INT32_MAX, INT32_MIN};
    for (size_t i = 0; i < 4; i++) {
        CHECK(min_type(m, indices[i]) == MIN_BAD_INDEX && min_pick(m, indices[i]) == MIN_BAD_INDEX);
        CHECK(min_drop(m, indices[i]) == MIN_BAD_INDEX && min_pack(m, indices[i]) == MIN_BAD_INDEX);
    }
    CHECK(min_define(m, "dup") == MIN_ERROR);
    CHECK(stack_was(m, "(1 null)"));
}

static void endings(min_State *m) {
    CHECK(eval(m, "(1") == MIN_BAD_SYNTAX && eval(m, ")") == MIN_BAD_SYNTAX);
    CHECK(min_eval(m, NULL, "nowhere 1", 7, MIN_UNLIMITED) == MIN_ERROR);
    CHECK(error_has(m, "<eval>(1,") && error_has(m, "nowhere"));
    CHECK(eval(m, "3 exit 4") == MIN_EXITED && stack_was(m, "(3)"));

    int slices = 1, status = min_eval(m, NULL, "0 (succ) 5000 times", MIN_STRLEN, 100);
    for (; status == MIN_PAUSED; slices++) status = min_resume(m, 100);
    CHECK(status == MIN_OK && slices > 10 && stack_was(m, "(5000)"));
    OK(min_resume(m, 100));

    CHECK(min_eval(m, NULL, "(true) () while", MIN_STRLEN, 100) == MIN_PAUSED);
    OK(min_interrupt(m));
    CHECK(min_resume(m, MIN_UNLIMITED) == MIN_INTERRUPTED);
    OK(min_drop(m, min_depth(m)));
    /* With no script to stop, an interrupt is forgotten. */
    OK(min_interrupt(m));
    OK(eval(m, "(1 pop) 5000 times"));
}

static void check_owners_calls_refused(min_State *m) {
    CHECK(eval(m, "1") == MIN_BUSY && min_resume(m, 1) == MIN_BUSY && min_free(m) == MIN_BUSY);
    CHECK(min_set_output(m, NULL, NULL) == MIN_BUSY && min_define(m, "a") == MIN_BUSY);
    CHECK(min_register(m, "a", join, NULL) == MIN_BUSY);
}

static int enter_again(min_State *m, void *owner) {
    check_owners_calls_refused(m);
    check_owners_calls_refused(owner);
    CHECK(min_push_int(owner, 1) == MIN_BUSY);
    return min_push_int(m, 2);
}

typedef struct {
    min_State *owner;
    char streams[3][64];
} Screen;

static int show(void *data, int stream, const char *bytes, size_t length) {
    Screen *screen = data;
    check_owners_calls_refused(screen->owner);
    CHECK(min_depth(screen->owner) == MIN_BUSY);
    if (strlen(screen->streams[stream]) + length >= sizeof *screen->streams) return MIN_ERROR;
    strncat(screen->streams[stream], bytes, length);
    return MIN_OK;
}

static void output_and_reentry(min_State *m) {
    Screen screen = {m, {"", "", ""}};
    OK(min_register(m, "again", enter_again, m));
    OK(min_set_output(m, show, &screen));
    OK(eval(m, "again puts \"careful\" warn"));
    CHECK(strcmp(screen.streams[1], "2\n") == 0 && strstr(screen.streams[2], "careful"));
    CHECK(eval(m, "(1 puts) 100 times") == MIN_ERROR && error_has(m, "Cannot write"));
    OK(min_set_output(m, NULL, NULL));
    OK(eval(m, "1 puts"));
}

/* An operator of the inner interpreter, which uses the handle of the outer one's operator. */
static int reach_out(min_State *m, void *outer) {
    const char *text;
    if (min_pop_string(m, &text, NULL) < 0) return MIN_ERROR;
    return min_push_string(outer, text, MIN_STRLEN);
}

static int nest(min_State *m, void *data) {
    Pool pool = {0, 0, SIZE_MAX};
    min_State *inner;
    (void)data;
    OK(min_new(&inner, allocate, &pool, 0));
    OK(min_register(inner, "reach-out", reach_out, m));
    OK(eval(inner, "\"from within\" reach-out"));
    OK(min_free(inner));
    CHECK(pool.used == 0);
    return MIN_OK;
}

static void nested_interpreters(min_State *m) {
    OK(min_register(m, "nest", nest, NULL));
    OK(eval(m, "nest"));
    CHECK(stack_was(m, "(\"from within\")"));
}

static void freeing_ends_cycles_and_paused_scripts(min_State *m) {
    OK(eval(m, "(scope :itself itself) -> :kept"));
    CHECK(min_eval(m, NULL, "(1 2) ((true) () while) map", MIN_STRLEN, 100) == MIN_PAUSED);
}

static void running_out(min_State *m) {
    static const char *const hogs[] = {
        "(true) (1) while", "\"ab\" (true) (dup suffix) while", "() (true) (quote) while",
        "(true) (\"a\" \"b\" suffix) while", "(1 deeper +) :deeper deeper"};
    for (size_t i = 0; i < sizeof hogs / sizeof *hogs; i++) {
        CHECK(eval(m, hogs[i]) == MIN_NO_MEMORY && error_has(m, "Out of memory"));
        OK(min_drop(m, min_depth(m)));
        OK(eval(m, "6 7 *"));
        CHECK(stack_was(m, "(42)"));
    }
    OK(eval(m, "((\"ab\" (true) (dup suffix) while) (clear-stack 1)) try"));
    CHECK(stack_was(m, "(1)"));

    int pushed = 0, status;
    while ((status = pushed % 2 ? min_push_dict(m) : min_push_string(m, "text", 4)) == MIN_OK) pushed++;
    CHECK(status == MIN_NO_MEMORY && min_depth(m) == pushed);
    OK(min_drop(m, pushed));
    OK(min_push_int(m, 1));
    CHECK(stack_was(m, "(1)"));
}

/* C itself fills the memory, with no script running. */
static void filling_from_c(min_State *m) {
    char padded[1024], name[16];
    const char *text;
    int status, count = 0;
    snprintf(padded, sizeof padded, "%1000s", "~n0 ~n1 ~n2 ~n3");

    /* The stack has its room already, so only the new values take any. */
    OK(eval(m, "((1) :a scope) -> (dup) 1200 times"));
    OK(min_drop(m, 1200));
    while ((status = min_get_field(m, "a")) == MIN_OK && (status = min_pick(m, 1)) == MIN_OK) {}
    CHECK(status == MIN_NO_MEMORY);
    OK(min_drop(m, min_depth(m)));

    OK(eval(m, "(1) 1200 times"));
    OK(min_drop(m, 1200));
    while ((status = min_push_int(m, 1)) == MIN_OK && (status = min_to_string(m)) == MIN_OK) {}
    CHECK(status == MIN_NO_MEMORY);
    OK(min_drop(m, min_depth(m)));

    OK(min_push_string(m, padded, 500));
    while (min_pick(m, 0) == MIN_OK && min_pop_string(m, &text, NULL) == MIN_OK) {}
    OK(min_drop(m, min_depth(m)));
    static char blanks[8000];
    OK(min_eval(m, NULL, memset(blanks, ' ', sizeof blanks), sizeof blanks, MIN_UNLIMITED));

    do snprintf(name, sizeof name, "n%d", count++);
    while (min_push_string(m, padded, 500) == MIN_OK && min_define(m, name) == MIN_OK);
    OK(eval(m, padded));
}

#ifdef ALL_FEATURES
/* A search for several words uses vector instructions, whose tables need more alignment than C's. */
static void optional_modules(min_State *m) {
    OK(eval(m, "\"one cherry\" \"apple|banana|cherry|damson\" search \"[1]\" from-json 4 sqrt"));
    CHECK(stack_was(m, "((\"cherry\") (1) 2.0)"));
}
#endif

static void with_allocator(void (*test)(min_State *), size_t limit, size_t capacity) {
    Pool pool = {0, 0, capacity};
    min_State *m;
    OK(min_new(&m, allocate, &pool, limit));
    test(m);
    OK(min_free(m));
    CHECK(pool.used == 0 && (limit == 0 || pool.peak <= limit));
}

static void with_block(void (*test)(min_State *), size_t size) {
    char *block = malloc(size + 1);
    min_State *m;
    OK(min_new_in(&m, block ? block + 1 : NULL, size));
    test(m);
    OK(min_free(m));
    free(block);
}

/* Wherever the allocator starts to refuse, the result is a status. */
static void starved(void) {
    int successes = 0, failures = 0;
    for (size_t capacity = 0; capacity < 32000; capacity += 97) {
        Pool pool = {0, 0, capacity};
        min_State *m;
        int status = min_new(&m, allocate, &pool, 64 << 10);
        if (status == MIN_OK) {
            status = eval(m, "(1 2 3) (dup * string) map =squares squares \",\" join");
            OK(min_free(m));
        }
        CHECK(pool.used == 0 && (status == MIN_OK || status == MIN_NO_MEMORY));
        ++*(status == MIN_OK ? &successes : &failures);
    }
    CHECK(successes > 0 && failures > 0);
}

static atomic_int spinning;

static int announce(min_State *m, void *data) {
    (void)m;
    (void)data;
    spinning++;
    return MIN_OK;
}

static void *spin(void *m) {
    OK(min_register(m, "announce", announce, NULL));
    CHECK(eval(m, "announce (true) (3 (1 2) cons pop) while") == MIN_INTERRUPTED);
    return NULL;
}

/* Two interpreters allocate at once, each in a thread that did not make it. */
static void threads(void) {
    Pool pools[2] = {{0, 0, SIZE_MAX}, {0, 0, SIZE_MAX}};
    min_State *states[2];
    pthread_t workers[2];
    for (int i = 0; i < 2; i++) {
        OK(min_new(&states[i], allocate, &pools[i], 0));
        CHECK(pthread_create(&workers[i], NULL, spin, states[i]) == 0);
    }
    while (spinning < 2) sched_yield();
    for (int i = 0; i < 2; i++) {
        OK(min_interrupt(states[i]));
        CHECK(pthread_join(workers[i], NULL) == 0);
        OK(min_free(states[i]));
        CHECK(pools[i].used == 0);
    }
}

int main(void) {
    void (*const tests[])(min_State *) = {
        table_matches_header, scalars, containers, operators, null_pointers,
        wrong_types_and_indices, endings, output_and_reentry, nested_interpreters,
        freeing_ends_cycles_and_paused_scripts};
    for (size_t i = 0; i < sizeof tests / sizeof *tests; i++) {
        with_allocator(tests[i], 0, SIZE_MAX);
        with_block(tests[i], 64 << 10);
    }
    with_block(running_out, 64 << 10);
    with_block(running_out, 200000);
    with_block(filling_from_c, 64 << 10);
    with_allocator(running_out, 64 << 10, SIZE_MAX);
    with_allocator(running_out, 200000, SIZE_MAX);
    with_allocator(running_out, 0, 600000);
#ifdef ALL_FEATURES
    with_allocator(optional_modules, 0, SIZE_MAX);
    with_block(optional_modules, 4 << 20);
#endif
    starved();
    threads();
    printf("%d checks passed\n", (int)checks);
    return 0;
}
