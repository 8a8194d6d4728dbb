//! Values, records, anchors and references display as Part 21 writes them.

use std::fmt::{self, Write};

use super::number::{push_integer, push_real};
use super::string;
use crate::{Anchor, Parameter, Record, Reference};

pub(crate) struct List<'a>(pub &'a [Parameter]);

impl fmt::Display for List<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_char('(')?;
        for (index, parameter) in self.0.iter().enumerate() {
            f.write_str(if index > 0 { "," } else { "" })?;
            parameter.fmt(f)?;
        }
        f.write_char(')')
    }
}

/// The alternate form, `{:#}`, leaves text as UTF-8.
impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut out = String::new();
        match self {
            Parameter::Unset | Parameter::Invalid(_) => out.push('$'),
            Parameter::Derived => out.push('*'),
            Parameter::Integer(value) => push_integer(*value, &mut out),
            Parameter::Real(value) => push_real(*value, &mut out),
            Parameter::String(text) => string::encode(text, f.alternate(), &mut out),
            Parameter::Binary(bits) => write!(out, "\"{bits}\"")?,
            Parameter::Enumeration(name) => write!(out, ".{name}.")?,
            Parameter::Reference(name) => write!(out, "#{name}")?,
            Parameter::List(items) => return List(items).fmt(f),
            Parameter::Typed(name, value) => {
                f.write_str(name)?;
                return List(std::slice::from_ref(value)).fmt(f);
            }
            Parameter::External(text) => out.push_str(text),
            Parameter::Constructed(record) => return record.fmt(f),
        }
        f.write_str(&out)
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.keyword)?;
        List(&self.parameters).fmt(f)
    }
}

impl fmt::Display for Anchor {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "<{}>={}", self.name, self.value)?;
        self.tags.iter().try_for_each(|(name, value)| write!(f, "{{{name}:{value}}}"))
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}=<{}>", self.name, self.resource)
    }
}
