/**
 * A checksum of a record in memory, eight bytes at a time. Each step is a bijection of the sum, so
 * any change within those eight changes the result.
 */
export function checksum<T>(record: T): u64 {
  let at = changetype<usize>(record);
  const end = at + offsetof<T>();
  let sum: u64 = 0;
  for (const last = end - 32; at <= last; at += 32) {
    sum = rotl<u64>(rotl<u64>(sum, 13) + load<u64>(at), 13) + load<u64>(at, 8);
    sum = rotl<u64>(rotl<u64>(sum, 13) + load<u64>(at, 16), 13) + load<u64>(at, 24);
  }
  for (; at < end; at += 8) sum = rotl<u64>(sum, 13) + load<u64>(at);
  return sum;
}
