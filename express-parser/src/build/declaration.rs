//! Declarations and their types.

use super::statement::block;
use super::{Children, Pair, Result, name, span};
use crate::ast::*;
use crate::grammar::Rule;

pub(super) fn declaration(pair: Pair) -> Result<Declaration> {
    let rule = pair.as_rule();
    let span = span(&pair);
    let mut children = Children::of(pair);
    let name = children.name();
    let kind = match rule {
        Rule::entity => DeclarationKind::Entity(entity(children)?),
        Rule::defined_type => DeclarationKind::Type(DefinedType {
            underlying: underlying(children.required())?,
            rules: domain_rules(&mut children)?,
        }),
        Rule::subtype_constraint => DeclarationKind::SubtypeConstraint(
            children.name(),
            SubtypeConstraint {
                is_abstract: children.flag(Rule::is_abstract),
                total_over: children.names(),
                subtypes: children.optional(Rule::subtypes_any).map(subtypes),
            },
        ),
        Rule::constant => DeclarationKind::Constant(any_type(children.required())?, children.expression()?),
        Rule::global_rule => DeclarationKind::Rule(GlobalRule {
            entities: children.names(),
            body: body(children.required())?,
            rules: domain_rules(&mut children)?,
        }),
        _ => DeclarationKind::Algorithm(Algorithm {
            parameters: variables(children.all(Rule::parameter))?,
            result: (rule == Rule::function).then(|| any_type(children.required())).transpose()?,
            body: body(children.required())?,
        }),
    };
    Ok(Declaration { name, kind, span })
}

fn underlying(pair: Pair) -> Result<Underlying> {
    let wrap = match pair.as_rule() {
        Rule::enumeration => Underlying::Enumeration,
        Rule::select => Underlying::Select,
        _ => return any_type(pair).map(Underlying::Type),
    };
    let mut children = Children::of(pair);
    Ok(wrap(Choices {
        extensible: children.flag(Rule::extensible),
        entities_only: children.flag(Rule::entities_only),
        based_on: children.optional_name(),
        names: children.names(),
    }))
}

fn any_type(pair: Pair) -> Result<Type> {
    let rule = pair.as_rule();
    if rule == Rule::name {
        return Ok(Type::Named(name(pair)));
    }
    let keyword = pair.as_str().as_bytes();
    let initials = [keyword[0], keyword[1]].map(|letter| letter.to_ascii_lowercase());
    let mut children = Children::of(pair);
    Ok(match rule {
        Rule::simple_type => {
            let kind = match &initials {
                b"bi" => SimpleKind::Binary,
                b"bo" => SimpleKind::Boolean,
                b"in" => SimpleKind::Integer,
                b"lo" => SimpleKind::Logical,
                b"nu" => SimpleKind::Number,
                b"re" => SimpleKind::Real,
                _ => SimpleKind::String,
            };
            let width = children.optional_expression()?;
            Type::Simple(
                kind,
                width.map(|value| Box::new(Width { value, fixed: children.flag(Rule::fixed) })),
            )
        }
        Rule::aggregate_type => {
            let kind = match &initials {
                b"ar" => Some(AggregateKind::Array),
                b"ba" => Some(AggregateKind::Bag),
                b"li" => Some(AggregateKind::List),
                b"se" => Some(AggregateKind::Set),
                _ => None,
            };
            Type::Aggregate(Box::new(aggregate_type(kind, children)?))
        }
        _ => Type::Generic {
            entities_only: children.flag(Rule::entities_only),
            label: children.optional_name(),
        },
    })
}

fn aggregate_type(kind: Option<AggregateKind>, mut children: Children) -> Result<AggregateType> {
    let element = children.0.next_back().expect("the grammar requires an element type");
    let _label = children.optional_name();
    let bounds = match children.optional(Rule::bounds).map(Children::of) {
        Some(mut bounds) => Some((bounds.expression()?, bounds.expression()?)),
        None => None,
    };
    Ok(AggregateType {
        kind,
        bounds,
        optional: children.flag(Rule::optional),
        unique: children.flag(Rule::unique),
        element: any_type(element)?,
    })
}

