//! Binds the names in rules and algorithms, and gives every expression its static type: as narrow
//! as declarations, group qualifiers and `TYPEOF` guards allow.
//!
//! It reports what is wrong with names. Whether the types fit is for `check` to say.

mod algorithm;
mod attributes;
mod built_ins;
mod calls;
mod expression;
mod guards;
mod names;
mod operators;
mod statement;
mod strings;
pub(crate) mod tree;

use std::collections::BTreeSet;

use express_parser::ast::{self, Span};
use rustc_hash::FxHashMap;

pub(crate) use built_ins::{built_in_name, is_built_in};

use crate::Diagnostic;
use crate::code::Code;
use crate::model::{EntityId, Named, Schema, SimpleKind, Type, TypeId, Underlying};
use crate::resolve::scope::{DeclId, ScopeId};
use crate::resolve::{Reached, Resolver};
use tree::{Body, Declared, Kind, Program, Role, Variable, VariableId};

/// An expression without its place.
type Typed = (Kind, Type);

fn simple(kind: SimpleKind) -> Type {
    Type::Simple(kind, None)
}

/// What holds for all routines in one round of typing.
#[derive(Default)]
struct Round<'a> {
    /// The entities that declare an attribute of each name.
    attribute_owners: FxHashMap<String, Vec<EntityId>>,
    enumerations: FxHashMap<String, Vec<TypeId>>,
    /// The entities and types by their declared names.
    declared: FxHashMap<&'a str, Named>,
    unknown_prefixes: BTreeSet<String>,
    unknown_names: usize,
    allows_missing_functions: bool,
}

pub(crate) fn run(resolver: &mut Resolver, allows_missing_functions: bool) -> Program {
    let mut round = Round { allows_missing_functions, ..Round::default() };
    let schema = &resolver.schema;
    for entity in schema.entity_ids() {
        for attribute in &schema[entity].attributes {
            round.attribute_owners.entry(attribute.name.clone()).or_default().push(entity);
        }
    }
    for ty in schema.type_ids() {
        if let Underlying::Enumeration(items) = &schema[ty].underlying {
            items.iter().for_each(|item| round.enumerations.entry(item.name.clone()).or_default().push(ty));
        }
    }
    for named in schema.entity_ids().map(Named::Entity).chain(schema.type_ids().map(Named::Type)) {
        round.declared.entry(&resolver.scopes.decls[resolver.decl_of(named)].ast.name.text).or_insert(named);
    }
    // Each may reach further routines and functions.
    let mut routines = Vec::new();
    let mut functions = Vec::new();
    loop {
        if let Some(source) = resolver.routine_sources.get(routines.len()).cloned() {
            routines.push(Typer::new(resolver, &mut round, source.scope, source.owner).routine(&source));
        } else if let Some(&decl) = resolver.function_decls.get(functions.len()) {
            let scope = resolver.scopes.decls[decl].inner;
            functions.push(Typer::new(resolver, &mut round, scope, Some(decl)).function(decl));
        } else {
            return Program { routines, functions, unknown_prefixes: Vec::from_iter(round.unknown_prefixes) };
        }
    }
}

/// Types one routine or function.
struct Typer<'r, 'a> {
    resolver: &'r mut Resolver<'a>,
    round: &'r mut Round<'a>,
    this: Option<Named>,
    owner: Option<DeclId>,
    /// The names in scope, innermost last. A local variable has no id before its declaration.
    locals: Vec<(&'a str, Option<VariableId>)>,
    body: Body,
    guards: Vec<guards::Guard<'a>>,
    /// Whether the expression of a routine has no `TYPEOF` or `EXISTS` in it at all.
    is_unguarded: bool,
    /// How many expressions and statements are open.
    depth: usize,
    open_loops: usize,
}

impl<'r, 'a> Typer<'r, 'a> {
    fn new(
        resolver: &'r mut Resolver<'a>,
        round: &'r mut Round<'a>,
        scope: ScopeId,
        owner: Option<DeclId>,
    ) -> Self {
        resolver.needed_by = owner;
        let body = Body {
            scope,
            variables: Vec::new(),
            statements: Vec::new(),
            result: None,
            is_deep: false,
            diagnostics: Vec::new(),
        };
        Typer {
            resolver,
            round,
            this: None,
            owner,
            locals: Vec::new(),
            body,
            guards: Vec::new(),
            is_unguarded: false,
            depth: 0,
            open_loops: 0,
        }
    }

    fn schema(&self) -> &Schema {
        &self.resolver.schema
    }

    /// The declaration that a name means here, if it is no variable or attribute.
    fn declaration_of(&self, name: &str) -> Option<DeclId> {
        self.resolver.scopes.binding(self.body.scope, name).map(|binding| binding.decl)
    }

