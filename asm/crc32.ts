/** The CRC-32 of zip and gzip, four bytes a step. */

/** With its bits reversed. */
const POLYNOMIAL: u32 = 0xedb88320;
/** Table n holds the CRC of each byte with n zero bytes after it. */
const TABLES = memory.data(4 * 256 * 4, 4);

function entry(table: u32, byte: u32): u32 {
  return load<u32>(TABLES + ((table * 256 + (byte & 0xff)) << 2));
}

function fillTables(): void {
  for (let slot: u32 = 0; slot < 4 * 256; slot++) {
    let value = slot < 256 ? slot : load<u32>(TABLES + ((slot - 256) << 2));
    for (let bit = 0; bit < 8; bit++) value = value & 1 ? POLYNOMIAL ^ (value >>> 1) : value >>> 1;
    store<u32>(TABLES + (slot << 2), value);
  }
}

export function crc32(data: usize, length: usize, previous: u32): u32 {
  if (!entry(0, 1)) fillTables();
  const end = data + length;
  let crc = ~previous;
  for (; data + 4 <= end; data += 4) {
    crc ^= load<u32>(data);
    crc = entry(3, crc) ^ entry(2, crc >>> 8) ^ entry(1, crc >>> 16) ^ entry(0, crc >>> 24);
  }
  for (; data < end; data++) crc = entry(0, crc ^ load<u8>(data)) ^ (crc >>> 8);
  return ~crc;
}
