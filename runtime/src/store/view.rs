//! Instances and values without generated types.

use std::fmt;

use super::{Cell, InstanceId, Store, Token, Value};
use crate::finding::excerpt;
use crate::schema::{Access, EntityId};
use crate::{Binary, DataSection, Finding};

/// A value as Part 21 writes it, which is also how it displays.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Parameter {
    /// `$`.
    Unset,
    /// `*`.
    Derived,
    /// An integer.
    Integer(i64),
    /// A real.
    Real(f64),
    /// A string, decoded.
    String(String),
    /// A binary.
    Binary(Binary),
    /// An enumeration item or logical, in upper case and without its dots.
    Enumeration(String),
    /// `#12`.
    Reference(u64),
    /// An aggregate.
    List(Vec<Parameter>),
    /// `TYPE(value)`.
    Typed(String, Box<Parameter>),
    /// A value that is defined elsewhere, as written: `@1`, `#CONSTANT` or `<resource>`.
    External(String),
    /// Text that stood where a value should, such as `1.#QNAN`.
    Invalid(String),
    /// An entity value that a derivation makes, which is not in the model.
    Constructed(Box<Record>),
}

impl Parameter {
    /// The value of a real or an integer, also inside a typed value such as `HOURS(5.)`.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Parameter::Real(value) => Some(value),
            Parameter::Integer(value) => Some(value as f64),
            Parameter::Typed(_, ref inner) => inner.as_f64(),
            _ => None,
        }
    }

    /// The names of the instances that it refers to, at any depth.
    pub fn references(&self) -> Vec<u64> {
        match self {
            Parameter::Reference(name) => vec![*name],
            Parameter::List(items) => items.iter().flat_map(Parameter::references).collect(),
            Parameter::Typed(_, inner) => inner.references(),
            Parameter::Constructed(record) => {
                record.parameters.iter().flat_map(Parameter::references).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The text of a string, also inside a typed value such as `IFCLABEL('oak')`.
    pub fn as_str(&self) -> Option<&str> {
        if let Parameter::Typed(_, inner) = self { inner.as_str() } else { self.as_bare_str() }
    }

    /// For the header, where a typed value in the place of a string is a fault.
    pub(crate) fn as_bare_str(&self) -> Option<&str> {
        if let Parameter::String(text) = self { Some(text) } else { None }
    }
}

/// A keyword and its parameters: a simple instance, a part of a complex one, or a header entity.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Record {
    /// In upper case. That of a user-defined entity starts with `!`.
    pub keyword: String,
    /// The values, in order.
    pub parameters: Vec<Parameter>,
}

impl Record {
    /// The keyword may be in any letter case.
    pub fn new(keyword: &str, parameters: impl IntoIterator<Item = Parameter>) -> Record {
        Record { keyword: keyword.to_ascii_uppercase(), parameters: parameters.into_iter().collect() }
    }
}

/// One instance of a [`Store`], whatever its entity. It displays as Part 21.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub(crate) store: &'a Store,
    pub(crate) id: InstanceId,
}

impl<'a> Instance<'a> {
    /// Its name: 12 for `#12`.
    pub fn name(self) -> u64 {
        self.store.entry(self.id).name
    }

    /// The line of the file where it starts.
    pub fn line(self) -> Option<u32> {
        Some(self.store.entry(self.id).line).filter(|&line| line > 0)
    }

    /// Its entity, in lower case. Those of a complex instance are joined by `+`.
    pub fn entity(self) -> String {
        self.entity_name().into_owned()
    }

