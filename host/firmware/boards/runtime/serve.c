/* The image's program: it answers each frame from the host with one frame. */
#include <string.h>

#include "board.h"
#include "engine.h"
#include "frames.h"
#include "igps_ads.h"
#include "image.h"
#include "startup.h"

static bool running;

static void send_failure(uint8_t sequence, const char *reason) {
  frame_begin(FRAME_FAILURE, sequence);
  frame_put(reason, strlen(reason));
  frame_end();
}

static const char *send_status(const Frame *request) {
  frame_begin(FRAME_STATUS, request->sequence);
  frame_put_u32(FRAME_PROTOCOL_VERSION);
  frame_put_u32(MODULE_ID);
  frame_put_u32(board_timer_hz);
  frame_put_u32(stack_reserved_bytes());
  frame_put_u32(stack_used_bytes());
  frame_end();
  return NULL;
}

static const char *run_start(const Frame *request) {
  const char *failure = engine_start();
  running = failure == NULL;
  return running ? send_status(request) : failure;
}

static const char *run_tick(const Frame *request) {
  if (!running) return "the module is not running; the board may have reset";
  memcpy(engine_inbox(), request->body, request->body_bytes);

  uint32_t outbox_bytes = 0;
  const uint32_t before = board_timer();
  const char *failure = engine_tick(request->body_bytes, &outbox_bytes);
  const uint32_t elapsed = board_timer() - before;
  if (failure == NULL && outbox_bytes > ADS_OUTBOX_BYTES) failure = "the outbox overflowed";
  running = failure == NULL;
  if (!running) return failure;

  frame_begin(FRAME_OUTBOX, request->sequence);
  frame_put_u32(elapsed);
  frame_put(engine_outbox(), outbox_bytes);
  frame_end();
  return NULL;
}

static const char *answer(const Frame *request) {
  switch (request->kind) {
    case FRAME_QUERY: return send_status(request);
    case FRAME_START: return run_start(request);
    case FRAME_TICK: return run_tick(request);
    default: return "it received a frame of an unknown kind";
  }
}

void serve(void) {
  frame_begin(FRAME_BOOT, 0);
  frame_end();
  for (;;) {
    Frame request = {0};
    const bool sound = frame_receive(&request);
    const char *failure = sound ? answer(&request) : "it received a damaged frame";
    if (failure != NULL) send_failure(request.sequence, failure);
  }
}

void halt(const char *reason) {
  send_failure(0, reason);
  for (;;) {}
}
