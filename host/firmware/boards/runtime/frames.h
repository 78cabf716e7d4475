/* Frames: a kind, a sequence count, a body and a CRC-16, delimited and escaped as in SLIP. */
#ifndef FRAMES_H
#define FRAMES_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  uint8_t kind;
  uint8_t sequence;
  const uint8_t *body; /* Valid until the next frame is received. */
  uint32_t body_bytes;
} Frame;

/* Waits for a frame. False if it is damaged or too long. */
bool frame_receive(Frame *frame);

void frame_begin(uint8_t kind, uint8_t sequence);
void frame_put(const void *data, uint32_t bytes);
void frame_put_u32(uint32_t value);
void frame_end(void);

#endif
