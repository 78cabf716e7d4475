/* A module as C, in the library that `firmware --library` writes. */
#include "engine.h"
#include "igps_ads.h"
#include "module.h"

static const uint8_t *outbox;

const char *ENGINE(start)(void) {
  LIBRARY(power_on)();
  return LIBRARY(stop_reason)();
}

uint8_t *ENGINE(inbox)(void) { return LIBRARY(inbox_address)(); }

const uint8_t *ENGINE(outbox)(void) { return outbox; }

const char *ENGINE(tick)(uint32_t inbox_bytes, uint32_t *outbox_bytes) {
  *outbox_bytes = (uint32_t)LIBRARY(tick)(LIBRARY(inbox_address)(), inbox_bytes, &outbox);
  return LIBRARY(stop_reason)();
}
