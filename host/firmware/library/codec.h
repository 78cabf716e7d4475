/* What the encoders and decoders share. */

static inline uint8_t ads_get_u8(const uint8_t *at) { return at[0]; }
static inline uint16_t ads_get_u16(const uint8_t *at) { return (uint16_t)(at[0] << 8 | at[1]); }
static inline uint32_t ads_get_u32(const uint8_t *at) {
  return (uint32_t)ads_get_u16(at) << 16 | ads_get_u16(at + 2);
}
static inline uint64_t ads_get_u64(const uint8_t *at) {
  return (uint64_t)ads_get_u32(at) << 32 | ads_get_u32(at + 4);
}

static inline void ads_put_u8(uint8_t *at, uint8_t value) { at[0] = value; }
static inline void ads_put_u16(uint8_t *at, uint16_t value) {
  at[0] = (uint8_t)(value >> 8);
  at[1] = (uint8_t)value;
}
static inline void ads_put_u32(uint8_t *at, uint32_t value) {
  ads_put_u16(at, (uint16_t)(value >> 16));
  ads_put_u16(at + 2, (uint16_t)value);
}
static inline void ads_put_u64(uint8_t *at, uint64_t value) {
  ads_put_u32(at, (uint32_t)(value >> 32));
  ads_put_u32(at + 4, (uint32_t)value);
}

/* The other types have the bits of an unsigned one. */
#define ADS_SAME_BITS(name, Type, width)                       \
  static inline Type ads_get_##name(const uint8_t *at) {       \
    const uint##width##_t bits = ads_get_u##width(at);         \
    Type value;                                                \
    memcpy(&value, &bits, sizeof value);                       \
    return value;                                              \
  }                                                            \
  static inline void ads_put_##name(uint8_t *at, Type value) { \
    uint##width##_t bits;                                      \
    memcpy(&bits, &value, sizeof bits);                        \
    ads_put_u##width(at, bits);                                \
  }
ADS_SAME_BITS(i16, int16_t, 16)
ADS_SAME_BITS(i32, int32_t, 32)
ADS_SAME_BITS(i64, int64_t, 64)
ADS_SAME_BITS(f32, float, 32)
ADS_SAME_BITS(f64, double, 64)
#undef ADS_SAME_BITS

static inline uint16_t ads_apid_of(const uint8_t *packet) { return ads_get_u16(packet) & 0x7ff; }

/* The whole length that a packet's header states. */
static inline uint32_t ads_length_of(const uint8_t *packet) {
  return (uint32_t)ads_get_u16(packet + 4) + ADS_PRIMARY_HEADER_BYTES + 1;
}

/* Polynomial 0x1021. Over a sound packet, its own CRC included, it is 0. */
static inline uint16_t ads_crc_of(const uint8_t *data, uint32_t bytes) {
  uint32_t crc = 0xffff;
  for (uint32_t at = 0; at < bytes; at++) {
    uint32_t top = (crc >> 8) ^ data[at];
    top ^= top >> 4;
    crc = ((crc << 8) ^ (top << 12) ^ (top << 5) ^ top) & 0xffff;
  }
  return (uint16_t)crc;
}

/* Puts the headers and the CRC around a payload. The time in telemetry's header is left at 0. */
static inline uint32_t ads_seal_packet(uint8_t *packet, uint16_t identity, uint16_t sequence,
                                       uint32_t bytes) {
  ads_put_u16(packet, identity);
  ads_put_u16(packet + 2, (uint16_t)(0xc000 | sequence));
  ads_put_u16(packet + 4, (uint16_t)(bytes - ADS_PRIMARY_HEADER_BYTES - 1));
  if (!(identity & ADS_TELECOMMAND_BIT)) {
    memset(packet + ADS_PRIMARY_HEADER_BYTES, 0, ADS_TIME_HEADER_BYTES);
  }
  ads_put_u16(packet + bytes - ADS_CRC_BYTES, ads_crc_of(packet, bytes - ADS_CRC_BYTES));
  return bytes;
}

/* Where the first sound packet of one kind ends, among packets laid end to end; 0 if there is none. */
static inline int32_t ads_seek_packet(const uint8_t *packets, int32_t bytes, uint16_t identity,
                                      uint32_t length) {
  for (int32_t at = 0; bytes > 0 && bytes - at > ADS_PRIMARY_HEADER_BYTES;) {
    const uint8_t *packet = packets + at;
    const uint32_t stated = ads_length_of(packet);
    if (stated > (uint32_t)(bytes - at)) break;
    at += (int32_t)stated;
    if (ads_get_u16(packet) == identity && stated == length && !ads_crc_of(packet, length)) return at;
  }
  return 0;
}
