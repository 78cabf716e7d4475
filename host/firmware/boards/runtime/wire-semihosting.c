/* The emulator's standard input and output, in blocks: far quicker than its UART. */
#include "wire.h"

enum { SYS_OPEN = 0x01, SYS_WRITE = 0x05, SYS_READ = 0x06, SYS_EXIT = 0x18 };
enum { MODE_READ = 0, MODE_WRITE = 4, APPLICATION_EXIT = 0x20026, BLOCK_BYTES = 1024 };

typedef struct {
  uint32_t handle; /* 0 until opened */
  uint32_t at, end;
  uint8_t bytes[BLOCK_BYTES];
} Stream;

static Stream input, output;

static uint32_t call(uint32_t operation, uintptr_t argument) {
  register uint32_t r0 __asm__("r0") = operation;
  register uintptr_t r1 __asm__("r1") = argument;
#if __ARM_ARCH_PROFILE == 'M'
  __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
#else
  __asm__ volatile("svc 0x123456" : "+r"(r0) : "r"(r1) : "memory", "lr");
#endif
  return r0;
}

/* Returns how many bytes moved. None means that the host has gone, and the emulator follows it. */
static uint32_t transfer(uint32_t operation, Stream *stream, uint32_t at, uint32_t bytes) {
  if (stream->handle == 0) {
    const uintptr_t console[] = {(uintptr_t)":tt", stream == &input ? MODE_READ : MODE_WRITE, 3};
    stream->handle = call(SYS_OPEN, (uintptr_t)console);
  }
  const uintptr_t block[] = {stream->handle, (uintptr_t)&stream->bytes[at], bytes};
  const uint32_t left = call(operation, (uintptr_t)block);
  if (left >= bytes) call(SYS_EXIT, APPLICATION_EXIT);
  return bytes - left;
}

uint8_t wire_read(void) {
  if (input.at == input.end) {
    input.end = transfer(SYS_READ, &input, 0, BLOCK_BYTES);
    input.at = 0;
  }
  return input.bytes[input.at++];
}

void wire_write(uint8_t byte) {
  if (output.end == BLOCK_BYTES) wire_flush();
  output.bytes[output.end++] = byte;
}

void wire_flush(void) {
  for (uint32_t at = 0; at < output.end;) at += transfer(SYS_WRITE, &output, at, output.end - at);
  output.end = 0;
}
