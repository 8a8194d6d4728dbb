//! A generated value without the types that are wrapped around it.

use std::fmt;

use super::Handle;
use crate::{Binary, Logical};

/// What is inside a select or a defined type.
pub enum Plain<'a> {
    /// No value, or one of code that was generated before this was.
    Nothing,
    /// An `INTEGER`.
    Integer(i64),
    /// A `REAL` or `NUMBER`.
    Real(f64),
    /// A `BOOLEAN` or `LOGICAL`.
    Logical(Logical),
    /// A `STRING`.
    Text(&'a str),
    /// A `BINARY`.
    Binary(&'a Binary),
    /// The name of an enumeration item.
    Item(&'static str),
    /// A reference.
    Instance(Handle),
    /// An aggregate.
    List(Vec<Plain<'a>>),
}

impl<'a> Plain<'a> {
    /// The value of a number.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Plain::Integer(value) => Some(value as f64),
            Plain::Real(value) => Some(value),
            _ => None,
        }
    }

    /// The text of a string.
    pub fn as_str(&self) -> Option<&'a str> {
        if let Plain::Text(text) = self { Some(text) } else { None }
    }

    /// The value of a `BOOLEAN`, or of a `LOGICAL` that is not `UNKNOWN`.
    pub fn as_bool(&self) -> Option<bool> {
        match *self {
            Plain::Logical(value) if value != Logical::Unknown => Some(value.is_true()),
            _ => None,
        }
    }
}

impl fmt::Display for Plain<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Plain::Nothing => f.pad("?"),
            Plain::Integer(value) => value.fmt(f),
            Plain::Real(value) => value.fmt(f),
            Plain::Logical(value) => value.fmt(f),
            Plain::Binary(bits) => bits.fmt(f),
            Plain::Text(text) | Plain::Item(text) => f.pad(text),
            Plain::Instance(handle) => f.pad(&format!("{handle:?}")),
            Plain::List(items) => {
                f.write_str("[")?;
                for (at, item) in items.iter().enumerate() {
                    f.write_str(if at > 0 { ", " } else { "" })?;
                    item.fmt(f)?;
                }
                f.write_str("]")
            }
        }
    }
}

/// Converts each element: `CartesianPoint::new("", vec_of([0.0, 0.0, 1.0]))`.
pub fn vec_of<T>(elements: impl IntoIterator<Item = impl Into<T>>) -> Vec<T> {
    elements.into_iter().map(Into::into).collect()
}
