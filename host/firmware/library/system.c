/* Joins the two modules: their clocks, the Sightlines one way and the requests for fixes the other. */
#include "igps_ads.h"

/* How far an epoch's tag may be from a clock that follows the receivers, before it is set again. */
enum { MAX_EPOCH_AGE_US = 2000000, MAX_EPOCH_LEAD_US = ADS_TICK_US };
/* Within that it is steered, so that the crystal's error never builds up to a step. */
enum { LEAST_STEADY_AGE_US = ADS_TICK_US / 2, MOST_STEADY_AGE_US = 1250000, STEER_US = 1000 };
/* What is queued leaves room for the packets that each tick adds. */
enum {
  RECEIVER_ROOM_BYTES = ADS_RECEIVER_INBOX_BYTES - ADS_RECEIVER_CLOCK_PACKET_BYTES,
  ADS_ROOM_BYTES = ADS_INBOX_BYTES - ADS_CLOCK_PACKET_BYTES - ADS_SIGHTLINES_PACKET_BYTES,
};

static struct {
  bool started;
  uint32_t receiver_bytes, ads_bytes; /* Queued, in the inboxes themselves. */
  uint16_t clock_sequence, bytes_sequence;
  int64_t time_us; /* 0 while it is unknown. */
  int64_t request_us;
} state;

static uint8_t both_outboxes[ADS_RECEIVER_OUTBOX_BYTES + ADS_OUTBOX_BYTES];

int32_t ads_system_start(void) {
  memset(&state, 0, sizeof state);
  ads_power_on();
  ads_receiver_power_on();
  const int32_t loaded = ads_load_parameters(ads_scenario_parameters);
  if (loaded < 0) return loaded;
  uint8_t *inbox = ads_receiver_inbox_address();
  const uint32_t bytes = ads_encode_receiver_setup(inbox, 0, &ads_scenario_receiver_setup);
  const int32_t length = ads_receiver_tick(inbox, bytes, NULL);
  state.started = length >= 0;
  return state.started ? 0 : length;
}

bool ads_system_send(const uint8_t *packet) {
  const bool for_receiver = ads_is_receiver_apid(ads_apid_of(packet));
  uint32_t *queued = for_receiver ? &state.receiver_bytes : &state.ads_bytes;
  const uint32_t room = (uint32_t)(for_receiver ? RECEIVER_ROOM_BYTES : ADS_ROOM_BYTES) - *queued;
  const uint32_t bytes = ads_length_of(packet);
  if (!state.started || bytes > room) return false;
  memcpy((for_receiver ? ads_receiver_inbox_address() : ads_inbox_address()) + *queued, packet, bytes);
  *queued += bytes;
  return true;
}

uint32_t ads_system_feed(uint8_t antenna, const uint8_t *bytes, uint32_t count) {
  uint32_t taken = 0;
  while (taken < count) {
    ads_receiver_bytes_t chunk = {.antenna = antenna};
    chunk.count = (uint16_t)(count - taken < ADS_CHUNK_BYTES ? count - taken : ADS_CHUNK_BYTES);
    memcpy(chunk.bytes, bytes + taken, chunk.count);
    uint8_t packet[ADS_RECEIVER_BYTES_PACKET_BYTES];
    ads_encode_receiver_bytes(packet, state.bytes_sequence, &chunk);
    if (!ads_system_send(packet)) break;
    state.bytes_sequence++;
    taken += chunk.count;
  }
  return taken;
}

static int32_t run_receiver(const uint8_t **output) {
  uint8_t *inbox = ads_receiver_inbox_address();
  uint32_t bytes = state.receiver_bytes;
  const ads_receiver_clock_t clock = {.time_us = state.time_us, .request_us = state.request_us};
  if (state.time_us != 0) bytes += ads_encode_receiver_clock(inbox + bytes, state.clock_sequence, &clock);
  state.receiver_bytes = 0;
  return ads_receiver_tick(inbox, bytes, output);
}

/* Sightlines go on to the other module. Returns the length of the rest, which is telemetry. */
static uint32_t sort_receiver_output(const uint8_t *output, uint32_t length) {
  uint32_t kept = 0;
  for (uint32_t at = 0, bytes; at < length; at += bytes) {
    bytes = ads_length_of(output + at);
    if (ads_apid_of(output + at) == ADS_SIGHTLINES_APID) {
      memcpy(ads_inbox_address() + state.ads_bytes, output + at, bytes);
      state.ads_bytes += bytes;
    } else {
      memcpy(both_outboxes + kept, output + at, bytes);
      kept += bytes;
    }
  }
  return kept;
}

static int32_t run_ads(uint32_t gyro_clock_us, const uint8_t **output) {
  uint8_t *inbox = ads_inbox_address();
  uint32_t bytes = state.ads_bytes;
  const ads_clock_t clock = {.time_us = state.time_us, .gyro_clock_us = gyro_clock_us};
  if (state.time_us != 0) bytes += ads_encode_clock(inbox + bytes, state.clock_sequence++, &clock);
  state.ads_bytes = 0;
  const int32_t length = ads_tick(inbox, bytes, output);
  ads_fix_request_t request;
  state.request_us = ads_decode_fix_request(*output, length, &request) ? request.time_us : 0;
  return length;
}

static void follow_receivers(const uint8_t *output, int32_t length) {
  ads_receiver_time_t told;
  if (!ads_decode_receiver_time(output, length, &told)) return;
  const int64_t age_us = state.time_us - told.epoch_us;
  if (age_us > MAX_EPOCH_AGE_US || age_us < -MAX_EPOCH_LEAD_US) {
    /* The epoch arrived at some time in the last tick, so its middle is the best guess. */
    state.time_us = told.epoch_us + ADS_TICK_US / 2;
  } else if (age_us < LEAST_STEADY_AGE_US) {
    state.time_us += STEER_US;
  } else if (age_us > MOST_STEADY_AGE_US) {
    state.time_us -= STEER_US;
  }
}

int32_t ads_system_tick(int64_t time_us, uint32_t gyro_clock_us, const uint8_t **telemetry) {
  if (telemetry != NULL) *telemetry = both_outboxes;
  if (!state.started) return ADS_ERROR_STOPPED;
  if (time_us != 0) state.time_us = time_us;
  else if (state.time_us != 0) state.time_us += ADS_TICK_US;

  const uint8_t *output;
  int32_t length = run_receiver(&output);
  if (length < 0) return length;
  const uint32_t kept = sort_receiver_output(output, (uint32_t)length);
  if (time_us == 0) follow_receivers(output, length);

  length = run_ads(gyro_clock_us, &output);
  if (length < 0) return length;
  memcpy(both_outboxes + kept, output, (uint32_t)length);
  return (int32_t)kept + length;
}
