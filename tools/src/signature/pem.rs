//! Signatures and certificates as programs store them: in PEM, as bare base64, or as DER.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_PAD_INDIFFERENT};

pub(super) fn decode(text: &[u8]) -> Option<Vec<u8>> {
    let digits = Vec::from_iter(text.iter().copied().filter(|&byte| byte > b' '));
    STANDARD_PAD_INDIFFERENT.decode(digits).ok().filter(|der| !der.is_empty())
}

/// In lines of 64 digits.
pub(super) fn encode(der: &[u8]) -> String {
    der.chunks(48).map(|line| STANDARD.encode(line) + "\n").collect()
}

pub(super) fn block(label: &str, der: &[u8]) -> String {
    format!("-----BEGIN {label}-----\n{}-----END {label}-----\n", encode(der))
}

/// Each signature or certificate as DER, or `None` if it is damaged. Keys are passed over.
pub(super) fn blocks(file: &[u8]) -> Vec<Option<Vec<u8>>> {
    const SEQUENCE_OF_LONG_LENGTH: [u8; 2] = [0x30, 0x80];
    if file.first() == Some(&SEQUENCE_OF_LONG_LENGTH[0]) && file.get(1) >= Some(&SEQUENCE_OF_LONG_LENGTH[1]) {
        return vec![Some(file.to_vec())];
    }
    let text =
        express_runtime::internal::text_of(file.to_vec(), None, &mut Default::default()).unwrap_or_default();
    if !text.contains("-----BEGIN ") {
        return Vec::from_iter((!file.is_empty()).then(|| decode(text.as_bytes())));
    }
    let blocks = text.split("-----BEGIN ").skip(1).map(|block| block.split_once("-----").unwrap_or_default());
    let content = |rest: &str| decode(rest.split_once("-----END ")?.0.as_bytes());
    blocks.filter(|(label, _)| !label.ends_with("KEY")).map(|(_, rest)| content(rest)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_three_forms_give_the_same_bytes() {
        let der = [&[0x30, 0x81, 100][..], &[7; 100]].concat();
        let with_key = format!(
            "Subject\r\n{}{}",
            block("PRIVATE KEY", b"k"),
            block("PKCS7", &der).replace('\n', "\r\n")
        );
        for file in [&der[..], encode(&der).as_bytes(), with_key.as_bytes()] {
            assert_eq!(blocks(file), [Some(der.clone())]);
        }
        assert_eq!([blocks(b""), blocks(b"not base64!")], [vec![], vec![None]]);
    }
}
