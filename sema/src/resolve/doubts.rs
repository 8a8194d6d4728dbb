//! Attributes that resolve, but that the standard does not allow. Published schemas have some, so
//! these are warnings.

use express_parser::ast::Span;

use super::Resolver;
use super::scope::ScopeId;
use crate::model::*;

/// A redeclared or inverse attribute, which can be judged once all that it names is defined.
pub(super) struct Doubtful {
    pub declared: AttributeId,
    pub scope: ScopeId,
    pub span: Span,
}

impl Resolver<'_> {
    pub(super) fn report_doubts(&mut self) {
        for Doubtful { declared, scope, span } in std::mem::take(&mut self.doubtful) {
            if let Some(doubt) = doubt(&self.schema, &self.schema[declared]) {
                self.warn(scope, span, doubt);
            }
        }
    }
}

fn doubt(schema: &Schema, attribute: &Attribute) -> Option<String> {
    let first = &schema[attribute.id];
    match (first.source, attribute.source) {
        (_, ValueSource::Inverse(forward)) if forward != attribute.id => {
            let is_explicit = matches!(schema[forward].source, ValueSource::Explicit { .. });
            let can_refer = is_explicit && !matches!(schema.plain(&schema[forward].ty), Type::Simple(..));
            (!can_refer).then(|| {
                format!("`{}` is no explicit attribute that refers to instances", schema.path(forward))
            })
        }
        (ValueSource::Explicit { optional: false }, ValueSource::Explicit { optional: true }) => {
            Some("a required attribute cannot be made OPTIONAL; it stays required".to_owned())
        }
        (ValueSource::Derived(_), ValueSource::Explicit { .. }) => {
            Some("a derived attribute cannot be made explicit; it stays derived".to_owned())
        }
        _ => are_unrelated(schema, &first.ty, &attribute.ty).then(|| {
            format!(
                "{} is not a kind of {}, its first type",
                schema.describe(&attribute.ty),
                schema.describe(&first.ty)
            )
        }),
    }
}

fn are_unrelated(schema: &Schema, first: &Type, narrower: &Type) -> bool {
    match (schema.plain(first), schema.plain(narrower)) {
        (Type::Entity(first), Type::Entity(narrower)) => {
            !schema[*narrower].ancestry.iter().any(|shared| schema[*first].ancestry.contains(shared))
        }
        (Type::Aggregate(_), Type::Aggregate(_))
        | (Type::Defined(_) | Type::Generic, _)
        | (_, Type::Defined(_) | Type::Generic) => false,
        (first, narrower) => {
            schema.family(first).is_none() || schema.family(first) != schema.family(narrower)
        }
    }
}
