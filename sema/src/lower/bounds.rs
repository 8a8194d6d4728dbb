//! Whose declared bounds can be seen. Those of a list, bag or set show only through `HIBOUND` and
//! `LOBOUND`, and keeping them costs a copy, so they are kept only where those can ask.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{BodyId, bodies};
use crate::ir::Operation;
use crate::model::Schema;
use crate::typing::tree::{AttributeRef, BuiltIn, Expr, Kind, Program, VariableId};

/// Something that is declared with a type, and is given values.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Holder<'s> {
    Variable(BodyId, VariableId),
    /// That of a function or a constant.
    Result(BodyId),
    Attribute(&'s str),
}

pub(super) struct ObservedBounds<'s>(FxHashSet<Holder<'s>>);

impl<'s> ObservedBounds<'s> {
    pub fn new(schema: &'s Schema, program: &'s Program) -> Self {
        let mut pending = Vec::new();
        // A parameter that is declared without bounds has those of its argument.
        let mut arguments_of: FxHashMap<Holder, Vec<Holder>> = FxHashMap::default();
        for (id, body) in bodies(program) {
            body.for_each_call(&mut |function, arguments| {
                for (at, argument) in arguments.iter().enumerate() {
                    let parameter = Holder::Variable(BodyId::Function(function), at);
                    arguments_of.entry(parameter).or_default().extend(holder(schema, id, argument));
                }
            });
            body.for_each_expr(&mut |expr| {
                if let Kind::BuiltIn(BuiltIn::Operation(Operation::HiBound | Operation::LoBound), arguments) =
                    &expr.kind
                {
                    pending.extend(holder(schema, id, &arguments[0]));
                }
            });
        }
        let mut observed = FxHashSet::default();
        while let Some(holder) = pending.pop() {
            observed.insert(holder);
            pending.extend(arguments_of.remove(&holder).into_iter().flatten());
        }
        ObservedBounds(observed)
    }

    pub fn contains(&self, holder: Holder<'s>) -> bool {
        self.0.contains(&holder)
    }
}

/// What declares the bounds of the aggregate that `expr` gives.
pub(super) fn holder<'s>(schema: &'s Schema, body: BodyId, expr: &'s Expr) -> Option<Holder<'s>> {
    Some(match &expr.kind {
        Kind::Variable(variable) => Holder::Variable(body, *variable),
        Kind::Constant(routine) => Holder::Result(BodyId::Routine(*routine)),
        Kind::Call(function, _) => Holder::Result(BodyId::Function(*function)),
        Kind::Attribute(_, AttributeRef::Known(attribute)) => Holder::Attribute(&schema[*attribute].name),
        Kind::Attribute(_, AttributeRef::Named(name)) => Holder::Attribute(name),
        Kind::Index(operands) | Kind::Query(_, operands) => return holder(schema, body, &operands[0]),
        _ => return None,
    })
}
