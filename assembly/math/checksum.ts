/**
 * A checksum of a record in memory, eight bytes at a time. Each step is a bijection of the sum, so
 * any change within those eight changes the result.
 */
export function checksum<T>(record: T): u64 {
  const start = changetype<usize>(record);
  let sum: u64 = 0;
  for (let at = start; at < start + offsetof<T>(); at += 8)
    sum = rotl<u64>(sum, 13) + load<u64>(at);
  return sum;
}
