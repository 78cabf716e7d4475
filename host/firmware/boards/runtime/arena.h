#ifndef ARENA_H
#define ARENA_H

#include <stddef.h>

/* wasm3 is compiled with these in place of the C library's. */
void *arena_calloc(size_t count, size_t size);
void *arena_realloc(void *block, size_t bytes);
void arena_free(void *block);
_Noreturn void arena_abort(void);

/* Frees every block. */
void arena_reset(void);

#endif
