//! The CRC-32 of zlib, for frames and for flash. A crate would bring a table of 1 KB, or more code
//! than this.

/// The checksum of what had the checksum `before`, followed by `byte`. That of nothing is 0.
pub fn crc32(before: u32, byte: u8) -> u32 {
    let mut state = !before ^ u32::from(byte);
    for _ in 0..8 {
        state = (state >> 1) ^ ((state & 1) * 0xEDB8_8320);
    }
    !state
}
