//! Flattens a root schema. It starts from what the root declares and uses, and takes in whatever
//! that reaches; the rest of other schemas is never looked at, so faults there do not matter.

mod added_rules;
mod constraints;
mod entity;
mod literal;
mod naming;
pub(crate) mod outside_expressions;
mod profile;
pub(crate) mod scope;
mod standing;
mod types;

use std::collections::VecDeque;

use express_parser::ast::{self, DeclarationKind};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use literal::{LONGEST_TEXT, Literal};

use crate::code::Code;
use crate::ir::{Body, Function, Routine, RoutineKind};
use crate::load::File;
use crate::model::*;
use crate::published::Defect;
use crate::{Diagnostic, Excerpt};
use scope::{DeclId, ScopeId, Scopes, Visibility};

/// Errors after this many are not reported.
const MOST_ERRORS: usize = 200;
/// A width that no expression reaches.
const ONE_LINE: usize = 1 << 30;

/// What a declaration has become in the flattened schema.
#[derive(Clone, Copy)]
pub(crate) enum Reached {
    Named(Named),
    Function(FunctionId),
    Constant(RoutineId),
    /// A global rule or a subtype constraint.
    Other,
}

/// The expression of a routine, and what typing it needs to know.
#[derive(Clone)]
pub(crate) struct RoutineSource<'a> {
    pub scope: ScopeId,
    pub expression: &'a ast::Expression,
    /// The type of `SELF`.
    pub this: Option<Named>,
    /// The declared type of the result.
    pub result: Option<&'a ast::Type>,
    /// The entity, type, constant or global rule that it belongs to.
    pub owner: Option<DeclId>,
}

pub(crate) struct Resolver<'a> {
    pub scopes: &'a Scopes<'a>,
    pub root: ScopeId,
    pub schema: Schema,
    pub reached: FxHashMap<DeclId, Reached>,
    /// The declaration of each entity, type and function, by its id.
    pub entity_decls: Vec<DeclId>,
    pub type_decls: Vec<DeclId>,
    pub function_decls: Vec<DeclId>,
    /// By routine.
    pub routine_sources: Vec<RoutineSource<'a>>,
    pub diagnostics: Vec<Diagnostic>,
    /// The rules that profiles call defective, each with its place if the profile is the root's own.
    pub claimed_defects: Vec<(Defect, Option<Excerpt>)>,
    pub literals: FxHashMap<DeclId, Option<Literal>>,
    /// The declaration that is being looked into, which needs whatever is reached meanwhile.
    pub needed_by: Option<DeclId>,
    needs: FxHashMap<DeclId, Vec<DeclId>>,
    /// By global rule.
    rule_decls: Vec<DeclId>,
    pending: VecDeque<Named>,
    /// The entities that are being defined, each a subtype of the next.
    open: Vec<EntityId>,
    /// The declared items and members of each enumeration and select, and what it is based on.
    choices: FxHashMap<TypeId, (Underlying, Option<TypeId>)>,
    inverses: Vec<entity::PendingInverse<'a>>,
    errors: usize,
}

impl<'a> Resolver<'a> {
    /// Reaches what the root declares and uses.
    pub fn new(scopes: &'a Scopes<'a>, root: &str) -> Self {
        let mut resolver = Resolver {
            scopes,
            root: scopes.schemas[root],
            schema: Schema::default(),
            reached: FxHashMap::default(),
            entity_decls: Vec::new(),
            type_decls: Vec::new(),
            function_decls: Vec::new(),
            routine_sources: Vec::new(),
            diagnostics: Vec::new(),
            claimed_defects: Vec::new(),
            literals: FxHashMap::default(),
            needed_by: None,
            needs: FxHashMap::default(),
            rule_decls: Vec::new(),
            pending: VecDeque::new(),
            open: Vec::new(),
            choices: FxHashMap::default(),
            inverses: Vec::new(),
            errors: 0,
        };
        resolver.start_from_root();
        resolver.take_in_expressions();
        resolver
    }

    /// Defines all that has been reached, and takes in the global rules and extensions that brings.
    /// Returns the number of entities and types.
    pub fn define_all_reached(&mut self) -> usize {
        self.needed_by = None;
        self.define_pending();
        self.take_in_global_rules();
        self.define_pending();
        self.close_choices();
        self.size()
    }

    pub fn size(&self) -> usize {
        self.entity_decls.len() + self.type_decls.len()
    }

    /// Does what has to wait until nothing more can be reached.
    pub fn finish(&mut self) {
        self.apply_constraints();
        self.report_duplicates();
        self.name_everything();
        self.decide_standings();
        self.check_added_rules();
        self.apply_profiles();
    }

