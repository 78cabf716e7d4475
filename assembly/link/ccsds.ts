// The CCSDS space packet's primary header.

export const HEADER_BYTES: i32 = 6;
export const CRC_BYTES: i32 = 2;
/** The length field holds the whole length less this. */
export const LENGTH_BIAS: i32 = 7;

export const APID_MASK: i32 = 0x07ff;
export const TELECOMMAND_BIT: i32 = 0x1000;
export const SECONDARY_HEADER_BIT: i32 = 0x0800;
export const UNSEGMENTED: i32 = 0xc000;
export const SEQUENCE_MASK: i32 = 0x3fff;
