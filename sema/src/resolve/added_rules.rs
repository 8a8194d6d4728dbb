//! A file of rules that is added to a schema. Nothing in it may be passed over in silence.

use express_parser::ast::{self, DeclarationKind};

use super::Resolver;
use super::outside_expressions::EXPRESSION_PREFIX;
use super::scope::{DeclId, ScopeId};

impl Resolver<'_> {
    pub(super) fn check_added_rules(&mut self) {
        let scopes = self.scopes;
        for &scope in &scopes.adding_rules {
            self.diagnostics.extend(scopes.interface_faults(scope, |_| true));
            for (id, decl) in scopes.decls.iter().enumerate().filter(|(_, decl)| decl.scope == scope) {
                let name = &decl.ast.name;
                match &decl.ast.kind {
                    DeclarationKind::Rule(rule) => self.check_added_rule(scope, id, name, rule),
                    DeclarationKind::Entity(_) | DeclarationKind::SubtypeConstraint(..) => {
                        let message = "a file of rules cannot add entities or constrain subtypes; give it with `--schema`";
                        self.error(scope, name.span, message);
                    }
                    _ => {}
                }
            }
        }
        let is_added_rule = |scope: ScopeId| {
            scopes.decls.iter().any(|decl| {
                decl.scope == scope
                    && (matches!(decl.ast.kind, DeclarationKind::Rule(_))
                        || decl.ast.name.text.starts_with(EXPRESSION_PREFIX))
            })
        };
        if let [first, ..] = scopes.adding_rules[..]
            && !scopes.adding_rules.iter().copied().any(is_added_rule)
        {
            self.error(first, scopes.all[first].schema.name.span, "this file of rules has no RULE");
        }
    }

    fn check_added_rule(&mut self, scope: ScopeId, id: DeclId, name: &ast::Name, rule: &ast::GlobalRule) {
        let root = self.schema.name().to_owned();
        let before = self.errors;
        for entity in &rule.entities {
            match self.scopes.lookup(scope, entity, "entity") {
                Err(error) => self.report(|_| error),
                Ok(_) if self.reached_entity(scope, entity).is_some() => {}
                Ok(_) => {
                    self.error(scope, entity.span, format!("this is not an entity of the schema {root}"))
                }
            }
        }
        let namesakes = self.schema.global_rules.iter().filter(|other| other.name == name.text).count();
        if namesakes > 1 || self.schema.entity_named(&name.text).is_some() {
            self.error(scope, name.span, format!("the schema {root} already has a `{}`", name.text));
        } else if self.errors == before && (namesakes == 0 || !self.reached.contains_key(&id)) {
            self.error(
                scope,
                name.span,
                format!("the schema {root} does not interface all entities of this rule"),
            );
        }
    }
}
