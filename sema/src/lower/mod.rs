//! Lowers expressions and algorithms to the IR.
//!
//! Static types are tracked only as far as they help: to bind attribute names, to tell an element
//! from an aggregate, and to warn. Where one is not known it is `Generic`, and the runtime decides.

mod algorithm;
mod call;
mod conform;
mod expression;
mod literal;
mod names;
mod operator;
mod statement;
mod strings;

use express_parser::ast;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use literal::Literal;

use crate::Diagnostic;
use crate::ir::{Body, Expr, Step, Variable};
use crate::model::{EntityId, Named, Schema, Type, TypeId, Underlying};
use crate::resolve::Resolver;
use crate::resolve::scope::{DeclId, ScopeId};

/// An expression with its static type.
type Typed = (Expr, Type);

/// What holds for all routines in one round of lowering.
#[derive(Default)]
struct Round<'a> {
    diagnostics: Vec<Diagnostic>,
    /// The entities that declare an attribute of each name.
    attribute_owners: FxHashMap<String, Vec<EntityId>>,
    enumerations: FxHashMap<String, Vec<TypeId>>,
    /// The entities and types by their declared names.
    declared: FxHashMap<&'a str, Named>,
    /// The unknown schema names in strings that have been warned of.
    strange_prefixes: FxHashSet<String>,
}

/// Fills in the body of every routine and function, and returns what there is to say of them.
pub(crate) fn lower_all(resolver: &mut Resolver) -> Vec<Diagnostic> {
    let mut round = Round::default();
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
    let (mut routines, mut functions) = (0, 0);
    while routines < resolver.jobs.len() || functions < resolver.function_decls.len() {
        if let Some(job) = resolver.jobs.get(routines).cloned() {
            let kind = resolver.schema.routines[routines].kind;
            resolver.schema.routines[routines].body =
                Lowerer::new(resolver, &mut round, job.scope).routine(&job, kind);
            routines += 1;
        } else {
            let decl = resolver.function_decls[functions];
            let scope = resolver.scopes.decls[decl].inner;
            let (parameters, body) = Lowerer::new(resolver, &mut round, scope).function(decl);
            let function = &mut resolver.schema.functions[functions];
            (function.parameters, function.body) = (parameters, body);
            functions += 1;
        }
    }
    round.diagnostics
}

/// A variable, or a part of one.
#[derive(Clone)]
struct Place<'a> {
    variable: Variable,
    path: Vec<Step>,
    ty: Type,
    /// The declaration of its type, with the scope of that, if it is a whole variable.
    declared: Option<(&'a ast::Type, ScopeId)>,
}

#[derive(Clone)]
enum Local<'a> {
    Place(Place<'a>),
    /// A local variable whose declaration has not been reached.
    Later,
}

/// Lowers one routine or function.
struct Lowerer<'r, 'a> {
    resolver: &'r mut Resolver<'a>,
    round: &'r mut Round<'a>,
    scope: ScopeId,
    this: Option<Named>,
    /// The algorithm or global rule.
    owner: Option<DeclId>,
    /// The names in scope, innermost last.
    locals: Vec<(&'a str, Local<'a>)>,
    body: Body,
    /// The parameters and local variables, with those of enclosing algorithms first.
    frame: Vec<algorithm::FrameEntry<'a>>,
    /// The bounds of a list, bag or set show only through `HIBOUND` and `LOBOUND`, so they are
    /// kept only in a function that has those words.
    asks_for_bounds: bool,
    /// How many expressions and statements are open.
    depth: usize,
    /// The `UNTIL` condition of each loop that is open.
    loops: Vec<Option<crate::ir::Test>>,
}

impl<'r, 'a> Lowerer<'r, 'a> {
    fn new(resolver: &'r mut Resolver<'a>, round: &'r mut Round<'a>, scope: ScopeId) -> Self {
        Lowerer {
            resolver,
            round,
            scope,
            this: None,
            owner: None,
            locals: Vec::new(),
            body: Body::default(),
            frame: Vec::new(),
            asks_for_bounds: false,
            depth: 0,
            loops: Vec::new(),
        }
    }

    fn schema(&self) -> &Schema {
        &self.resolver.schema
    }

    fn report(&mut self, diagnostic: Diagnostic, span: ast::Span, help: Option<String>) {
        self.round
            .diagnostics
            .push(diagnostic.at(self.resolver.file(self.scope).excerpt(span)).with_help(help));
    }

    fn warn(&mut self, span: ast::Span, message: String, help: Option<String>) {
        self.report(Diagnostic::warning(message), span, help);
    }

    /// A mistake of the kind that published schemas have. It does not stop generation, and a rule
    /// that comes to it is reported as failed.
    fn defect(&mut self, span: ast::Span, message: String) -> Typed {
        self.warn(span, message.clone(), Some("a rule that evaluates this is reported as failed".to_owned()));
        (Expr::Defect(message), Type::Generic)
    }

    fn nested<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        const USUAL_DEPTH: usize = 40;
        self.depth += 1;
        self.body.is_deep |= self.depth > USUAL_DEPTH;
        let lowered = lower(self);
        self.depth -= 1;
        lowered
    }

    fn temporary(&mut self, name: &str, ty: Type) -> Variable {
        self.body.variables.push(crate::ir::Local { name: name.to_owned(), ty });
        self.body.variables.len() - 1
    }

    /// Brings a new variable into scope.
    fn bind(
        &mut self,
        name: &'a ast::Name,
        ty: Type,
        declared: Option<(&'a ast::Type, ScopeId)>,
    ) -> Variable {
        let variable = self.temporary(&name.text, ty.clone());
        self.locals.push((&name.text, Local::Place(Place { variable, path: Vec::new(), ty, declared })));
        variable
    }

    fn local(&self, name: &str) -> Option<&Local<'a>> {
        self.locals.iter().rfind(|local| local.0 == name).map(|local| &local.1)
    }

    /// The type, with the entities and types that it names defined.
    fn resolve_type(&mut self, scope: ScopeId, ty: &'a ast::Type) -> Type {
        let ty = self.resolver.resolve_type(scope, ty, None);
        self.resolver.define_pending();
        ty
    }
}
