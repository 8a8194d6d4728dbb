//! The values that a rule can read where a file has a value of a declared type. The runtime reads any
//! other as `?`; its `eval/stored.rs` and this must agree.

use express_sema::model::{Schema, SimpleKind, Type, TypeId, Underlying};

use super::values::*;

/// Any value that a file can hold.
pub(super) fn anything_stored() -> Values {
    Values::nested(UNSET | SIMPLE | INSTANCE | TAGGED)
}

pub(super) struct Declared<'s> {
    schema: &'s Schema,
    /// By type: whether it is a select of entities alone.
    are_references: Vec<bool>,
    /// What a stored string can be. A file can refer to a constant, which may have been put together.
    text: Sorts,
}

impl<'s> Declared<'s> {
    pub fn new(schema: &'s Schema, text: Sorts) -> Self {
        let is_reference =
            |ty: TypeId| schema.is_select(ty) && schema.leaves(ty).iter().all(|leaf| leaf.entity().is_some());
        Declared { schema, are_references: schema.type_ids().map(is_reference).collect(), text }
    }

    /// Without `?`, which any value can be in a faulty file, and so can any of its elements.
    pub fn values(&self, ty: &Type) -> Values {
        self.at_level(ty, 0)
    }

    fn at_level(&self, ty: &Type, level: usize) -> Values {
        let sorts = match self.schema.plain(ty) {
            Type::Simple(SimpleKind::Integer, _) => INTEGER,
            Type::Simple(SimpleKind::Real, _) => REAL,
            Type::Simple(SimpleKind::Number, _) => NUMBER,
            Type::Simple(SimpleKind::Boolean, _) => BOOLEAN,
            Type::Simple(SimpleKind::Logical, _) => BOOLEAN | UNKNOWN,
            Type::Simple(SimpleKind::String, _) => self.text,
            Type::Simple(SimpleKind::Binary, _) => BINARY,
            Type::Entity(_) => return INSTANCE.into(),
            Type::Defined(select) if self.are_references[select.index()] => return INSTANCE.into(),
            Type::Defined(id) if matches!(self.schema.base(*id), Underlying::Enumeration(_)) => ITEM,
            Type::Aggregate(of) if level < LEVELS => {
                return (self.at_level(&of.element, level + 1) | UNSET).in_aggregate();
            }
            _ => return anything_stored(),
        };
        // Even where none is declared, a file may have written a type around the value.
        (sorts | TAGGED).into()
    }
}
