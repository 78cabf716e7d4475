/* The image's program: it answers each frame from the host with one frame. */
#include <string.h>

#include "board.h"
#include "contents.h"
#include "engine.h"
#include "frames.h"
#include "startup.h"

/* Not by function pointers, which would leave the stack without a bound. */
#define CALL(is_receiver, call) OF_MODULE(is_receiver, receiver_##call, call)

static bool running;
static uint8_t last_sequence;

static void send_failure(uint8_t sequence, const char *reason) {
  frame_begin(FRAME_FAILURE, sequence);
  frame_put(reason, strlen(reason));
  frame_end();
}

static const char *send_status(const Frame *request, uint32_t module_id) {
  frame_begin(FRAME_STATUS, request->sequence);
  frame_put_u32(FRAME_PROTOCOL_VERSION);
  frame_put_u32(module_id);
  frame_put_u32(board_timer_hz);
  frame_put_u32(stack_reserved_bytes());
  frame_put_u32(stack_used_bytes());
  frame_end();
  return NULL;
}

static const char *run_start(const Frame *request) {
  const char *failure = engine_start();
#ifdef RECEIVER_MODULE_ID
  if (failure == NULL) failure = receiver_engine_start();
#endif
  running = failure == NULL;
  return running ? send_status(request, MODULE_ID) : failure;
}

static const char *run_tick(const Frame *request, bool is_receiver) {
  if (!running) return "the module is not running; the board may have reset";
  const uint32_t inbox_room = OF_MODULE(is_receiver, ADS_RECEIVER_INBOX_BYTES, ADS_INBOX_BYTES);
  const uint32_t outbox_room = OF_MODULE(is_receiver, ADS_RECEIVER_OUTBOX_BYTES, ADS_OUTBOX_BYTES);
  if (request->body_bytes > inbox_room) return "it received more than the inbox holds";
  memcpy(CALL(is_receiver, engine_inbox()), request->body, request->body_bytes);

  uint32_t outbox_bytes = 0;
  const uint32_t before = board_timer();
  const char *failure = CALL(is_receiver, engine_tick(request->body_bytes, &outbox_bytes));
  const uint32_t elapsed = board_timer() - before;
  if (failure == NULL && outbox_bytes > outbox_room) failure = "the outbox overflowed";
  running = failure == NULL;
  if (!running) return failure;

  frame_begin(FRAME_OUTBOX, request->sequence);
  frame_put_u32(elapsed);
  frame_put(CALL(is_receiver, engine_outbox()), outbox_bytes);
  frame_end();
  return NULL;
}

static const char *answer(const Frame *request) {
  switch (request->kind) {
    case FRAME_QUERY: return send_status(request, MODULE_ID);
    case FRAME_START: return run_start(request);
    case FRAME_TICK: return run_tick(request, false);
#ifdef RECEIVER_MODULE_ID
    case FRAME_RECEIVER_QUERY: return send_status(request, RECEIVER_MODULE_ID);
    case FRAME_RECEIVER_TICK: return run_tick(request, true);
#endif
    /* By these words the host knows an image without the receiver module. */
    default: return "it received a frame of an unknown kind";
  }
}

void serve(void) {
  frame_begin(FRAME_BOOT, 0);
  frame_end();
  for (;;) {
    Frame request = {0};
    const bool sound = frame_receive(&request);
    last_sequence = request.sequence;
    const char *failure = sound ? answer(&request) : "it received a damaged frame";
    if (failure != NULL) send_failure(request.sequence, failure);
  }
}

/* The host may not have been listening, so every later frame gets the same answer. */
void halt(const char *reason) {
  for (Frame request = {.sequence = last_sequence};;) {
    send_failure(request.sequence, reason);
    while (!frame_receive(&request)) {}
  }
}