    /// What is wrong with the root's `REFERENCE`s; or with its `USE`s, and those of the schemas
    /// that it uses whole.
    pub fn interface_faults(&self, of_uses: bool) -> Vec<Diagnostic> {
        let schemas =
            self.scopes.interfaced_from(self.root, |one| of_uses && one.is_use && one.items.is_none());
        schemas
            .into_iter()
            .flat_map(|scope| self.scopes.interface_faults(scope, |one| one.is_use == of_uses))
            .collect()
    }

    fn start_from_root(&mut self) {
        let scopes = self.scopes;
        let mut bindings: Vec<_> = scopes.all[self.root]
            .names
            .iter()
            .filter(|entry| entry.1.visibility > Visibility::ReferencedWhole)
            .collect();
        bindings.sort_by_key(|entry| entry.0);
        for (_, binding) in bindings {
            let wanted = Scopes::meanings(binding).filter(|&decl| {
                binding.visibility == Visibility::Declared || scopes.decls[decl].is_named_type()
            });
            for decl in wanted {
                self.reach(decl);
            }
        }
    }

    pub fn file(&self, scope: ScopeId) -> &'a File {
        self.scopes.all[scope].file
    }

    pub fn error(&mut self, scope: ScopeId, span: ast::Span, message: impl Into<String>) {
        self.report(|scopes| scopes.error_at(scope, span, message));
    }

    fn warn(&mut self, code: Code, scope: ScopeId, span: ast::Span, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::coded(code, message).at(self.file(scope).excerpt(span)));
    }

    /// Builds the error only if it will be shown, since suggestions are costly.
    pub fn report(&mut self, error: impl FnOnce(&Scopes) -> Diagnostic) {
        self.errors += 1;
        match self.errors {
            ..=MOST_ERRORS => self.diagnostics.push(error(self.scopes)),
            _ => self.diagnostics.push(Diagnostic::error(format!(
                "there are more than {MOST_ERRORS} errors; the rest are not shown"
            ))),
        }
    }

    /// Gives a declaration its id. Its content follows later.
    pub fn reach(&mut self, id: DeclId) -> Reached {
        if let Some(user) = self.needed_by {
            self.needs.entry(user).or_default().push(id);
        }
        if let Some(&known) = self.reached.get(&id) {
            return known;
        }
        let decl = self.scopes.decls[id];
        let file = self.file(decl.scope);
        let name = &decl.ast.name;
        let remarks = file.remarks(decl.ast.span, file.heading(name.span), &name.text);
        let naming = |remarks| Naming { name: name.text.clone(), remarks, ..Naming::default() };
        let reached = match &decl.ast.kind {
            DeclarationKind::Entity(_) => {
                self.entity_decls.push(id);
                self.schema.entities.push(Entity { naming: naming(remarks), ..Entity::default() });
                Reached::Named(Named::Entity(EntityId(self.entity_decls.len() as u32 - 1)))
            }
            DeclarationKind::Type(_) => {
                self.type_decls.push(id);
                let underlying = Underlying::Type(Type::Generic);
                self.schema.types.push(DefinedType {
                    naming: naming(remarks),
                    underlying,
                    rules: Vec::new(),
                    is_extensible: false,
                    standing: Standing::Independent,
                });
                Reached::Named(Named::Type(TypeId(self.type_decls.len() as u32 - 1)))
            }
            DeclarationKind::Algorithm(_) => {
                self.function_decls.push(id);
                let text = file.code(decl.ast.span);
                self.schema.functions.push(Function {
                    name: name.text.clone(),
                    spelled: file.spelling(name),
                    text,
                    remarks,
                    ..Function::default()
                });
                Reached::Function(FunctionId(self.function_decls.len() as u32 - 1))
            }
            DeclarationKind::Constant(ty, expression) => {
                let source = RoutineSource {
                    scope: decl.scope,
                    expression,
                    this: None,
                    result: Some(ty),
                    owner: Some(id),
                };
                Reached::Constant(self.routine(file.spelling(name), RoutineKind::Constant, remarks, source))
            }
            DeclarationKind::Rule(_) | DeclarationKind::SubtypeConstraint(..) => Reached::Other,
        };
        if let Reached::Named(named) = reached {
            self.pending.push_back(named);
        }
        self.reached.insert(id, reached);
        reached
    }

    /// What a declaration has become, if something has reached it.
    pub fn named(&self, decl: DeclId) -> Option<Named> {
        if let Some(Reached::Named(named)) = self.reached.get(&decl) { Some(*named) } else { None }
    }

    pub fn decl_of(&self, named: Named) -> DeclId {
        match named {
            Named::Entity(entity) => self.entity_decls[entity.index()],
            Named::Type(ty) => self.type_decls[ty.index()],
        }
    }

    /// The entity or type that `name` means.
    pub fn resolve_named(&mut self, scope: ScopeId, name: &ast::Name, kind: &str) -> Option<Named> {
        let found = if self.errors > MOST_ERRORS {
            self.scopes.binding(scope, &name.text)?.decl
        } else {
            self.scopes.lookup(scope, name, kind).map_err(|error| self.report(|_| error)).ok()?
        };
        if let Some(Reached::Named(named)) =
            self.scopes.decls[found].is_named_type().then(|| self.reach(found))
        {
            return Some(named);
        }
        self.error(scope, name.span, format!("`{}` is not an entity or a type", name.text));
        None
    }

    pub fn resolve_entity(&mut self, scope: ScopeId, name: &ast::Name) -> Option<EntityId> {
        match self.resolve_named(scope, name, "entity")? {
            Named::Entity(entity) => return Some(entity),
            Named::Type(_) => {
                self.error(scope, name.span, format!("`{}` is a type, not an entity", name.text))
            }
        }
        None
    }

    pub fn define_pending(&mut self) {
        let needed_by = self.needed_by;
        while let Some(named) = self.pending.pop_front() {
            match named {
                Named::Entity(entity) => self.define_entity(entity),
                Named::Type(ty) => self.define_type(ty),
            }
        }
        self.resolve_inverses();
        self.needed_by = needed_by;
    }

    fn routine(
        &mut self,
        spelled: String,
        kind: RoutineKind,
        remarks: String,
        source: RoutineSource<'a>,
    ) -> RoutineId {
        let text = self.file(source.scope).code(source.expression.span);
        self.schema.routines.push(Routine {
            name: spelled.to_ascii_lowercase(),
            spelled,
            kind,
            text,
            remarks,
            body: Body::default(),
            warning: None,
        });
        self.routine_sources.push(source);
        RoutineId(self.routine_sources.len() as u32 - 1)
    }

    /// A rule with no label is known by its position.
    fn rules(&mut self, owner: DeclId, this: Option<Named>, rules: &'a [ast::DomainRule]) -> Vec<Rule> {
        let decl = self.scopes.decls[owner];
        let mut labels = FxHashSet::default();
        let rule = |(index, rule): (usize, &'a ast::DomainRule)| {
            let label =
                rule.label.as_ref().map_or_else(|| (index + 1).to_string(), |label| label.text.clone());
            if !labels.insert(label.clone()) {
                self.warn(
                    Code::DuplicateName,
                    decl.scope,
                    rule.span,
                    format!("the label `{label}` is used twice"),
                );
            }
            let file = self.file(decl.scope);
            let spelled_label = rule.label.as_ref().map_or_else(|| label.clone(), |name| file.spelling(name));
            let spelled = format!("{}.{spelled_label}", file.spelling(&decl.ast.name));
            let remarks = file.remarks(rule.span, rule.span, &spelled.to_ascii_lowercase());
            let source = RoutineSource {
                scope: decl.inner,
                expression: &rule.condition,
                this,
                result: None,
                owner: Some(owner),
            };
            let line = express_parser::print_expression(source.expression, &file.content, ONE_LINE);
            Rule { label, line, routine: self.routine(spelled, RoutineKind::Rule, remarks, source) }
        };
        rules.iter().enumerate().map(rule).collect()
    }

    /// A global rule of another schema applies if all of its entities are here (11.4.3).
    fn take_in_global_rules(&mut self) {
        for (id, decl) in self.scopes.decls.iter().enumerate() {
            let DeclarationKind::Rule(rule) = &decl.ast.kind else { continue };
            let is_here = |name: &ast::Name| self.reached_entity(decl.scope, name).is_some();
            if self.reached.contains_key(&id) || decl.scope != self.root && !rule.entities.iter().all(is_here)
            {
                continue;
            }
            self.reach(id);
            self.rule_decls.push(id);
            let head = ast::Span { end: rule.rules[0].span.start, ..decl.ast.span };
            let entities =
                rule.entities.iter().filter_map(|name| self.resolve_entity(decl.scope, name)).collect();
            let preamble = self.file(decl.scope).code(head);
            let rules = self.rules(id, None, &rule.rules);
            self.schema.global_rules.push(GlobalRule {
                name: decl.ast.name.text.clone(),
                remarks: self.file(decl.scope).remarks(
                    decl.ast.span,
                    decl.ast.name.span,
                    &decl.ast.name.text,
                ),
                entities,
                preamble,
                rules,
            });
        }
    }

    fn reached_entity(&self, scope: ScopeId, name: &ast::Name) -> Option<EntityId> {
        self.named(self.scopes.binding(scope, &name.text)?.decl)?.entity()
    }

    fn report_duplicates(&mut self) {
        for &(again, first) in &self.scopes.duplicates {
            if self.reached.contains_key(&first) {
                let (again, first) = (self.scopes.decls[again], self.scopes.decls[first]);
                let line = self.file(first.scope).excerpt(first.ast.name.span).line;
                self.error(
                    again.scope,
                    again.ast.name.span,
                    format!("`{}` is already declared, at line {line}", again.ast.name.text),
                );
            }
        }
    }
}
