//! Simple values as the text of XML Schema's types, and back.

use std::fmt::Write;

use crate::schema::{Base, Domain, Symbol};
use crate::store::{Arena, Cell, Token};
use crate::{Binary, Logical, Schema};

/// A value, and what had to be repaired to read it.
type Read = (Cell, Option<&'static str>);

/// The error says what was due.
pub(super) fn read(text: &str, base: Base, schema: &Schema, arena: &mut Arena) -> Result<Read, &'static str> {
    let word = text.trim_ascii();
    let cell = match base {
        Base::Plain(Domain::String(_) | Domain::Generic) | Base::Select(_) => arena.text(text),
        Base::Plain(Domain::Binary(_)) => return binary(word, 0, arena).map(|cell| (cell, None)),
        _ if word.is_empty() => Cell::UNSET,
        Base::Plain(Domain::Integer | Domain::Number) if let Ok(value) = word.parse() => arena.integer(value),
        Base::Plain(Domain::Integer) => {
            let whole = real(word).and_then(Cell::whole_real).ok_or("an integer of 64 bits")?;
            return Ok((arena.integer(whole), Some("an integer is written as a real; read as an integer")));
        }
        Base::Plain(Domain::Real | Domain::Number) => match real(word) {
            Some(cell) => cell,
            None => {
                let cell = real(&word.replace(',', ".")).ok_or("a finite number")?;
                return Ok((cell, Some("a number has a comma; read as a decimal point")));
            }
        },
        Base::Plain(Domain::Boolean | Domain::Logical) => {
            Cell::item(Symbol::of(match word.to_ascii_lowercase().as_str() {
                "true" | "1" => Logical::True,
                "false" | "0" => Logical::False,
                "unknown" => Logical::Unknown,
                _ => return Err("true, false or unknown"),
            }))
        }
        Base::Enumeration(_) if is_name(word) => schema
            .symbol(word)
            .map_or_else(|| arena.token(Token::Item, &word.to_ascii_uppercase()), Cell::item),
        Base::Enumeration(_) => return Err("the name of an item"),
        Base::Plain(_) => return Err("an element"),
    };
    Ok((cell, None))
}

fn real(word: &str) -> Option<Cell> {
    Cell::real(word.parse().ok()?)
}

pub(super) fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic())
        && word.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_')
}

/// Whole bytes, of which the last `extra` bits are padding. Some programs give the digits of Part 21.
pub(super) fn binary(digits: &str, extra: usize, arena: &mut Arena) -> Result<Cell, &'static str> {
    let padded = match digits.len() % 2 {
        0 => Binary::from_digits(&format!("0{digits}")),
        _ => Binary::from_digits(digits),
    };
    let bits =
        padded.as_ref().and_then(|padded| padded.bits().get(..padded.bits().len().checked_sub(extra)?));
    Ok(arena.token(Token::Binary, &Binary::from(bits.ok_or("hexadecimal digits")?.to_vec()).to_string()))
}

/// The digits of whole bytes, and how many bits pad them.
pub(super) fn hexadecimal(binary: &Binary) -> (String, usize) {
    let mut digits = String::new();
    for bits in binary.bits().chunks(8) {
        let byte = bits.iter().fold(0_u32, |byte, &bit| byte << 1 | u32::from(bit)) << (8 - bits.len());
        let _ = write!(digits, "{byte:02X}");
    }
    let extra = digits.len() * 4 - binary.bits().len();
    (digits, extra)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::Value;

    #[test]
    fn bits_of_any_length_come_back() {
        for length in 0..20 {
            let bits = Binary::from_iter((0..length).map(|at| at % 3 == 0));
            let mut arena = Arena::default();
            let (digits, extra) = hexadecimal(&bits);
            let cell = binary(&digits, extra, &mut arena).unwrap();
            assert_eq!(arena.value(cell), Value::Token(Token::Binary, &bits.to_string()));
        }
        assert_eq!(hexadecimal(&vec![true, false, true].into()), ("A0".to_owned(), 5));
    }
}
