//! Whether an aggregate is certain to be of the kind that its static type says. A `SET` can stand
//! wherever a `BAG` is declared: as an argument, or as an attribute that a subtype has redeclared.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowerer;
use crate::ir::{Expr, Operation};
use crate::model::{Aggregate, AggregateKind, DEEPEST, Schema, Type};
use crate::typing::tree::{self, Role};

/// The aggregates that a type has, outermost first.
pub(super) fn levels<'t>(schema: &'t Schema, ty: &'t Type) -> Vec<&'t Aggregate> {
    let level = |ty: &'t Type| if let Type::Aggregate(of) = schema.plain(ty) { Some(&**of) } else { None };
    std::iter::successors(level(ty), |of| level(&of.element)).take(DEEPEST as usize).collect()
}

/// The names that attributes with different kinds of aggregate have. It goes by name, since an
/// instance that lacks an attribute is asked for one of its name.
pub(super) fn names_of_mixed_kinds(schema: &Schema) -> FxHashSet<&str> {
    let mut first_kinds = FxHashMap::default();
    let mut mixed = FxHashSet::default();
    for attribute in schema.entities.iter().flat_map(|entity| &entity.attributes) {
        let kinds: Vec<_> = levels(schema, &attribute.ty).iter().map(|of| of.kind).collect();
        if kinds.is_empty() {
            continue;
        }
        for name in [attribute.name.as_str(), &schema[attribute.id].name] {
            if *first_kinds.entry(name).or_insert_with(|| kinds.clone()) != kinds {
                mixed.insert(name);
            }
        }
    }
    mixed
}

impl Lowerer<'_> {
    /// Whether the aggregates in a value need no conversion to be of the kinds of its static type.
    pub(super) fn has_its_declared_kinds(&self, value: &Expr) -> bool {
        match value {
            Expr::Query(_, source, _) => self.has_its_declared_kinds(source),
            // An element or an alias is given its value with no conversion, and so is a temporary.
            Expr::Variable(variable) => {
                let is_converted =
                    self.typed.variables.get(*variable).is_some_and(|one| one.role != Role::Bound);
                is_converted && !self.is_bag_parameter(value)
            }
            Expr::Attribute(_, attribute) => {
                !self.shared.names_of_mixed_kinds.contains(self.schema[*attribute].name.as_str())
            }
            Expr::Call(..) | Expr::Extent(_) | Expr::UsedAs(..) => true,
            _ => matches!(value, Expr::Operation(Operation::UsedIn | Operation::TypeOf, _)),
        }
    }

    /// An operand of `+`. A set that was passed as a bag is added to as a bag.
    pub(super) fn as_summand(&self, value: Expr, typed: &tree::Expr) -> Expr {
        if self.is_bag(&typed.ty) && self.comes_from_bag_parameter(&value) {
            Expr::AsKind(Box::new(value), 0, AggregateKind::Bag)
        } else {
            value
        }
    }

    fn comes_from_bag_parameter(&self, value: &Expr) -> bool {
        match value {
            Expr::Query(_, source, _) => self.comes_from_bag_parameter(source),
            Expr::Operation(Operation::Subtract, operands) => self.comes_from_bag_parameter(&operands[0]),
            Expr::Operation(Operation::Multiply | Operation::Nvl, operands) => {
                operands.iter().any(|operand| self.comes_from_bag_parameter(operand))
            }
            _ => self.is_bag_parameter(value),
        }
    }
}
