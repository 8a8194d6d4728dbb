//! Which encoding some words are in. A general detector needs sentences, and takes upper-case
//! Cyrillic for Korean; a STEP file has a few names, and many of those are ESKD designations.

use std::collections::HashSet;
use std::fmt;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::*;

/// How many bytes beyond ASCII, in distinct words, the detector needs to be believed.
const ENOUGH_BYTES: usize = 48;
const MOST_WORDS: usize = 50_000;
const HEADER_BYTES: usize = 2000;
const PRIVATE_USE: std::ops::RangeInclusive<char> = '\u{e000}'..='\u{f8ff}';

/// Systems and standards that a header can name, and the encoding of their home market.
static HINTS: [(&[&str], &Encoding); 3] = [
    (&["KOMPAS", "ASCON", "C3D", "T-FLEX", "NANOCAD", "ADEM", "GOST"], WINDOWS_1251),
    (&["ZW3D", "CAXA", "SINOVATION"], GBK),
    (&["ICAD SX", "CADMEISTER"], SHIFT_JIS),
];

pub(crate) struct Guess {
    pub encoding: &'static Encoding,
    /// A word as each plausible encoding reads it, the chosen one first; or none if there is no doubt.
    readings: Vec<(String, &'static Encoding)>,
}

impl fmt::Display for Guess {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "read as {}, which is a guess", self.encoding.name())?;
        for (at, (word, encoding)) in self.readings.iter().enumerate() {
            match at {
                0 => write!(f, ": '{word}'")?,
                _ => write!(
                    f,
                    "{} '{word}' in {}",
                    if at == 1 { " could also be" } else { "," },
                    encoding.name()
                )?,
            }
        }
        Ok(())
    }
}

/// The words that are not ASCII. They keep `[` to `~`, which can end a character of Shift-JIS.
pub(crate) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|&byte| byte < b'@').filter(|word| !word.is_ascii())
}

fn high_bytes(word: &[u8]) -> usize {
    word.iter().filter(|byte| !byte.is_ascii()).count()
}

pub(crate) fn guess<'w>(words: impl Iterator<Item = &'w [u8]>, file: &[u8]) -> Guess {
    let mut seen = HashSet::new();
    let words: Vec<_> = words.filter(|word| seen.insert(*word)).take(MOST_WORDS).collect();
    let fraction = |test: &dyn Fn(&[u8]) -> bool| {
        let bytes = |all: bool| {
            words.iter().filter(|word| all || test(word)).map(|word| high_bytes(word)).sum::<usize>()
        };
        bytes(false) as f64 / bytes(true).max(1) as f64
    };
    let is_enough = words.iter().map(|word| high_bytes(word)).sum::<usize>() >= ENOUGH_BYTES;
    let (russian, western) = (fraction(&is_russian), fraction(&is_western));
    let is_upper_case_russian =
        fraction(&|word| is_russian(word) && word.iter().all(|&byte| byte < 0xE0)) > 0.5;

    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let sample = words.join(&b' ');
    detector.feed(&[&sample[..], b" "].concat(), true);
    let detected = detector.guess((russian > 0.75).then_some(b"ru"), Utf8Detection::Deny);
    let can_read = |encoding: &'static Encoding| !encoding.decode_without_bom_handling(&sample).1;
    let is_latin = [WINDOWS_1250, WINDOWS_1252, WINDOWS_1254, WINDOWS_1257, ISO_8859_2].contains(&detected);

    let encoding = match hint(file).filter(|&hinted| can_read(hinted)) {
        Some(hinted) if !is_enough && (hinted != WINDOWS_1251 || fraction(&has_one_script) > 0.75) => hinted,
        _ if russian > 0.75 && (is_upper_case_russian || !is_enough) => WINDOWS_1251,
        _ if western > 0.75 && !(is_latin && words.len() > 3) => WINDOWS_1252,
        _ => detected,
    };
    let shows_alternatives = !is_enough || encoding != detected;
    let longest = words.iter().rev().max_by_key(|word| high_bytes(word)).filter(|_| shows_alternatives);
    let candidates = [encoding, detected, WINDOWS_1251, WINDOWS_1252, GBK, SHIFT_JIS, EUC_KR];
    let mut readings = Vec::<(String, _)>::new();
    for (word, candidate) in longest.iter().flat_map(|word| candidates.map(|candidate| (word, candidate))) {
        let text: String = candidate.decode_without_bom_handling(word).0.chars().take(16).collect();
        let is_new = readings.iter().all(|reading| reading.0 != text);
        if is_new
            && !text.contains(|c: char| c.is_control() || PRIVATE_USE.contains(&c))
            && (candidate == encoding || can_read(candidate))
        {
            readings.push((text, candidate));
        }
    }
    Guess { encoding, readings }
}

fn hint(file: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&file[..file.len().min(HEADER_BYTES)]).to_ascii_uppercase();
    let header = start.split("DATA;").next().unwrap_or_default();
    let has_word =
        |name: &&str| header.match_indices(name).any(|(at, _)| !header[..at].ends_with(char::is_alphabetic));
    HINTS.iter().find(|(names, _)| names.iter().any(has_word)).map(|hint| hint.1)
}

fn has_one_script(word: &[u8]) -> bool {
    word.iter().filter(|byte| byte.is_ascii_alphabetic()).count() * 2 < high_bytes(word)
}

/// In windows-1251 it is a sign, or Russian letters with at most a stray Latin one, and no capital
/// after a small letter. A lone `Ш` or `Ч` is more often `Ø` or `×`.
fn is_russian(word: &[u8]) -> bool {
    let text = WINDOWS_1251.decode_without_bom_handling(word).0;
    let is_part = |part: &str| {
        let letters: Vec<_> = part.chars().filter(|c| c.is_alphabetic()).collect();
        let is_mixed_case = letters.windows(2).any(|pair| pair[0].is_lowercase() && pair[1].is_uppercase());
        let is_plain = |c: char| c.is_ascii() || matches!(c, 'А'..='я' | 'ё' | 'Ё') || "№«»–—°±".contains(c);
        part.chars().all(is_plain) && !is_mixed_case
    };
    has_one_script(word) && text.split('_').all(is_part) && !matches!(&*text, "Ш" | "ш" | "Ч" | "°" | "±")
}

/// In windows-1252 it is one sign or letter, or has its accents among Latin letters.
fn is_western(word: &[u8]) -> bool {
    let is_usual =
        |&byte: &u8| !(0x80..0xA0).contains(&byte) || b"\x80\x85\x8a\x92\x93\x94\x96\x9a\x9c".contains(&byte);
    word.iter().all(is_usual) && (word.len() == 1 || !has_one_script(word))
}
