//! Expressions over an instance that come from outside the schema, as those of a plan of migration do.
//! Each arrives as a constant whose declared type is the entity, if it has one.

use express_parser::ast::{self, DeclarationKind};

use super::{Resolver, RoutineSource};
use crate::ir::RoutineKind;

/// What the name of such a constant, and of its routine, starts with.
pub(crate) const EXPRESSION_PREFIX: &str = "outside_expression_";

impl Resolver<'_> {
    pub(super) fn take_in_expressions(&mut self) {
        let scopes = self.scopes;
        for decl in scopes.decls.iter().filter(|decl| scopes.adding_rules.contains(&decl.scope)) {
            if let DeclarationKind::Constant(ty, expression) = &decl.ast.kind
                && decl.ast.name.text.starts_with(EXPRESSION_PREFIX)
            {
                let named = if let ast::Type::Named(name) = ty {
                    scopes.binding(decl.scope, &name.text)
                } else {
                    None
                };
                let this =
                    named.filter(|binding| scopes.decls[binding.decl].is_named_type()).and_then(|binding| {
                        self.reach(binding.decl);
                        self.named(binding.decl)
                    });
                let source = RoutineSource { scope: decl.scope, expression, this, result: None, owner: None };
                self.routine(decl.ast.name.text.clone(), RoutineKind::Derivation, String::new(), source);
            }
        }
    }
}

impl crate::Schema {
    /// The routine of [`Loader::expression_name`](crate::Loader::expression_name).
    #[doc(hidden)]
    pub fn expression(&self, number: usize) -> Option<crate::model::RoutineId> {
        let name = format!("{EXPRESSION_PREFIX}{number}");
        self.routines
            .iter()
            .position(|routine| routine.name == name)
            .map(|at| crate::model::RoutineId(at as u32))
    }
}
