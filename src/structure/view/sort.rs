//! The sorts of attribute, and what reading each gives. Only a reference reports a value that does not
//! fit; the others leave that to validation.

use express_runtime::Parameter;

use super::Attribute;
use crate::structure::data::Node;

pub(in crate::structure) trait Sort: Copy {
    type Value<'d>;

    /// What `value` means, which `owner` has for `attribute`.
    fn read(owner: Node<'_>, attribute: Attribute<Self>, value: Parameter) -> Self::Value<'_>;
}

/// The sorts whose values are instances.
pub(in crate::structure) trait Refers: Sort {}

impl Refers for Required {}
impl Refers for Optional {}
impl Refers for List {}

/// A string, which is empty if there is none: CAD systems write `$` for the labels that they do not use.
#[derive(Clone, Copy)]
pub(in crate::structure) enum Text {}

impl Sort for Text {
    type Value<'d> = String;

    fn read(_: Node, _: Attribute<Self>, value: Parameter) -> String {
        if let Parameter::String(text) = value { text } else { String::new() }
    }
}

#[derive(Clone, Copy)]
pub(in crate::structure) enum Integer {}

impl Sort for Integer {
    type Value<'d> = Option<i64>;

    fn read(_: Node, _: Attribute<Self>, value: Parameter) -> Option<i64> {
        if let Parameter::Integer(integer) = value { Some(integer) } else { None }
    }
}

/// A real or an integer.
#[derive(Clone, Copy)]
pub(in crate::structure) enum Number {}

impl Sort for Number {
    type Value<'d> = Option<f64>;

    fn read(_: Node, _: Attribute<Self>, value: Parameter) -> Option<f64> {
        value.as_f64()
    }
}

/// An item of an enumeration or a logical, in upper case.
#[derive(Clone, Copy)]
pub(in crate::structure) enum Item {}

impl Sort for Item {
    type Value<'d> = Option<String>;

    fn read(_: Node, _: Attribute<Self>, value: Parameter) -> Option<String> {
        if let Parameter::Enumeration(item) = value { Some(item) } else { None }
    }
}

/// A value of a select, which its reader tells apart.
#[derive(Clone, Copy)]
pub(in crate::structure) enum Generic {}

impl Sort for Generic {
    type Value<'d> = Parameter;

    fn read(_: Node, _: Attribute<Self>, value: Parameter) -> Parameter {
        value
    }
}

/// A reference that must be there. It gives `None` only for a fault.
#[derive(Clone, Copy)]
pub(in crate::structure) enum Required {}

impl Sort for Required {
    type Value<'d> = Option<Node<'d>>;

    fn read(owner: Node<'_>, attribute: Attribute<Self>, value: Parameter) -> Option<Node<'_>> {
        owner.follow(attribute, &value)
    }
}

/// A reference that may be left out.
#[derive(Clone, Copy)]
pub(in crate::structure) enum Optional {}

impl Sort for Optional {
    type Value<'d> = Option<Node<'d>>;

    fn read(owner: Node<'_>, attribute: Attribute<Self>, value: Parameter) -> Option<Node<'_>> {
        if value == Parameter::Unset { None } else { owner.follow(attribute, &value) }
    }
}

/// An aggregate of references, without the faulty ones. A lone reference counts as an aggregate of one.
#[derive(Clone, Copy)]
pub(in crate::structure) enum List {}

impl Sort for List {
    type Value<'d> = Vec<Node<'d>>;

    fn read(owner: Node<'_>, attribute: Attribute<Self>, value: Parameter) -> Vec<Node<'_>> {
        match value {
            Parameter::List(items) => items.iter().filter_map(|item| owner.follow(attribute, item)).collect(),
            one => Vec::from_iter(owner.follow(attribute, &one)),
        }
    }
}