    #[doc(hidden)]
    pub fn entity_name(self) -> std::borrow::Cow<'a, str> {
        match self.store.written_parts(self.id) {
            Some(parts) if self.store.unknown_keywords(self.id).next().is_some() => {
                parts.iter().map(|part| part.0.to_lowercase()).collect::<Vec<_>>().join("+").into()
            }
            _ => self.store.shape(self.id).name.as_str().into(),
        }
    }

    /// Whether the schema has its entity, or any of a complex instance's.
    pub fn is_known(self) -> bool {
        !self.store.shape(self.id).leaves.is_empty()
    }

    /// Whether it is an instance of the entity of that name, or of a subtype.
    pub fn is(self, entity: &str) -> bool {
        self.store.schema.entity_named(entity).is_some_and(|entity| self.store.shape(self.id).is(entity))
    }

    /// The stored value of the explicit attribute of that name. `entity.name` tells apart two of one name.
    /// [`Instance::get`] also reads the other kinds, and says when a name is wrong.
    pub fn attribute(self, name: &str) -> Option<Parameter> {
        match self.store.schema.member_of(self.store.shape(self.id), name)?.access {
            Access::Slot(slot) => Some(self.store.parameter(self.store.cell(self.id, slot))),
            _ => None,
        }
    }

    /// The named values that fit no attribute.
    #[doc(hidden)]
    pub fn strays(self) -> Vec<(&'a str, Parameter)> {
        let strays = self.store.strays.get(&self.id).into_iter().flatten();
        strays.map(|stray| (stray.name.as_str(), stray.value.clone())).collect()
    }

    /// The instance as Part 21 lays it out: one record, or one for each entity if it is complex.
    pub fn records(self) -> Vec<Record> {
        self.store
            .parts(self.id)
            .into_iter()
            .map(|(keyword, cells)| self.store.record(keyword, cells))
            .collect()
    }

    /// The `DATA` section that it is in, if the file had named ones.
    pub fn section(self) -> Option<&'a DataSection> {
        self.store.header.data_sections.get(usize::from(self.store.entry(self.id).section))
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Store {
    /// The keywords and values of an instance, as Part 21 lays them out.
    pub(crate) fn parts(&self, id: InstanceId) -> Vec<(&str, &[Cell])> {
        let shape = self.shape(id);
        let cells = self.cells(id);
        let keyword = |entity: EntityId| self.schema[entity].naming.keyword.as_str();
        self.written_parts(id).unwrap_or_else(|| match shape.leaves[..] {
            [only] => vec![(keyword(only), cells)],
            _ => {
                let mut parts: Vec<_> =
                    shape.parts.iter().map(|part| (keyword(part.0), &cells[part.1.clone()])).collect();
                parts.sort_by_key(|part| part.0);
                parts
            }
        })
    }

    pub(crate) fn record(&self, keyword: &str, cells: &[Cell]) -> Record {
        Record {
            keyword: keyword.to_owned(),
            parameters: cells.iter().map(|&cell| self.parameter(cell)).collect(),
        }
    }

    pub(crate) fn parameter(&self, cell: Cell) -> Parameter {
        let typed = |name: &str, inner| Parameter::Typed(name.to_owned(), Box::new(self.parameter(inner)));
        match self.value(cell) {
            Value::Unset => Parameter::Unset,
            Value::Derived => Parameter::Derived,
            Value::Integer(value) => Parameter::Integer(value),
            Value::Real(value) => Parameter::Real(value),
            Value::Text(text) => Parameter::String(text.to_owned()),
            Value::Item(symbol) => Parameter::Enumeration(self.schema[symbol].to_string()),
            Value::Instance(id) => Parameter::Reference(self.entry(id).name),
            Value::Name(name) => Parameter::Reference(name),
            Value::List(items) => Parameter::List(items.iter().map(|&item| self.parameter(item)).collect()),
            Value::Typed(ty, inner) => typed(&self.schema[ty].naming.keyword, inner),
            Value::Labelled(label, inner) => typed(label, inner),
            Value::Token(Token::Binary, digits) => {
                Parameter::Binary(Binary::from_digits(digits).unwrap_or_default())
            }
            Value::Token(Token::Item, name) => Parameter::Enumeration(name.to_owned()),
            Value::Token(Token::External, text) => Parameter::External(text.to_owned()),
            Value::Token(Token::Invalid, text) => Parameter::Invalid(text.to_owned()),
        }
    }

    /// A value in a few words, for messages.
    pub(crate) fn describe(&self, cell: Cell) -> String {
        match self.value(cell) {
            Value::Unset => "no value".to_owned(),
            Value::Instance(id) => {
                format!("#{} ({})", self.entry(id).name, Instance { store: self, id }.entity())
            }
            Value::Name(name) => format!("#{name}, which is not defined"),
            Value::List(items) if items.len() > 4 => format!("a list of {}", items.len()),
            Value::Token(Token::Invalid, "") => "an empty place".to_owned(),
            Value::Token(Token::Invalid, text) => format!("`{}`", excerpt(text)),
            _ => excerpt(&format!("{:#}", self.parameter(cell))),
        }
    }

    pub(crate) fn locate(&self, id: InstanceId, finding: Finding) -> Finding {
        locate(Instance { store: self, id }, finding)
    }
}

/// Gives `finding` the instance's name, entity and line.
pub fn locate(instance: Instance, finding: Finding) -> Finding {
    Finding {
        instance: Some(instance.name()),
        entity: Some(instance.entity()),
        line: instance.line(),
        ..finding
    }
}
