#include "board.h"
#include "wire.h"

uint8_t wire_read(void) { return board_read(); }

void wire_write(uint8_t byte) { board_write(byte); }

void wire_flush(void) {}
