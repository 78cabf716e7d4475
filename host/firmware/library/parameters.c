/* Loads a parameter table with the commands that a ground station would send. */
#include "igps_ads.h"

enum { WRITES = (ADS_PARAMETER_VALUES + ADS_PARAMETERS_PER_WRITE - 1) / ADS_PARAMETERS_PER_WRITE };

_Static_assert(WRITES + 2 <= ADS_MAX_COMMANDS &&
                   (WRITES + 2) * ADS_WRITE_PARAMETERS_PACKET_BYTES <= ADS_INBOX_BYTES,
               "the parameters no longer fit one tick");

int32_t ads_load_parameters(const double values[ADS_PARAMETER_VALUES]) {
  uint8_t *inbox = ads_inbox_address();
  uint32_t bytes = ads_encode_discard_parameters(inbox, 0);
  for (uint16_t part = 0; part < WRITES; part++) {
    ads_write_parameters_t command = {.first = (uint16_t)(part * ADS_PARAMETERS_PER_WRITE)};
    const int left = ADS_PARAMETER_VALUES - command.first;
    command.count = (uint8_t)(left < ADS_PARAMETERS_PER_WRITE ? left : ADS_PARAMETERS_PER_WRITE);
    memcpy(command.values, &values[command.first], command.count * sizeof(double));
    bytes += ads_encode_write_parameters(inbox + bytes, part, &command);
  }
  const ads_apply_parameters_t apply = {.count = ADS_PARAMETER_VALUES};
  bytes += ads_encode_apply_parameters(inbox + bytes, 0, &apply);

  const uint8_t *telemetry;
  const int32_t length = ads_tick(inbox, bytes, &telemetry);
  if (length < 0) return length;
  /* A refused write leaves the count short, so the last answer speaks for all. */
  ads_acknowledgement_t answer;
  for (int32_t at = 0, end; (end = ads_decode_acknowledgement(telemetry + at, length - at, &answer)); at += end) {
    if (answer.apid == ADS_APPLY_PARAMETERS_APID && answer.status == ADS_COMMAND_STATUS_ACCEPTED) return 0;
  }
  return ADS_ERROR_REFUSED;
}
