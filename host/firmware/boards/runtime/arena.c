/*
 * The allocator that wasm3 sees: a static array, given out from the bottom up. Unlike wasm3's own
 * fixed heap it can be emptied, so the module can be powered on again without a reset.
 */
#include "arena.h"

#include <stdint.h>
#include <string.h>

#include "image.h"
#include "startup.h"

/* A block is one cell that holds its size in bytes, then its content. */
typedef uint64_t Cell;

static Cell arena[ARENA_BYTES / sizeof(Cell)];
static size_t used_cells;

static size_t cells_for(size_t bytes) { return (bytes + sizeof(Cell) - 1) / sizeof(Cell); }

void arena_reset(void) { used_cells = 0; }

/* Only the last block's room comes back. */
void arena_free(void *block) {
  Cell *cells = block;
  if (cells != NULL && cells + cells_for(cells[-1]) == &arena[used_cells]) {
    used_cells = (size_t)(cells - 1 - arena);
  }
}

void *arena_realloc(void *block, size_t bytes) {
  const size_t old_bytes = block ? ((Cell *)block)[-1] : 0;
  const size_t old_used_cells = used_cells;
  arena_free(block);
  if (bytes > sizeof arena || used_cells + 1 + cells_for(bytes) > sizeof arena / sizeof(Cell)) {
    used_cells = old_used_cells;
    return NULL;
  }
  arena[used_cells] = bytes;
  Cell *moved = &arena[used_cells + 1];
  used_cells += 1 + cells_for(bytes);
  if (block != NULL) memmove(moved, block, old_bytes < bytes ? old_bytes : bytes);
  return moved;
}

void *arena_calloc(size_t count, size_t size) {
  size_t bytes;
  void *block = __builtin_mul_overflow(count, size, &bytes) ? NULL : arena_realloc(NULL, bytes);
  return block ? memset(block, 0, bytes) : NULL;
}

void arena_abort(void) { halt("wasm3 aborted"); }
