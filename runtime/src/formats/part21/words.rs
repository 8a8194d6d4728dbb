//! Finds the ends of numbers and keywords eight bytes at a time, in plain integers. Each function gives
//! `None` when the text ends within those eight.

const ONES: u64 = u64::from_le_bytes([1; 8]);
const HIGH_BITS: u64 = ONES * 0x80;

#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> Option<u64> {
    bytes.get(at..at + 8)?.try_into().ok().map(u64::from_le_bytes)
}

/// The number of bytes before the first that has its high bit set.
#[inline(always)]
fn first_marked(word: u64) -> usize {
    ((word & HIGH_BITS).trailing_zeros() / 8) as usize
}

/// The first place that has a bracket, a blank, any other byte below `0`, or a byte beyond ASCII.
#[inline(always)]
pub(super) fn keyword_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        let word = word_at(bytes, at)?;
        let count = first_marked(word.wrapping_sub(ONES * u64::from(b'0')) | word);
        at += count;
        if count < 8 {
            return Some(at);
        }
    }
}

/// `value` with the digits at `start` behind it, which wraps if they are many, and their number.
#[inline(always)]
pub(super) fn digits_at(bytes: &[u8], start: usize, mut value: u64) -> Option<(u64, usize)> {
    const POWERS: [u64; 9] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    let mut total = 0;
    loop {
        let digits = word_at(bytes, start + total)?.wrapping_sub(ONES * u64::from(b'0'));
        let count = first_marked(digits | digits.wrapping_add(ONES * (0x80 - 10)));
        // Zeros come in front, so that there are eight.
        let padded = digits.unbounded_shl(64 - 8 * count as u32);
        value = value.wrapping_mul(POWERS[count]).wrapping_add(eight_digits(padded));
        total += count;
        if count < 8 {
            return Some((value, total));
        }
    }
}

/// Joins neighbours into numbers of two digits, then of four, then of eight.
#[inline(always)]
fn eight_digits(digits: u64) -> u64 {
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_byte_ends_a_run_of_any_length_as_it_does_one_by_one() {
        for (length, end) in (0..19).flat_map(|length| (0..=u8::MAX).map(move |end| (length, end))) {
            let bytes = [&b"9081726354459012899"[..length], &[end], b",1234567"].concat();
            let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit());
            let value = digits.clone().fold(0, |value, digit| value * 10 + u64::from(digit - b'0'));
            assert_eq!(digits_at(&bytes, 0, 0), Some((value, digits.count())));
            assert_eq!(keyword_end(&bytes, 0), bytes.iter().position(|byte| !(b'0'..0x80).contains(byte)));
        }
        assert_eq!((digits_at(b"12,", 0, 0), keyword_end(b"AB(", 0)), (None, None));
    }
}
