#include "frames.h"

#include "contents.h"
#include "wire.h"

enum { END = 0xc0, ESCAPE = 0xdb, ESCAPED_END = 0xdc, ESCAPED_ESCAPE = 0xdd };
enum { HEAD_BYTES = 2, CRC_BYTES = 2, CRC_INITIAL = 0xffff };

static uint8_t received[HEAD_BYTES + LARGEST_INBOX_BYTES + CRC_BYTES];
static uint16_t sent_crc;

/* Polynomial 0x1021, a byte at a time. */
static uint16_t crc_with(uint16_t crc, uint8_t byte) {
  uint32_t top = (crc >> 8) ^ byte;
  top ^= top >> 4;
  return (uint16_t)((crc << 8) ^ (top << 12) ^ (top << 5) ^ top);
}

bool frame_receive(Frame *frame) {
  uint8_t byte;
  do byte = wire_read();
  while (byte == END);

  uint32_t bytes = 0;
  uint16_t crc = CRC_INITIAL;
  bool escaped = false, overflowed = false;
  for (; byte != END; byte = wire_read()) {
    if (escaped) byte = byte == ESCAPED_END ? END : ESCAPE;
    escaped = !escaped && byte == ESCAPE;
    if (escaped) continue;
    crc = crc_with(crc, byte);
    if (bytes < sizeof received) received[bytes++] = byte;
    else overflowed = true;
  }
  if (overflowed || bytes < HEAD_BYTES + CRC_BYTES || crc != 0) return false;
  *frame = (Frame){received[0], received[1], &received[HEAD_BYTES], bytes - HEAD_BYTES - CRC_BYTES};
  return true;
}

static void put_byte(uint8_t byte) {
  sent_crc = crc_with(sent_crc, byte);
  if (byte == END || byte == ESCAPE) {
    wire_write(ESCAPE);
    byte = byte == END ? ESCAPED_END : ESCAPED_ESCAPE;
  }
  wire_write(byte);
}

void frame_begin(uint8_t kind, uint8_t sequence) {
  wire_write(END);
  sent_crc = CRC_INITIAL;
  put_byte(kind);
  put_byte(sequence);
}

void frame_put(const void *data, uint32_t bytes) {
  for (uint32_t at = 0; at < bytes; at++) put_byte(((const uint8_t *)data)[at]);
}

void frame_put_u32(uint32_t value) {
  for (int shift = 24; shift >= 0; shift -= 8) put_byte((uint8_t)(value >> shift));
}

void frame_end(void) {
  const uint16_t crc = sent_crc;
  put_byte((uint8_t)(crc >> 8));
  put_byte((uint8_t)crc);
  wire_write(END);
  wire_flush();
}
