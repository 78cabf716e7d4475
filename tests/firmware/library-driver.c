/*
 * A program on the library alone. Each request on its input is a letter, a length (u32) and a body.
 * Each answer is what the call returned (i32), and that many bytes.
 */
#include <fenv.h>
#include <stdio.h>

#include "igps_ads.h"

static int32_t answer(int kind, const uint8_t *body, uint32_t bytes, const uint8_t **output) {
  ads_clock_t clock;
  double values[ADS_PARAMETER_VALUES];
  switch (kind) {
    case 'P': ads_power_on(); ads_receiver_power_on(); return 0;
    case 'A': return ads_tick(body, bytes, output);
    case 'R': return ads_receiver_tick(body, bytes, output);
    case 'S': return ads_system_start();
    case 'Q': return ads_system_send(body) ? 0 : -1;
    case 'F': return -(int32_t)ads_system_feed(body[0], body + 1, bytes - 1);
    case 'T':
      if (!ads_decode_clock(body, (int32_t)bytes, &clock)) return INT32_MIN;
      return ads_system_tick(clock.time_us, clock.gyro_clock_us, output);
    case 'L':
      memcpy(values, ads_scenario_parameters, sizeof values);
      values[ADS_PARAMETER_GPS_INTERVAL_S_INDEX] = ads_get_f64(body);
      return ads_load_parameters(values);
    case 'U': return fesetround(FE_UPWARD);
    case 'N': return fesetround(FE_TONEAREST);
    default: return INT32_MIN;
  }
}

int main(void) {
  static uint8_t head[5], body[1 << 16];
  while (fread(head, sizeof head, 1, stdin) == 1) {
    const uint32_t bytes = ads_get_u32(head + 1);
    if (bytes > sizeof body || fread(body, 1, bytes, stdin) != bytes) return 1;
    const uint8_t *output = NULL;
    const int32_t result = answer(head[0], body, bytes, &output);
    ads_put_i32(head, result);
    fwrite(head, 4, 1, stdout);
    if (result > 0) fwrite(output, 1, (size_t)result, stdout);
  }
  return 0;
}
