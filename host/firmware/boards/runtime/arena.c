/*
 * The allocator that wasm3 sees: pools of RAM, each given out from the bottom up. Unlike wasm3's own
 * fixed heap it can be emptied, so the module can be powered on again without a reset.
 */
#include "arena.h"

#include <stdint.h>
#include <string.h>

#include "image.h"
#include "startup.h"

/* A block is one cell that holds its size in bytes, then its content. */
typedef uint64_t Cell;

/* From the linker script. A pool of no bytes ends the list. */
extern const struct {
  Cell *cells;
  size_t bytes;
} arena_pools[];

static size_t used_cells[MAX_ARENA_POOLS];

static size_t cells_for(size_t bytes) { return bytes / sizeof(Cell) + (bytes % sizeof(Cell) != 0); }

void arena_reset(void) { memset(used_cells, 0, sizeof used_cells); }

/* Only the room of a pool's last block comes back. */
void arena_free(void *block) {
  Cell *cells = block;
  for (int pool = 0; cells != NULL && arena_pools[pool].bytes > 0; pool++) {
    const size_t block_cells = 1 + cells_for(cells[-1]);
    if (used_cells[pool] >= block_cells && cells - 1 + block_cells == arena_pools[pool].cells + used_cells[pool]) {
      used_cells[pool] -= block_cells;
      return;
    }
  }
}

static void *allocate(size_t bytes) {
  for (int pool = 0; arena_pools[pool].bytes > 0; pool++) {
    if (1 + cells_for(bytes) > arena_pools[pool].bytes / sizeof(Cell) - used_cells[pool]) continue;
    Cell *head = arena_pools[pool].cells + used_cells[pool];
    *head = bytes;
    used_cells[pool] += 1 + cells_for(bytes);
    return head + 1;
  }
  halt("wasm3 ran out of memory");
}

void *arena_realloc(void *block, size_t bytes) {
  const size_t old_bytes = block ? ((Cell *)block)[-1] : 0;
  arena_free(block);
  void *moved = allocate(bytes);
  if (block != NULL) memmove(moved, block, old_bytes < bytes ? old_bytes : bytes);
  return moved;
}

void *arena_calloc(size_t count, size_t size) {
  size_t bytes;
  return __builtin_mul_overflow(count, size, &bytes) ? NULL : memset(allocate(bytes), 0, bytes);
}

void arena_abort(void) { halt("wasm3 aborted"); }
