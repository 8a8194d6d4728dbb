//! Elements to cells, guided by the attribute's type.

use std::borrow::Cow;

use super::ids::PROVISIONAL;
use super::instance::{Reader, values_of};
use super::scalar;
use super::tree::{Element, attribute_text, local};
use super::vocabulary::{COMPLEX, PART21};
use crate::finding::excerpt;
use crate::formats::notation::part21;
use crate::schema::{Base, Bound, Domain, EntityId, Slot, TypeId, Width};
use crate::store::{Cell, Token};
use crate::{Finding, Kind, Store, limits};

/// IFC4 ends the name of a type's element so.
const WRAPPER: &str = "-wrapper";

/// Or else why it cannot be decoded.
pub(super) type Text<'a> = Result<Cow<'a, str>, String>;

impl<'a> Reader<'a, '_> {
    pub fn warn(&mut self, at: usize, message: &str) {
        self.report(at, Finding::warning(Kind::Syntax, message));
    }

    #[cold]
    pub fn invalid(&mut self, at: usize, text: &str, message: String) -> Cell {
        self.report(at, Finding::error(Kind::Syntax, message));
        self.piece.store.arena.token(Token::Invalid, text)
    }

    /// What an element holds: that of an attribute, of a type, or of an item that is no instance.
    pub fn value(&mut self, element: Element<'_, 'a>, base: Base, depth: usize) -> Cell {
        let first = element.children().next();
        if depth > limits::NESTING {
            return self.invalid(
                element.at(),
                element.name(),
                format!("values nest more than {} deep", limits::NESTING),
            );
        }
        if first.is_some() && element.has_text() {
            self.lose(element.at(), "text stands beside an element, and is left out".to_owned());
        }
        match (base, first) {
            _ if element.is_unset() => Cell::UNSET,
            (_, Some(only)) if only.name() == PART21 => {
                self.only(element, |this, only| this.part21_value(only))
            }
            (Base::Plain(&Domain::Entity(due)), _) if self.is_instance(element, Some(due)) => {
                self.instance(element, Some(due))
            }
            (Base::Select(_), _) if self.is_instance(element, None) => self.selected(element, depth),
            (Base::Plain(Domain::Aggregate(of)), _) => self.aggregate(element, of, depth),
            (_, Some(_)) => self.only(element, |this, only| this.item(only, base, depth + 1)),
            (Base::Select(_), None) if !element.has_text() => Cell::UNSET,
            (Base::Plain(Domain::Binary(_)), None) if let Some(extra) = element.attribute("extraBits") => {
                let digits = element.text().unwrap_or("?".into());
                let read = scalar::binary(
                    digits.trim_ascii(),
                    extra.parse().unwrap_or(usize::MAX),
                    &mut self.piece.store.arena,
                );
                read.unwrap_or_else(|due| {
                    self.invalid(element.at(), &digits, format!("expected {due}, and the bits that pad them"))
                })
            }
            (_, None) => self.scalar(element.text(), base, element.at()),
        }
    }

    /// Reads the first child, of an element that is to have no more.
    fn only(
        &mut self,
        element: Element<'_, 'a>,
        read: impl FnOnce(&mut Self, Element<'_, 'a>) -> Cell,
    ) -> Cell {
        let mut children = element.children();
        let cell = children.next().map_or(Cell::UNSET, |first| read(self, first));
        if let Some(second) = children.next() {
            self.lose(
                second.at(),
                format!("{} has one value; the others are left out", excerpt(element.name())),
            );
        }
        cell
    }

    /// An element that is named after its own entity or type.
    #[inline]
    pub fn item(&mut self, element: Element<'_, 'a>, base: Base, depth: usize) -> Cell {
        match base {
            _ if element.is_unset() => Cell::UNSET,
            Base::Plain(Domain::Entity(_) | Domain::Generic) | Base::Select(_) => {
                self.selected(element, depth)
            }
            _ => self.value(element, base, depth),
        }
    }

    fn selected(&mut self, element: Element<'_, 'a>, depth: usize) -> Cell {
        if let Some(id) = element.reference() {
            return self.reference(element, id);
        }
        let name = element.qualified_attribute("type").map_or(element.name(), local);
        if let Some(ty) = self.type_named(name) {
            let base = self.schema.base_of_type(ty);
            let inner = match base {
                Base::Select(_) => self.only(element, |this, only| this.item(only, base, depth + 1)),
                _ => self.value(element, base, depth + 1),
            };
            return self.piece.store.arena.typed(ty, inner);
        }
        let any = Width { most: Bound::Open, fixed: false };
        let plain = match name.strip_suffix(WRAPPER) {
            None if name == PART21 => return self.part21_value(element),
            None => return self.instance(element, None),
            Some("long" | "integer") => Domain::Integer,
            Some("double") => Domain::Real,
            Some("decimal") => Domain::Number,
            Some("boolean" | "logical") => Domain::Logical,
            Some("string") => Domain::String(any),
            Some("hexBinary") => Domain::Binary(any),
            Some(other) => {
                let message = format!("the schema {} has no type {}", self.schema.name(), excerpt(other));
                return self.invalid(element.at(), name, message);
            }
        };
        self.value(element, Base::Plain(&plain), depth + 1)
    }

    pub fn type_named(&mut self, name: &'a str) -> Option<TypeId> {
        *self.types.entry(name).or_insert_with(|| self.schema.type_named(name.trim_end_matches(WRAPPER)))
    }

    /// Whether the element of an attribute is the instance, as in IFC4, rather than holds it.
    pub fn is_instance(&self, element: Element, due: Option<EntityId>) -> bool {
        if element.reference().is_some() || element.qualified_attribute("type").is_some() {
            return true;
        }
        let Some(due) = due else { return false };
        if element.attribute("id").is_some() || values_of(element).next().is_some() {
            return true;
        }
        let is_due = |name| {
            self.schema
                .entity_named(name)
                .is_some_and(|entity| self.schema.ancestry(&[entity]).contains(&due))
        };
        !self.run.is_double_tag
            && !element.has_text()
            && element.children().next().is_none_or(|child| child.name() != COMPLEX && !is_due(child.name()))
    }

    #[inline]
    pub fn reference(&mut self, element: Element<'_, 'a>, written: &'a str) -> Cell {
        if element.children().next().is_some() || values_of(element).next().is_some() {
            self.warn(element.at(), "a reference has values of its own, which are ignored");
        }
        let id = written.trim_ascii();
        let id = id.strip_prefix('#').unwrap_or(id);
        if !id.bytes().any(|byte| matches!(byte, b'#' | b'/')) {
            return self.piece.store.arena.name(self.run.ids.name(id, element.at()));
        }
        match attribute_text(id)
            .ok()
            .filter(|url| !url.contains(|c: char| c.is_control() || matches!(c, '<' | '>')))
        {
            Some(url) => self.piece.store.arena.token(Token::External, &format!("<{url}>")),
            None => self.invalid(element.at(), id, format!("`{}` is neither an id nor a URL", excerpt(id))),
        }
    }

    #[inline]
    pub fn scalar(&mut self, text: Text, base: Base, at: usize) -> Cell {
        let text = match text {
            Ok(text) => text,
            Err(fault) => return self.invalid(at, "&", fault),
        };
        match scalar::read(&text, base, self.schema, &mut self.piece.store.arena) {
            Ok((cell, repair)) => {
                if let Some(repair) = repair {
                    self.warn(at, repair);
                }
                cell
            }
            Err(due) => self.invalid(at, &text, format!("expected {due}, found `{}`", excerpt(&text))),
        }
    }

    /// A value that an attribute of XML gives, in which blanks part the items of an aggregate.
    pub fn listed(&mut self, text: Text, slot: &Slot, at: usize) -> Cell {
        match (self.schema.base(slot.first_domain), &text) {
            // Some programs write an aggregate that is not there as an empty one.
            (Base::Plain(Domain::Aggregate(of)), Ok(text))
                if text.is_empty() && slot.optional && of.low != Bound::Fixed(0) =>
            {
                Cell::UNSET
            }
            (Base::Plain(Domain::Aggregate(of)), _) => self.words(text, of, None, at),
            (base, _) => self.scalar(text, base, at),
        }
    }

    fn part21_value(&mut self, element: Element<'_, 'a>) -> Cell {
        let read = |store: &mut Store, text: &str| {
            let cell = part21::value_of(text, &store.schema, &mut store.arena)?;
            // In a list, its names are among the cells that are looked at next.
            Some(store.arena.list(&[cell]))
        };
        self.in_part21(element, read).map_or(Cell::UNSET, |list| self.piece.store.arena.items(list)[0])
    }

    #[cold]
    pub fn in_part21<T>(
        &mut self,
        element: Element<'_, 'a>,
        read: impl FnOnce(&mut Store, &str) -> Option<T>,
    ) -> Option<T> {
        let store = &mut self.piece.store;
        let at = element.at();
        let mark = store.arena.mark();
        let Some(read) = element.text().ok().and_then(|text| read(store, text.trim())) else {
            store.arena.rewind(mark);
            self.lose(at, format!("{PART21} holds no Part 21, and is left out"));
            return None;
        };
        for index in mark.0..store.arena.cells.len() {
            if let Some(name) =
                store.arena.cells[index].short_name().filter(|name| PROVISIONAL.contains(name))
            {
                store.arena.cells[index] = store.arena.name(self.run.ids.name(&format!("i{name}"), at));
            }
        }
        Some(read)
    }
}
