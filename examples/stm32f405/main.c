/* Two receivers' own bytes in, and a line of attitude out twice a second. */
#include <math.h>

#include "igps_ads.h"
#include "part.h"

#ifndef SPEED
#define SPEED 1 /* More lets an emulator replay a log faster than it was recorded. */
#endif

enum { BAUD = 115200, ANTENNAS = 2, RING_BYTES = 8192 };

/* An interrupt counts `written` up, and the tick counts `read`. */
static struct {
  uint8_t bytes[RING_BYTES];
  volatile uint32_t written, read;
} rings[ANTENNAS];
static volatile uint32_t ticks_due;

/* A byte that finds no room is lost. The receiver module then skips its message. */
static void receive(int antenna, Uart *uart) {
  if (!(uart->status & UART_RECEIVED)) return;
  const uint8_t byte = (uint8_t)uart->data;
  const uint32_t written = rings[antenna].written;
  if (written - rings[antenna].read == RING_BYTES) return;
  rings[antenna].bytes[written % RING_BYTES] = byte;
  rings[antenna].written = written + 1;
}

void on_usart2(void) { receive(0, USART2); }
void on_usart3(void) { receive(1, USART3); }
void on_systick(void) { ticks_due++; }

static void feed(uint8_t antenna) {
  for (uint32_t taken = 1; taken > 0; rings[antenna].read += taken) {
    const uint32_t at = rings[antenna].read % RING_BYTES;
    const uint32_t waiting = rings[antenna].written - rings[antenna].read;
    const uint32_t in_one_run = waiting < RING_BYTES - at ? waiting : RING_BYTES - at;
    taken = ads_system_feed(antenna, &rings[antenna].bytes[at], in_one_run);
  }
}

static void print(const char *text) {
  for (; *text; text++) {
    while (!(USART1->status & UART_EMPTY)) {}
    USART1->data = (uint8_t)*text;
  }
}

/* To a tenth. printf would bring a heap with it. */
static void print_number(const char *label, double value) {
  char text[24] = {0}, *at = &text[sizeof text - 1];
  uint64_t tenths = (uint64_t)(fabs(value) * 10 + 0.5);
  for (int place = 0; place < 2 || tenths > 0; place++, tenths /= 10) {
    if (place == 1) *--at = '.';
    *--at = (char)('0' + tenths % 10);
  }
  if (value < 0) *--at = '-';
  print(label);
  print(at);
}

static void report(const ads_attitude_t *attitude) {
  const double x = attitude->q_BN[0], y = attitude->q_BN[1], z = attitude->q_BN[2], w = attitude->q_BN[3];
  const double north = 1 - 2 * (y * y + z * z), east = 2 * (x * y + z * w), up = 2 * (y * w - x * z);
  const double deg = 180 / M_PI;
  print_number("gps_time_s=", attitude->time_us / 1e6);
  print(attitude->valid ? " valid=1" : " valid=0");
  print_number(" heading_deg=", atan2(east, north) * deg + (east < 0 ? 360 : 0));
  print_number(" pitch_deg=", atan2(up, sqrt(north * north + east * east)) * deg);
  print_number(" sigma_heading_deg=", attitude->sigma_attitude_rad[2] * deg);
  print("\r\n");
}

static void tick(uint32_t count) {
  for (uint8_t antenna = 0; antenna < ANTENNAS; antenna++) feed(antenna);
  /* There is no calendar here, so the time comes from the receivers. */
  const uint8_t *telemetry;
  const int32_t bytes = ads_system_tick(0, count * ADS_TICK_US, &telemetry);
  ads_attitude_t attitude;
  if (bytes < 0) {
    print("restarting\r\n");
    ads_system_start();
  } else if (ads_decode_attitude(telemetry, bytes, &attitude)) {
    report(&attitude);
  } else {
    print("waiting for the receivers\r\n");
  }
}

int main(void) {
  ads_system_start();
  start_uarts(BAUD);
  start_systick(ADS_TICK_US / SPEED);
  for (uint32_t ticks_done = 0;; tick(ticks_done++)) {
    /* With interrupts held, none can slip in between the test and the sleep. One still wakes it. */
    while (ticks_done == ticks_due) {
      __asm__ volatile("cpsid i" ::: "memory");
      if (ticks_done == ticks_due) __asm__ volatile("wfi");
      __asm__ volatile("cpsie i" ::: "memory");
    }
  }
}