    fn source(&self, span: Span) -> &'a str {
        &self.resolver.file(self.body.scope).content[span.range()]
    }

    fn report(&mut self, diagnostic: Diagnostic, span: Span, help: Option<String>) {
        self.body
            .diagnostics
            .push(diagnostic.at(self.resolver.file(self.body.scope).excerpt(span)).with_help(help));
    }

    fn warn(&mut self, code: Code, span: Span, message: String, help: Option<String>) {
        self.report(Diagnostic::coded(code, message), span, help);
    }

    /// A mistake of the kind that published schemas have. It does not stop generation, and a rule
    /// that comes to it is reported as failed.
    fn defect(&mut self, code: Code, span: Span, message: String) -> Typed {
        let help = "a rule that evaluates this is reported as failed".to_owned();
        self.warn(code, span, message.clone(), Some(help));
        (Kind::Defect(message), Type::Generic)
    }

    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        const USUAL_DEPTH: usize = 40;
        self.depth += 1;
        self.body.is_deep |= self.depth > USUAL_DEPTH;
        let result = work(self);
        self.depth -= 1;
        result
    }

    /// Brings a new variable into scope.
    fn bind(&mut self, name: &'a ast::Name, ty: Type, role: Role) -> VariableId {
        let id = self.body.variables.len();
        let declared = Declared { ty, bounds: Vec::new() };
        self.body.variables.push(Variable { name: name.text.clone(), declared, role });
        self.locals.push((&name.text, Some(id)));
        id
    }

    /// Does `work` with a variable that only it can see.
    fn with_variable<T>(
        &mut self,
        name: &'a ast::Name,
        ty: Type,
        role: Role,
        work: impl FnOnce(&mut Self) -> T,
    ) -> (VariableId, T) {
        let guards = self.guards.clone();
        self.drop_guards_on(&name.text);
        let variable = self.bind(name, ty, role);
        let result = work(self);
        self.locals.pop();
        self.guards = guards;
        (variable, result)
    }

    fn reach(&mut self, decl: DeclId) -> Reached {
        let reached = self.resolver.reach(decl);
        self.resolver.define_pending();
        reached
    }

    /// The type, with the entities and types that it names defined.
    fn resolve_type(&mut self, scope: ScopeId, ty: &'a ast::Type) -> Type {
        let ty = self.resolver.resolve_type(scope, ty, None);
        self.resolver.define_pending();
        ty
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::loaded;

    /// The type of an expression, as the warning about a rule that is not logical gives it.
    fn type_of(expression: &str) -> String {
        let warnings = loaded(&format!(
            "TYPE mm = REAL; END_TYPE; TYPE either = SELECT (mm, e); END_TYPE;
             ENTITY sub SUBTYPE OF (e); word : STRING; END_ENTITY;
             ENTITY e; n : INTEGER; size : mm; all : SET OF e; some : LIST OF either; WHERE w : {expression}; END_ENTITY;
             FUNCTION first (l : AGGREGATE OF GENERIC : t) : GENERIC : t; RETURN (l[1]); END_FUNCTION;"
        ))
        .warnings;
        let types = warnings
            .iter()
            .filter_map(|warning| warning.message.strip_prefix("a rule is LOGICAL, and this is "));
        types.collect::<String>().replace(" [0:?]", "")
    }

    #[test]
    fn operators_and_built_ins_have_the_types_of_clauses_12_and_15() {
        for (expression, ty) in [
            ("n * 2 + n MOD 3", "INTEGER"),
            ("n / 2", "REAL"),
            ("-size + 1", "REAL"),
            ("SIZEOF(all)", "INTEGER"),
            ("all + all[1]", "SET OF e"),
            ("[1, 2.5]", "AGGREGATE OF NUMBER"),
            ("'a' + FORMAT(n, '')[1]", "STRING"),
            ("USEDIN(SELF, 'S.E.ALL')", "BAG OF e"),
            ("NVL(all[1], SELF)\\sub.word", "STRING"),
        ] {
            assert_eq!(type_of(expression), ty, "{expression}");
        }
    }

    #[test]
    fn a_type_label_takes_the_type_of_the_argument() {
        assert_eq!(type_of("first(all)"), "e");
    }

    #[test]
    fn a_query_keeps_what_its_guard_has_shown() {
        assert_eq!(type_of("QUERY(x <* all | ('S.SUB' IN TYPEOF(x)) AND (x.word = ''))"), "SET OF sub");
        assert_eq!(type_of("QUERY(x <* some | 'S.MM' IN TYPEOF(x))[1]"), "mm");
        assert_eq!(type_of("QUERY(x <* all | ('S.SUB' IN TYPEOF(x)) OR (x.n = 1))"), "SET OF e");
    }
}
