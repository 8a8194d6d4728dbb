//! Sequences of bits, and their Part 21 digits.

use std::fmt::{self, Write};

/// An EXPRESS `BINARY`: a sequence of bits. It displays as its Part 21 digits.
///
/// ```
/// use express_runtime::Binary;
///
/// let bits = Binary::from(vec![true, false, true]);
/// assert_eq!(bits.to_string(), "15");
/// assert_eq!(Binary::from_digits("15"), Some(bits));
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Binary(Vec<bool>);

impl Binary {
    /// Reads Part 21 digits: the number of leading bits that are padding, then hexadecimal.
    pub fn from_digits(digits: &str) -> Option<Binary> {
        let mut digits = digits.chars();
        let padding = digits.next()?.to_digit(4)? as usize;
        let mut bits = Vec::new();
        for digit in digits {
            let nibble = digit.to_digit(16)?;
            bits.extend((0..4).rev().map(|bit| nibble >> bit & 1 == 1));
        }
        bits.get(padding..).map(|bits| Binary(bits.to_vec()))
    }

    /// The bits, first one first.
    pub fn bits(&self) -> &[bool] {
        &self.0
    }
}

impl From<Vec<bool>> for Binary {
    fn from(bits: Vec<bool>) -> Self {
        Binary(bits)
    }
}

impl FromIterator<bool> for Binary {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        Binary(bits.into_iter().collect())
    }
}

impl fmt::Display for Binary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", (4 - self.0.len() % 4) % 4)?;
        self.0.rchunks(4).rev().try_for_each(|bits| {
            let nibble = bits.iter().fold(0, |nibble, &bit| nibble << 1 | usize::from(bit));
            f.write_char(char::from(b"0123456789ABCDEF"[nibble]))
        })
    }
}