fn entity(mut children: Children) -> Result<Entity> {
    let mut entity = Entity::default();
    entity.constraint.is_abstract = children.flag(Rule::is_abstract);
    entity.constraint.subtypes = children.optional(Rule::subtypes_any).map(subtypes);
    entity.supertypes = children.names();
    for rule in [Rule::explicit, Rule::derived, Rule::inverse] {
        for pair in children.all(rule) {
            attributes(pair, &mut entity.attributes)?;
        }
    }
    for pair in children.all(Rule::unique_rule) {
        let span = span(&pair);
        let mut parts = Children::of(pair);
        let label = parts.optional_name();
        entity.unique_rules.push(UniqueRule {
            label,
            attributes: parts.0.map(attribute_name).collect(),
            span,
        });
    }
    entity.rules = domain_rules(&mut children)?;
    Ok(entity)
}

fn subtypes(pair: Pair) -> Subtypes {
    let wrap = match pair.as_rule() {
        Rule::name => return Subtypes::Entity(name(pair)),
        Rule::subtypes_one => return Subtypes::OneOf(pair.into_inner().map(subtypes).collect()),
        Rule::subtypes_all => Subtypes::And,
        _ => Subtypes::AndOr,
    };
    let mut operands: Vec<_> = pair.into_inner().map(subtypes).collect();
    if operands.len() == 1 { operands.remove(0) } else { wrap(operands) }
}

fn attributes(pair: Pair, into: &mut Vec<Attribute>) -> Result<()> {
    let rule = pair.as_rule();
    let span = span(&pair);
    let mut children = Children::of(pair);
    let names: Vec<_> = children.all(Rule::attribute_name).map(attribute_name).collect();
    let optional = children.flag(Rule::optional);
    let ty = any_type(children.required())?;
    let kind = match rule {
        Rule::explicit => AttributeKind::Explicit { optional },
        Rule::derived => AttributeKind::Derived(children.expression()?),
        _ => match (children.name(), children.optional_name()) {
            (entity, Some(attribute)) => AttributeKind::Inverse { entity: Some(entity), attribute },
            (attribute, None) => AttributeKind::Inverse { entity: None, attribute },
        },
    };
    let copies = std::iter::repeat_n((ty, kind), names.len());
    into.extend(names.into_iter().zip(copies).map(|(name, (ty, kind))| Attribute { name, ty, kind, span }));
    Ok(())
}

fn attribute_name(pair: Pair) -> AttributeName {
    let mut children = Children::of(pair);
    match (children.name(), children.optional_name()) {
        (supertype, Some(name)) => {
            AttributeName { supertype: Some(supertype), name, renamed: children.optional_name() }
        }
        (name, None) => AttributeName { supertype: None, name, renamed: None },
    }
}

fn domain_rules(children: &mut Children) -> Result<Vec<DomainRule>> {
    let rule = |pair: Pair| {
        let span = span(&pair);
        let mut parts = Children::of(pair);
        Ok(DomainRule { label: parts.optional_name(), condition: parts.expression()?, span })
    };
    children.all(Rule::domain_rule).map(rule).collect()
}

fn body(pair: Pair) -> Result<Body> {
    let mut body = Body::default();
    for child in pair.into_inner() {
        match child.as_rule() {
            Rule::local => body.locals.extend(variables([child])?),
            Rule::block => body.statements = block(child)?,
            _ => body.declarations.push(declaration(child)?),
        }
    }
    Ok(body)
}

fn variables<'a>(groups: impl IntoIterator<Item = Pair<'a>>) -> Result<Vec<Variable>> {
    let mut variables = Vec::new();
    for group in groups {
        let mut children = Children::of(group);
        let by_reference = children.flag(Rule::by_reference);
        let names: Vec<_> = children.all(Rule::name).map(name).collect();
        let ty = any_type(Children::of(children.required()).required())?;
        let initial = children.optional_expression()?;
        let variable = |name| Variable { name, ty: ty.clone(), by_reference, initial: initial.clone() };
        variables.extend(names.into_iter().map(variable));
    }
    Ok(variables)
}
