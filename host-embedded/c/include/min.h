/* The min language for C and C++. The guide is docs/embedding-c.md.
 *
 * A program includes this and links libmin.a. A dynamic library for the `min` command defines
 * MIN_PLUGIN first, ends with MIN_EXPORT, and links to nothing.
 *
 * A function that returns int gives a negative min_Status when it fails, and min_error tells why.
 * Except for min_eval and min_resume, a failed call leaves the stack as it was. */
#ifndef MIN_H
#define MIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Changes only if something here changes its meaning. Additions keep it. */
#define MIN_ABI_VERSION 1

/* As a length: the text ends at its first NUL. */
#define MIN_STRLEN SIZE_MAX
/* As fuel: run to the end. */
#define MIN_UNLIMITED UINT64_MAX

enum min_Status {
    MIN_OK = 0,
    MIN_PAUSED = 1,        /* The fuel is spent; min_resume goes on. */
    MIN_EXITED = 2,        /* The script called `exit`; its code is on top of the stack. */
    MIN_ERROR = -1,        /* An error that has no other code. */
    MIN_BAD_ARGUMENT = -2, /* A null pointer, or a name or size that cannot be used. */
    MIN_BAD_TYPE = -3,     /* The value on the stack has another type. */
    MIN_BAD_INDEX = -4,    /* The stack has too few values, or the dictionary lacks the key. */
    MIN_BUSY = -5,         /* Not allowed from inside a callback. */
    MIN_NO_MEMORY = -6,
    MIN_BAD_SYNTAX = -7,
    MIN_INTERRUPTED = -8
};

enum min_Type {
    MIN_NULL = 0,
    MIN_BOOL = 1,
    MIN_INT = 2,
    MIN_FLOAT = 3,
    MIN_STRING = 4,
    MIN_SYMBOL = 5,
    MIN_QUOT = 6,
    MIN_DICT = 7
};

/* A handle on an interpreter. */
typedef struct min_State min_State;

/* An operator. It pops its inputs, pushes its results and returns MIN_OK. Any other result raises
 * the error of the last call that failed on `m`. Use `m`, and no other handle on this interpreter,
 * only for MIN_FUNCTIONS and only until the function returns. Never leave by longjmp or an
 * exception. */
typedef int (*min_Function)(min_State *m, void *data);

typedef struct min_Operator {
    const char *name;
    min_Function function;
    void *data;      /* Handed to the function. */
    const char *doc; /* May be NULL. */
} min_Operator;

/* The functions on a handle, as X(result, name, parameters, arguments). `min_` goes before each
 * name. The list only ever grows at its end. Index 0 is the top of the stack. */
#define MIN_FUNCTIONS(X)                                                                           \
    /* The number of values on the stack. */                                                       \
    X(int, depth, (min_State *m), (m))                                                             \
    /* The min_Type of a value. */                                                                 \
    X(int, type, (min_State *m, int index), (m, index))                                            \
    /* Pushes a copy of a value. */                                                                \
    X(int, pick, (min_State *m, int index), (m, index))                                            \
    /* Discards `count` values. */                                                                 \
    X(int, drop, (min_State *m, int count), (m, count))                                            \
    X(int, push_null, (min_State *m), (m))                                                         \
    X(int, push_bool, (min_State *m, bool value), (m, value))                                      \
    X(int, push_int, (min_State *m, int64_t value), (m, value))                                    \
    X(int, push_float, (min_State *m, double value), (m, value))                                   \
    /* Pushes a copy of any bytes. `length` may be MIN_STRLEN. */                                  \
    X(int, push_string, (min_State *m, const char *text, size_t length), (m, text, length))        \
    /* Pushes an empty dictionary. */                                                              \
    X(int, push_dict, (min_State *m), (m))                                                         \
    X(int, pop_bool, (min_State *m, bool *value), (m, value))                                      \
    X(int, pop_int, (min_State *m, int64_t *value), (m, value))                                    \
    /* Takes an int too. */                                                                        \
    X(int, pop_float, (min_State *m, double *value), (m, value))                                   \
    /* Takes a symbol or a quoted symbol too. The text has a NUL after it; `length` may be NULL.   \
     * It lasts until the operator returns or, outside one, until min_eval or min_resume. */       \
    X(int, pop_string, (min_State *m, const char **text, size_t *length), (m, text, length))       \
    /* Replaces the top value with its text, as the operator `string` does. */                     \
    X(int, to_string, (min_State *m), (m))                                                         \
    /* Replaces the top `count` values with a quotation of them. */                                \
    X(int, pack, (min_State *m, int count), (m, count))                                            \
    /* Replaces a quotation with its elements, the last on top, and gives their number. */         \
    X(int, unpack, (min_State *m), (m))                                                            \
    /* dict -> dict value */                                                                       \
    X(int, get_field, (min_State *m, const char *key), (m, key))                                   \
    /* dict value -> dict */                                                                       \
    X(int, set_field, (min_State *m, const char *key), (m, key))                                   \
    /* dict -> dict keys */                                                                        \
    X(int, keys, (min_State *m), (m))                                                              \
    /* Notes an error and gives MIN_ERROR, for an operator to return. */                           \
    X(int, raise, (min_State *m, const char *message), (m, message))                               \
    /* Points `message` at the text of the last error, or at "". It lasts until the next call. */  \
    X(int, error, (min_State *m, const char **message), (m, message))

