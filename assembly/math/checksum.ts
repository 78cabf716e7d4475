/**
 * A checksum of a record in memory, eight bytes at a time, in two sums that a processor can run side by side.
 * Each step is a bijection of the sum, so
 * any change within those eight changes the result.
 */
export function checksum<T>(record: T): u64 {
  let at = changetype<usize>(record);
  const end = at + offsetof<T>();
  let even: u64 = 0;
  let odd: u64 = 0;
  for (const last = end - 32; at <= last; at += 32) {
    even = rotl<u64>(rotl<u64>(even, 13) + load<u64>(at), 13) + load<u64>(at, 16);
    odd = rotl<u64>(rotl<u64>(odd, 13) + load<u64>(at, 8), 13) + load<u64>(at, 24);
  }
  for (; at < end; at += 8) even = rotl<u64>(even, 13) + load<u64>(at);
  return rotl<u64>(even, 7) + odd;
}
