//! Reads text that is not valid UTF-8, for `express-parser` and `express-runtime`. It is a part of
//! those crates, with no promises of its own.
//!
//! ```
//! let reading = express_encoding::read(b"NOTE('Gr\xf6\xdfe');");
//! assert_eq!((reading.text.as_str(), reading.encoding), ("NOTE('Größe');", "windows-1252"));
//! ```

mod guess;

use encoding_rs::{Encoding, UTF_8};

/// A text, and how it was got.
#[derive(Debug)]
pub struct Reading {
    /// With U+FFFD for what could not be read.
    pub text: String,
    /// What was assumed for the bytes that are not UTF-8.
    pub encoding: &'static str,
    /// The first line that has such bytes, counted from 1.
    pub line: u32,
    /// What to tell the user, after the file's name and "is".
    pub summary: String,
    /// Whether some bytes could not be read.
    pub is_lossy: bool,
}

/// The runs of bytes that are not ASCII, and those that are.
fn runs(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.chunk_by(|a, b| a.is_ascii() == b.is_ascii())
}

/// How many characters beyond ASCII a run has, if it is UTF-8 with few damaged bytes or none.
/// Other encodings seldom have a sequence that is valid UTF-8.
fn utf8_characters(run: &[u8]) -> usize {
    let valid = run.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    let damaged = run.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    if valid >= 2 * damaged { valid } else { 0 }
}

/// One Chinese character in five happens to be valid UTF-8, so it can take several to tell.
fn is_utf8(run: &[u8], least_characters: usize) -> bool {
    utf8_characters(run) >= least_characters
}

/// Keeps what is UTF-8, since a file that has had a word pasted into it must not be garbled, and
/// guesses an encoding for the rest.
pub fn read(bytes: &[u8]) -> Reading {
    let lines = || bytes.split_inclusive(|&byte| byte == b'\n');
    let beyond_ascii = || lines().filter(|line| !line.is_ascii());
    let size = |wanted: bool| -> usize {
        let all = beyond_ascii().flat_map(runs).filter(|run| !run.is_ascii());
        all.filter(|run| is_utf8(run, 1) == wanted).map(<[u8]>::len).sum()
    };
    let (unicode, other) = (size(true), size(false));
    let is_mostly_utf8 = unicode > other;
    let foreign = |least| beyond_ascii().flat_map(guess::words).filter(move |word| !is_utf8(word, least));
    let guess = (other > 0).then(|| guess::guess(foreign(if is_mostly_utf8 { 1 } else { 3 }), bytes));
    let encoding = guess.as_ref().map_or(UTF_8, |guess| guess.encoding);
    let least_characters = match (is_mostly_utf8, encoding.is_single_byte()) {
        (true, _) => 1,
        (false, true) => 2,
        (false, false) => usize::MAX,
    };
    let (text, is_lossy) = decode(lines(), encoding, least_characters);
    let summary = match guess {
        None => "UTF-8 with damaged bytes, which were read as U+FFFD".to_owned(),
        Some(guess) if is_mostly_utf8 => format!("UTF-8 but for some bytes; those were {guess}"),
        Some(guess) => format!("not UTF-8; {guess}"),
    };
    let line = lines().position(|line| str::from_utf8(line).is_err()).map_or(1, |index| index as u32 + 1);
    Reading { text, encoding: encoding.name(), line, summary, is_lossy }
}

fn decode<'b>(
    lines: impl Iterator<Item = &'b [u8]>,
    encoding: &'static Encoding,
    least_characters: usize,
) -> (String, bool) {
    let mut text = String::new();
    let mut is_lossy = false;
    let mut add = |bytes: &[u8], encoding: &'static Encoding| {
        let (decoded, has_faults) = encoding.decode_without_bom_handling(bytes);
        text.push_str(&decoded);
        is_lossy |= has_faults;
    };
    for line in lines {
        // A line is taken whole if it can be, since in Shift-JIS a character can end in an ASCII byte.
        if line.is_ascii() || !runs(line).any(|run| is_utf8(run, least_characters)) {
            add(line, encoding);
        } else {
            runs(line).for_each(|run| add(run, if is_utf8(run, 1) { UTF_8 } else { encoding }));
        }
    }
    (text, is_lossy)
}

#[cfg(test)]
mod tests {
    use encoding_rs::*;

    use super::read;

    #[track_caller]
    fn assert_reads(encoding: &'static Encoding, texts: &[&str]) {
        for text in texts {
            assert_eq!(read(&encoding.encode(text).0).text, *text);
        }
    }

    #[test]
    fn designations_and_short_words_are_cyrillic() {
        let many: String = (0..300).map(|number| format!("('АБВГ.7111{number}.001','')\n")).collect();
        let shouted = "'КОРПУС' 'КРЫШКА' 'ВАЛ' 'ШЕСТЕРНЯ' 'ПОДШИПНИК' 'ВТУЛКА' 'ПРОКЛАДКА' 'ФЛАНЕЦ' 'КРОНШТЕЙН' 'СТОЙКА'";
        assert_reads(
            WINDOWS_1251,
            &["'АБВГ.301111.001'", "'Ось'", "'М8x20'", "'Болт M8 № 5'", "'Bолт'", &many, shouted],
        );
    }

    #[test]
    fn accents_and_signs_among_latin_letters_are_western() {
        assert_reads(
            WINDOWS_1252,
            &["'Größe'", "'Ø8 ×20'", "'90°'", "'Pièce à souder'", "-- © 2024", "'Öl'"],
        );
    }

    #[test]
    fn enough_text_tells_other_encodings() {
        assert_reads(SHIFT_JIS, &["'部品の一覧表'", "'ボルト' 'ナット' '表示'"]);
        assert_reads(GBK, &["'六角头螺栓' '底座' '齿轮箱装配体'"]);
        assert_reads(EUC_KR, &["'육각 볼트' '기어박스 조립품' '베어링 하우징'"]);
        assert_reads(KOI8_R, &["'Корпус редуктора' 'Крышка подшипника' 'Шайба пружинная'"]);
        assert_reads(WINDOWS_1250, &["'Śruba z łbem sześciokątnym' 'Podkładka sprężysta' 'Łożysko'"]);
    }

    #[test]
    fn the_header_is_a_hint() {
        assert_reads(WINDOWS_1251, &["FILE_NAME('KOMPAS-3D'); 'Ш8'"]);
        assert_reads(WINDOWS_1252, &["FILE_NAME('Academic edition'); 'Ø8'"]);
        assert_reads(GBK, &["FILE_NAME('ZW3D'); '螺栓'"]);
    }

    #[test]
    fn a_doubtful_guess_shows_other_readings() {
        let summary = read(&GBK.encode("'螺栓'").0).summary;
        assert!(summary.contains("螺栓") && summary.contains("ВЭЛЁ"), "{summary}");
    }

    #[test]
    fn stray_bytes_leave_utf8_alone() {
        let with = |stray: &[u8]| read(&["s <> 'Да'; -- ".as_bytes(), stray].concat()).text;
        assert_eq!(with(b"\xa9 2024"), "s <> 'Да'; -- © 2024");
        assert_eq!(with(&WINDOWS_1251.encode("длинное примечание").0), "s <> 'Да'; -- длинное примечание");
        let cut = read(&["'Вин".as_bytes(), b"\xd1'"].concat());
        assert_eq!((cut.text.as_str(), cut.is_lossy), ("'Вин\u{fffd}'", true));
    }
}
