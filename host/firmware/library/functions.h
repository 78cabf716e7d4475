/*
 * The functions of the C library, which `igps-ads firmware --library` writes. They use no heap.
 * Call them from one thread, and not from an interrupt that may break into another of them.
 */

enum ads_error {
  ADS_ERROR_STOPPED = -1, /* The module trapped, or was never powered on. Power it on. */
  ADS_ERROR_TOO_LONG = -2, /* The packets exceed the inbox. The module did not run. */
  ADS_ERROR_ARITHMETIC = -3, /* The FPU flushes subnormals or does not round to nearest. The module did not run. */
  ADS_ERROR_REFUSED = -4 /* The module refused the parameters, and keeps those that it had. */
};

/* ads.wasm. Power-on forgets everything, the parameters too. */
void ads_power_on(void);
/* One tick. Returns the telemetry's length, or an ads_error. The telemetry lasts until the next call. */
int32_t ads_tick(const uint8_t *packets, uint32_t bytes, const uint8_t **telemetry);
/* Why the module is stopped, or NULL while it runs. */
const char *ads_stop_reason(void);
/* After power-on. Packets that are laid here, between two ticks, need not be copied. */
uint8_t *ads_inbox_address(void);

/* The same for receiver.wasm. */
void ads_receiver_power_on(void);
int32_t ads_receiver_tick(const uint8_t *packets, uint32_t bytes, const uint8_t **output);
const char *ads_receiver_stop_reason(void);
uint8_t *ads_receiver_inbox_address(void);

/* The scenario that the library was written for. */
extern const double ads_scenario_parameters[ADS_PARAMETER_VALUES];
extern const ads_receiver_setup_t ads_scenario_receiver_setup;

/* Loads a whole table into ads.wasm, after power-on and before the first Clock. Returns 0 or an ads_error. */
int32_t ads_load_parameters(const double values[ADS_PARAMETER_VALUES]);

/* Both modules as one system. This powers them on and loads the scenario. Returns 0 or an ads_error. */
int32_t ads_system_start(void);
/* Queues one packet for the next tick of whichever module takes it. False if it has no room. */
bool ads_system_send(const uint8_t *packet);
/* Queues bytes from one antenna's receiver, 0 being the master's. Returns how many found room. */
uint32_t ads_system_feed(uint8_t antenna, const uint8_t *bytes, uint32_t count);
/*
 * One tick of both modules, twice a second, with the fields of a Clock packet. A time of 0 takes the
 * time from the receivers' bytes. Returns the length of both modules' telemetry, or an ads_error.
 */
int32_t ads_system_tick(int64_t time_us, uint32_t gyro_clock_us, const uint8_t **telemetry);
