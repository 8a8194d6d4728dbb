//! Declarations: their names, and the types that they are written with (ISO 10303-11, 8 to 10).

use express_parser::ast::{self, DeclarationKind, ExpressionKind, Name};
use rustc_hash::FxHashSet;

use super::Checker;
use crate::code::Code;
use crate::model::{AggregateKind, Named, SimpleKind, TypeId};
use crate::resolve::scope::Decl;
use crate::resolve::{Reached, Resolver};
use crate::typing::is_built_in;

/// The words of table 1 that the parser takes as names, other than the built-in ones.
const KEYWORDS: [&str; 15] = [
    "as",
    "based_on",
    "by",
    "extensible",
    "fixed",
    "for",
    "from",
    "reference",
    "renamed",
    "subtype_constraint",
    "to",
    "total_over",
    "use",
    "var",
    "with",
];

/// Where a type is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum TypeUse {
    /// For values that are stored or constant.
    Concrete,
    /// For a parameter, variable or result, or an attribute that subtypes are to narrow.
    General,
}

impl Checker<'_> {
    pub(super) fn declaration(&mut self, resolver: &Resolver, decl: Decl, reached: Reached) {
        let name = &decl.ast.name;
        self.name(name);
        match (&decl.ast.kind, reached) {
            (DeclarationKind::Entity(entity), Reached::Named(Named::Entity(id))) => self.entity(id, entity),
            (DeclarationKind::Type(ty), Reached::Named(Named::Type(id))) => {
                self.defined_type(resolver, decl, id, ty)
            }
            (DeclarationKind::Constant(ty, _), _) => self.written_type(name, ty, TypeUse::Concrete),
            (DeclarationKind::Algorithm(algorithm), _) => {
                self.variables(&algorithm.parameters, &algorithm.body.locals);
                algorithm.result.iter().for_each(|result| self.written_type(name, result, TypeUse::General));
                self.type_labels(resolver, decl, algorithm);
            }
            (DeclarationKind::Rule(rule), _) => self.variables(&[], &rule.body.locals),
            _ => {}
        }
    }

    pub(super) fn name(&mut self, name: &Name) {
        if is_built_in(&name.text) || KEYWORDS.contains(&name.text.as_str()) {
            let message = format!("`{}` is a reserved word", name.text);
            self.warn(
                Code::ReservedWord,
                name.span,
                message,
                Some("other tools will refuse the schema; choose another name"),
            );
        }
    }

    pub(super) fn distinct<'n>(&mut self, what: &str, names: impl IntoIterator<Item = &'n Name>) {
        let mut seen = FxHashSet::default();
        for again in names.into_iter().filter(|name| !seen.insert(&name.text)) {
            self.warn(
                Code::DuplicateName,
                again.span,
                format!("the {what} `{}` is used twice", again.text),
                None,
            );
        }
    }

    fn variables(&mut self, parameters: &[ast::Variable], locals: &[ast::Variable]) {
        self.distinct("name", parameters.iter().chain(locals).map(|variable| &variable.name));
        for variable in parameters.iter().chain(locals) {
            self.name(&variable.name);
            self.written_type(&variable.name, &variable.ty, TypeUse::General);
        }
    }

    /// A label is declared by a parameter, of this algorithm or of one around it (9.5.3.4).
    fn type_labels(&mut self, resolver: &Resolver, decl: Decl, algorithm: &ast::Algorithm) {
        let around =
            std::iter::successors(Some(decl), |decl| decl.parent.map(|parent| resolver.scopes.decls[parent]));
        let parameters = around.flat_map(|decl| match &decl.ast.kind {
            DeclarationKind::Algorithm(algorithm) => &algorithm.parameters[..],
            _ => &[],
        });
        let declared: Vec<_> =
            parameters.filter_map(|parameter| Some(&label_of(&parameter.ty)?.text)).collect();
        let used = algorithm
            .result
            .iter()
            .chain(algorithm.body.locals.iter().map(|local| &local.ty))
            .filter_map(label_of);
        for label in used.filter(|label| !declared.contains(&&label.text)) {
            let help = crate::suggestion(&label.text, declared.iter().map(|name| name.as_str()));
            self.warn(
                Code::GenericType,
                label.span,
                format!("no parameter has the type label `{}`", label.text),
                help.as_deref(),
            );
        }
    }

    pub(super) fn written_type(&mut self, owner: &Name, ty: &ast::Type, usage: TypeUse) {
        let is_general = matches!(ty, ast::Type::Generic { .. })
            || matches!(ty, ast::Type::Aggregate(of) if of.kind.is_none());
        if is_general && usage == TypeUse::Concrete {
            let message = format!(
                "`{}` has a general type, which only an algorithm or an abstract entity may use",
                owner.text
            );
            return self.warn(Code::GenericType, owner.span, message, None);
        }
        match ty {
            ast::Type::Simple(kind, Some(width))
                if matches!(width.value.kind, ExpressionKind::Integer(0) | ExpressionKind::Unset) =>
            {
                let what = if *kind == SimpleKind::Real { "precision" } else { "width" };
                self.warn(
                    Code::Bounds,
                    width.value.span,
                    format!("a {what} is a number greater than zero"),
                    None,
                );
            }
            ast::Type::Aggregate(of) => {
                self.aggregate_bounds(owner, of, usage);
                self.written_type(owner, &of.element, usage);
            }
            _ => {}
        }
    }

    fn aggregate_bounds(&mut self, owner: &Name, of: &ast::AggregateType, usage: TypeUse) {
        let needs_size = of.kind == Some(AggregateKind::Array) && usage == TypeUse::Concrete;
        let (span, message, help) = match &of.bounds {
            None if needs_size => {
                (owner.span, "an ARRAY needs bounds", "give its first and last index, or use a LIST")
            }
            Some((low, _)) if low.kind == ExpressionKind::Unset => {
                (low.span, "a lower bound cannot be `?`", "write 0")
            }
            Some((_, high)) if high.kind == ExpressionKind::Unset && needs_size => {
                (high.span, "an ARRAY has a fixed size, so its upper bound cannot be `?`", "use a LIST")
            }
            _ => return,
        };
        self.warn(Code::Bounds, span, message, Some(help));
    }

    fn defined_type(&mut self, resolver: &Resolver, decl: Decl, id: TypeId, ty: &ast::DefinedType) {
        let name = &decl.ast.name;
        let meaning = |name: &Name| {
            resolver.scopes.binding(decl.scope, &name.text).and_then(|binding| resolver.named(binding.decl))
        };
        match &ty.underlying {
            ast::Underlying::Type(ast::Type::Named(entity))
                if matches!(meaning(entity), Some(Named::Entity(_))) =>
            {
                let message =
                    format!("`{}` is an entity, which a defined type cannot be made of", entity.text);
                self.warn(
                    Code::UnderlyingType,
                    entity.span,
                    message,
                    Some(&format!("it is taken as `SELECT ({})`", entity.text)),
                );
            }
            ast::Underlying::Type(underlying) => self.written_type(name, underlying, TypeUse::Concrete),
            ast::Underlying::Enumeration(items) => items.names.iter().for_each(|item| self.name(item)),
            ast::Underlying::Select(members) => {
                self.distinct("member", &members.names);
                if !members.names.is_empty()
                    && self.schema.leaves(id).is_empty()
                    && !self.schema.is_open_select(id)
                {
                    let message = format!(
                        "`{}` consists only of selects that lead back to each other, so it has no values",
                        name.text
                    );
                    self.warn(Code::Cycle, name.span, message, None);
                }
                if is_for_entities(resolver, decl) {
                    let is_value = |member: &&Name| matches!(meaning(member), Some(Named::Type(ty)) if !self.schema.is_select(ty));
                    for member in members.names.iter().filter(is_value).collect::<Vec<_>>() {
                        let message = format!(
                            "`{}` is no entity, and the select is one of GENERIC_ENTITY",
                            member.text
                        );
                        self.warn(Code::UnderlyingType, member.span, message, None);
                    }
                }
            }
        }
    }
}

fn label_of(ty: &ast::Type) -> Option<&Name> {
    match ty {
        ast::Type::Generic { label, .. } => label.as_ref(),
        ast::Type::Aggregate(of) => label_of(&of.element),
        _ => None,
    }
}

/// Whether a select, or one that it is based on, is declared `GENERIC_ENTITY`.
fn is_for_entities<'a>(resolver: &Resolver<'a>, decl: Decl<'a>) -> bool {
    let choices = |decl: &Decl<'a>| match &decl.ast.kind {
        DeclarationKind::Type(ast::DefinedType { underlying: ast::Underlying::Select(choices), .. }) => {
            Some(choices)
        }
        _ => None,
    };
    let base = |decl: &Decl<'a>| {
        let binding = resolver.scopes.binding(decl.scope, &choices(decl)?.based_on.as_ref()?.text)?;
        Some(resolver.scopes.decls[binding.decl])
    };
    let mut bases = std::iter::successors(Some(decl), base).take(crate::MAX_ANCESTORS);
    bases.any(|decl| choices(&decl).is_some_and(|choices| choices.entities_only))
}
