/* A stream of bytes to and from the host. */
#ifndef WIRE_H
#define WIRE_H

#include <stdint.h>

uint8_t wire_read(void);
void wire_write(uint8_t byte);
void wire_flush(void);

#endif