/* Every handle starts with a pointer to this table. */
typedef struct min_Api {
    uint32_t abi_version;
    uint32_t size; /* Of the host's table, in bytes. */
#define MIN_MEMBER(result, name, parameters, arguments) result(*name) parameters;
    MIN_FUNCTIONS(MIN_MEMBER)
#undef MIN_MEMBER
} min_Api;

/* What a dynamic library's entry point, `const min_Plugin *min_plugin(void)`, gives. It and all
 * that it points to must last while the library is loaded. NULL means that the library has failed. */
typedef struct min_Plugin {
    uint32_t abi_version;          /* MIN_ABI_VERSION */
    uint32_t api_size;             /* sizeof(min_Api); a host with a smaller table refuses. */
    const char *name;              /* The module's name. */
    const min_Operator *operators; /* Ends with one whose name is NULL. */
} min_Plugin;

#ifdef MIN_PLUGIN

#define MIN_THROUGH_TABLE(result, name, parameters, arguments)                                     \
    static inline result min_##name parameters {                                                   \
        return m ? (*(const min_Api *const *)(void *)m)->name arguments : MIN_BAD_ARGUMENT;        \
    }
MIN_FUNCTIONS(MIN_THROUGH_TABLE)
#undef MIN_THROUGH_TABLE

#ifdef _WIN32
__declspec(dllexport)
#else
__attribute__((visibility("default")))
#endif
const min_Plugin *min_plugin(void);

/* Defines the entry point, for the module `name` with an array of min_Operator. */
#define MIN_EXPORT(name, operators)                                                                \
    const min_Plugin *min_plugin(void) {                                                           \
        static const min_Plugin plugin = {MIN_ABI_VERSION, sizeof(min_Api), name, operators};      \
        return &plugin;                                                                            \
    }

#else

#define MIN_DECLARE(result, name, parameters, arguments) result min_##name parameters;
MIN_FUNCTIONS(MIN_DECLARE)
#undef MIN_DECLARE

/* As realloc: `block` is NULL for a new one, and a `size` of 0 frees. Blocks must be aligned for
 * any type. A refusal is NULL, and leaves the block as it was. */
typedef void *(*min_Allocator)(void *data, void *block, size_t old_size, size_t size);

/* Takes output: `stream` is 1 for what is printed, 2 for warnings and errors. Any result but MIN_OK
 * raises an IOError. */
typedef int (*min_Writer)(void *data, int stream, const char *bytes, size_t length);

/* Makes an interpreter whose memory all comes from `allocator`, at most about `limit` bytes of it;
 * 0 is no limit. The least is 32 KiB, or 64 KiB with 64-bit pointers. On failure *m is NULL. */
int min_new(min_State **m, min_Allocator allocator, void *data, size_t limit);

/* Makes an interpreter that lives wholly in `block`, which needs no alignment. The least size is
 * as for min_new. */
int min_new_in(min_State **m, void *block, size_t size);

/* Ends an interpreter, and gives all its memory back. */
int min_free(min_State *m);

/* Sends output to `writer`. With NULL, as at the start, it is discarded. */
int min_set_output(min_State *m, min_Writer writer, void *data);

/* Defines an operator. The name is copied. */
int min_register(min_State *m, const char *name, min_Function function, void *data);

/* Pops a value and names it, as the operator `define` does. */
int min_define(min_State *m, const char *name);

/* Runs a copy of `code` for about `fuel` steps, in place of any paused script. `name` stands for it
 * in errors, and may be NULL. `length` may be MIN_STRLEN. */
int min_eval(min_State *m, const char *name, const char *code, size_t length, uint64_t fuel);

/* Goes on with a paused script. With none, it gives MIN_OK. */
int min_resume(min_State *m, uint64_t fuel);

/* Makes the running or paused script end with MIN_INTERRUPTED. Alone among these functions, it may
 * be called at any time: from another thread, a signal handler or an interrupt handler. */
int min_interrupt(min_State *m);

#endif

#ifdef __cplusplus
}
#endif

#endif
