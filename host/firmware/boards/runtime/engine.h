/* Whatever runs the flight modules. A function that can fail returns NULL, or the reason. */
#ifndef ENGINE_H
#define ENGINE_H

#include <stdint.h>

/* Powers ads.wasm on, or on again. */
const char *engine_start(void);

/* The inbox is valid after a start, and the outbox after a tick. */
uint8_t *engine_inbox(void);
const uint8_t *engine_outbox(void);

/* After a failure, only a start is allowed. */
const char *engine_tick(uint32_t inbox_bytes, uint32_t *outbox_bytes);

/* The same for receiver.wasm, in an image that holds it. Its start follows each of the other's. */
const char *receiver_engine_start(void);
uint8_t *receiver_engine_inbox(void);
const uint8_t *receiver_engine_outbox(void);
const char *receiver_engine_tick(uint32_t inbox_bytes, uint32_t *outbox_bytes);

#endif
