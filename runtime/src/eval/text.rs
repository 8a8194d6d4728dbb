//! Strings and binaries (ISO 10303-11, 12.3, 12.5 and 12.2.5).

use super::{Cx, Data, Operand, Val};
use crate::Logical;

/// Copying or scanning this many bytes counts as one step.
const BYTES_PER_STEP: usize = 16;

impl<'m> Cx<'m> {
    #[inline]
    pub(crate) fn text_of<'v>(&'v self, value: &'v Val<'m>) -> Option<&'v str> {
        match &value.data {
            Data::Text(text) => Some(text),
            Data::MadeText(text) => Some(text),
            Data::Name(name) => Some(self.schema.spell(*name)),
            _ => None,
        }
    }

    fn scanned<'v>(&'v self, value: &'v Val<'m>) -> Option<&'v str> {
        self.text_of(value).filter(|text| self.spend(text.len() / BYTES_PER_STEP))
    }

    pub(super) fn concatenate(&self, left: &Val<'m>, right: &Val<'m>) -> Val<'m> {
        match (&left.data, &right.data, self.scanned(left), self.scanned(right)) {
            (.., Some(left), Some(right)) if self.allows_size(left.len() + right.len()) => {
                Data::MadeText([left, right].concat().into()).into()
            }
            (Data::Binary(left), Data::Binary(right), ..)
                if self.allows_size(left.len() + right.len())
                    && self.spend((left.len() + right.len()) / BYTES_PER_STEP) =>
            {
                Data::Binary([&left[..], right].concat().into()).into()
            }
            _ => Val::UNSET,
        }
    }

    /// The characters or bits at the offsets in `range`.
    fn part(&self, of: &Val<'m>, range: std::ops::Range<usize>) -> Option<Val<'m>> {
        if let Data::Binary(bits) = &of.data {
            return Some(Data::Binary(bits.get(range)?.into()).into());
        }
        let text = self.scanned(of)?;
        let offset = |at| text.char_indices().map(|(offset, _)| offset).chain([text.len()]).nth(at);
        let bytes = offset(range.start)?..offset(range.end)?;
        Some(if let Data::Text(text) = of.data {
            Val::text(text.get(bytes)?)
        } else {
            Data::MadeText(text.get(bytes)?.into()).into()
        })
    }

    fn offsets(first: &Val, last: &Val) -> Option<std::ops::Range<usize>> {
        let position = |value: &Val| usize::try_from(value.as_integer()?).ok();
        Some(position(first)?.checked_sub(1)?..position(last)?).filter(|range| !range.is_empty())
    }

    /// `of[first:last]`.
    pub fn slice(&self, of: &Val<'m>, first: impl Operand<'m>, last: impl Operand<'m>) -> Val<'m> {
        let (first, last) = (&*first.val(), &*last.val());
        Cx::offsets(first, last).and_then(|range| self.part(of, range)).unwrap_or(Val::UNSET)
    }

    /// `of`, with `with` in place of `[first:last]`.
    pub(super) fn splice(
        &self,
        of: &Val<'m>,
        first: &Val<'m>,
        last: &Val<'m>,
        with: &Val<'m>,
    ) -> Option<Val<'m>> {
        let range = Cx::offsets(first, last)?;
        let length = self.nvl(&self.length(of), &self.blength(of)).as_integer()? as usize;
        let head = self.concatenate(&self.part(of, 0..range.start)?, with);
        Some(self.concatenate(&head, &self.part(of, range.end..length)?))
    }

    /// `LENGTH`.
    pub fn length(&self, of: &Val<'m>) -> Val<'m> {
        self.scanned(of).map_or(Val::UNSET, |text| Val::count(text.chars().count()))
    }

    /// `BLENGTH`.
    pub fn blength(&self, of: &Val<'m>) -> Val<'m> {
        if let Data::Binary(bits) = &of.data { Val::count(bits.len()) } else { Val::UNSET }
    }

    /// `VALUE`: the number that a string spells, or `?`.
    pub fn value(&self, of: &Val<'m>) -> Val<'m> {
        let starts_with_digit =
            |text: &&str| text.trim_start_matches(['+', '-']).starts_with(|c: char| c.is_ascii_digit());
        let number = |text: &str| {
            let real = || text.parse().ok().filter(|real: &f64| real.is_finite()).map(Val::real);
            text.parse().ok().map(Val::integer).or_else(real)
        };
        self.scanned(of).map(str::trim).filter(starts_with_digit).and_then(number).unwrap_or(Val::UNSET)
    }

    /// `LIKE`. It tracks every position that the pattern so far can reach, so it never backtracks.
    pub fn like(&self, text: impl Operand<'m>, pattern: impl Operand<'m>) -> Logical {
        let (text, pattern) = (&*text.val(), &*pattern.val());
        let (Some(text), Some(pattern)) = (self.text_of(text), self.text_of(pattern)) else {
            return Logical::Unknown;
        };
        let text: Vec<char> = text.chars().collect();
        let mut reached = vec![false; text.len() + 1];
        reached[0] = true;
        let mut pattern = pattern.chars();
        while let Some(piece) =
            Piece::next(&mut pattern).filter(|_| self.spend(1 + text.len() / BYTES_PER_STEP))
        {
            let mut is_open = false;
            let mut before = false;
            let mut follows_word = false;
            for (at, place) in reached.iter_mut().enumerate() {
                let previous = std::mem::replace(&mut before, *place);
                is_open |= *place;
                *place = match piece {
                    Piece::One(class, wanted) => previous && class.holds(text[at - 1]) == wanted,
                    Piece::Any => is_open,
                    Piece::Rest => is_open && at == text.len(),
                    Piece::Word => {
                        let ends_word =
                            text.get(at).is_none_or(|&c| c == ' ') && std::mem::take(&mut is_open);
                        std::mem::replace(&mut follows_word, ends_word) || ends_word
                    }
                };
            }
        }
        reached[text.len()].into()
    }
}

#[derive(Clone, Copy)]
enum Piece {
    /// One character that is, or after `!` is not, of a class.
    One(Class, bool),
    /// `*`.
    Any,
    /// `&`.
    Rest,
    /// `$`: all up to a space or the end, with that space or without it.
    Word,
}

#[derive(Clone, Copy)]
enum Class {
    Exactly(char),
    Letter,
    UpperCase,
    Digit,
    Anything,
}

impl Piece {
    fn next(pattern: &mut std::str::Chars) -> Option<Piece> {
        let first = pattern.next()?;
        let negated = if first == '!' { pattern.next() } else { None };
        let class = match negated.unwrap_or(first) {
            '*' if negated.is_none() => return Some(Piece::Any),
            '&' if negated.is_none() => return Some(Piece::Rest),
            '$' if negated.is_none() => return Some(Piece::Word),
            '@' => Class::Letter,
            '^' => Class::UpperCase,
            '#' => Class::Digit,
            '?' => Class::Anything,
            '\\' => Class::Exactly(pattern.next().unwrap_or('\\')),
            other => Class::Exactly(other),
        };
        Some(Piece::One(class, negated.is_none()))
    }
}

impl Class {
    fn holds(self, character: char) -> bool {
        match self {
            Class::Exactly(wanted) => character == wanted,
            Class::Letter => character.is_alphabetic(),
            Class::UpperCase => character.is_uppercase(),
            Class::Digit => character.is_ascii_digit(),
            Class::Anything => true,
        }
    }
}
