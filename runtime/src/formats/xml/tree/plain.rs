//! Elements in the plainest form, which programs write, in a third of the time that the scanner takes.
//! At anything else it gives up, and the scanner reads the element. A test holds the two against each other.

use super::{Element, Tree};
use crate::limits;

/// The first byte below `@`, which no letter is, found eight bytes at a time.
#[inline(always)]
fn end_of_letters(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        let word = u64::from_le_bytes(bytes.get(at..at + 8)?.try_into().ok()?);
        let count = (!(word | word << 1) & u64::from_le_bytes([0x80; 8])).trailing_zeros() as usize / 8;
        at += count;
        if count < 8 {
            return Some(at);
        }
    }
}

/// The end of the name at `start`, and the start of what follows its prefix.
#[inline(always)]
fn name_at(bytes: &[u8], start: usize) -> Option<(usize, usize)> {
    let mut at = start;
    let mut local = start;
    loop {
        at = end_of_letters(bytes, at)?;
        match bytes[at] {
            b'0'..=b'9' | b'-' | b'.' => {}
            b':' if local == start => local = at + 1,
            _ => return (at > local).then_some((at, local)),
        }
        at += 1;
    }
}

#[inline(always)]
fn after_blanks(bytes: &[u8], at: usize) -> Option<usize> {
    Some(at + bytes[at..].iter().position(|byte| !matches!(byte, b' ' | b'\t' | b'\r' | b'\n'))?)
}

impl<'a> Tree<'a> {
    /// The next element after `from`, if it starts before `limit`, and its end.
    pub fn parse_plain(&mut self, from: usize, limit: usize) -> Option<(Element<'_, 'a>, usize)> {
        let bytes = self.text.as_bytes();
        self.clear();
        let mut at =
            self.start_tag(after_blanks(bytes, from).filter(|&at| at < limit && bytes[at] == b'<')?)?;
        while let Some(&(index, name)) = self.open.last() {
            at = after_blanks(bytes, at)?;
            if bytes[at] != b'<' {
                let words = &self.text[at..at + bytes[at..].iter().position(|&byte| byte == b'<')?];
                words.chars().next().filter(|first| !first.is_whitespace() && !first.is_control())?;
                self.nodes[index].has_text = true;
                at += words.len();
            }
            at = if *bytes.get(at + 1)? == b'/' {
                bytes[at + 2..].strip_prefix(name.as_bytes())?.first().filter(|&&byte| byte == b'>')?;
                self.close(at);
                at + name.len() + "</>".len()
            } else {
                self.start_tag(at).filter(|_| self.open.len() < limits::ELEMENTS)?
            };
        }
        Some((Element { tree: self, index: 0 }, at))
    }

    /// Returns its end.
    #[inline(always)]
    fn start_tag(&mut self, start: usize) -> Option<usize> {
        let text = self.text;
        let bytes = self.text.as_bytes();
        let (name_end, local_start) = name_at(bytes, start + 1)?;
        let mut node = self.node(&text[local_start..name_end], start);
        let mut at = name_end;
        loop {
            match bytes[at..] {
                [b'>', ..] => self.add(node, at + 1, Some(&text[start + 1..name_end])),
                [b'/', b'>', ..] => {
                    at += 1;
                    self.add(node, at + 1, None);
                }
                [b' ', ..] => {
                    let key_end = name_at(bytes, at + 1)?.0;
                    let length =
                        bytes[key_end..].strip_prefix(b"=\"")?.iter().position(|&byte| byte == b'"')?;
                    self.add_attribute(&mut node, (&text[at + 1..key_end], &text[key_end + 2..][..length]));
                    at = key_end + length + "=\"\"".len();
                    continue;
                }
                _ => return None,
            }
            return Some(at + 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Scanner, Tag};
    use super::*;

    #[test]
    fn what_it_takes_the_scanner_reads_alike_whichever_byte_is_changed() {
        let element = "\n <a id=\"i1\" x:t=\"b\">\n<n>Я &lt;</n><e></e><x:l><r ref=\"i2\" xsi:nil=\"true\"/> 1</x:l></a>        ";
        assert!(Tree::new(element).parse_plain(0, usize::MAX).is_some());
        for (at, old) in element.char_indices() {
            for new in [
                "", "<", ">", "/", "\"", "'", "=", ":", " ", "\n", "\0", "\u{a0}", "&", "a", "!", "?",
                "<!---->",
            ] {
                for rest in [at, at + old.len_utf8()] {
                    let text = [&element[..at], new, &element[rest..]].concat();
                    let mut plain = Tree::new(&text);
                    let mut scanned = Tree::new(&text);
                    let mut scanner = Scanner::new(&text, 0);
                    let Some((_, end)) = plain.parse_plain(0, usize::MAX) else { continue };
                    let Ok(Tag::Open(opening)) = scanner.next() else { panic!("{text}") };
                    assert!(scanned.parse(&opening, &mut scanner).is_ok(), "{text}");
                    assert_eq!(
                        (plain.nodes, plain.attributes, end),
                        (scanned.nodes, scanned.attributes, scanner.at()),
                        "{text}"
                    );
                }
            }
        }
    }
}
