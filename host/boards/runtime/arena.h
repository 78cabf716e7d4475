#ifndef ARENA_H
#define ARENA_H

/* Frees everything that calloc and realloc have given out. */
void arena_reset(void);

#endif
