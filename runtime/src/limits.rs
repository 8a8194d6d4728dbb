//! The limits that keep any input from exhausting time or memory. All are far above real use.

/// How deep lists, typed values and JSON values may nest.
pub const NESTING: usize = 128;

/// How deep the elements of one instance of XML may nest, with the instances within it.
pub const ELEMENTS: usize = 1024;

/// The largest input, after unpacking and decoding.
pub const INPUT_BYTES: u64 = u32::MAX as u64;

/// Compressed input may unpack to this many bytes, and [`EXPANSION_RATIO`] times its size more.
pub const EXPANSION_ALLOWANCE: u64 = 64 << 20;

/// See [`EXPANSION_ALLOWANCE`]. Exchange files compress about tenfold.
pub const EXPANSION_RATIO: u64 = 100;

/// How many errors, and how many warnings, are kept. Further ones are only counted.
pub const FINDINGS: usize = 100_000;
