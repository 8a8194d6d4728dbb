//! What each name means in each schema and algorithm (ISO 10303-11, clauses 10 and 11).

use express_parser::ast::{self, DeclarationKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Diagnostic;
use crate::diagnostic::suggestion;
use crate::load::{File, Units};

pub(crate) type ScopeId = usize;
pub(crate) type DeclId = usize;

#[derive(Clone, Copy)]
pub(crate) struct Decl<'a> {
    pub ast: &'a ast::Declaration,
    /// Where it is declared.
    pub scope: ScopeId,
    /// The scope inside it, which is its own only if it declares something.
    pub inner: ScopeId,
    /// The algorithm or rule that it is declared in.
    pub parent: Option<DeclId>,
}

impl<'a> Decl<'a> {
    pub fn is_named_type(self) -> bool {
        matches!(self.ast.kind, DeclarationKind::Entity(_) | DeclarationKind::Type(_))
    }

    /// Rules and subtype constraints cannot be named from elsewhere.
    fn can_be_named(self) -> bool {
        !matches!(self.ast.kind, DeclarationKind::Rule(_) | DeclarationKind::SubtypeConstraint(..))
    }

    pub fn body(self) -> Option<&'a ast::Body> {
        match &self.ast.kind {
            DeclarationKind::Algorithm(ast::Algorithm { body, .. })
            | DeclarationKind::Rule(ast::GlobalRule { body, .. }) => Some(body),
            _ => None,
        }
    }
}

/// How a name comes to be in a scope; a later one is stronger.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Visibility {
    ReferencedWhole,
    ReferencedByName,
    Used,
    Declared,
}

#[derive(Clone, Copy)]
pub(crate) struct Binding<'a> {
    pub decl: DeclId,
    pub visibility: Visibility,
    /// The name, and the scope of the file that spells it.
    pub name: (&'a ast::Name, ScopeId),
    /// Another declaration that was interfaced under the same name.
    rival: Option<DeclId>,
}

pub(crate) struct Scope<'a> {
    pub schema: &'a ast::Schema,
    pub file: &'a File,
    parent: Option<ScopeId>,
    pub names: FxHashMap<&'a str, Binding<'a>>,
}

pub(crate) struct Scopes<'a> {
    units: &'a Units,
    pub all: Vec<Scope<'a>>,
    pub decls: Vec<Decl<'a>>,
    pub schemas: FxHashMap<&'a str, ScopeId>,
    /// Those of the schemas that only add rules to the root.
    pub adding_rules: Vec<ScopeId>,
    /// Names that are declared twice, with the first declaration.
    pub duplicates: Vec<(DeclId, DeclId)>,
}

impl<'a> Scopes<'a> {
    pub fn new(units: &'a Units, root: &str) -> Self {
        let mut scopes = Scopes {
            units,
            all: Vec::new(),
            decls: Vec::new(),
            schemas: FxHashMap::default(),
            adding_rules: Vec::new(),
            duplicates: Vec::new(),
        };
        for unit in units.values().flatten() {
            let scope = scopes.add(unit.ast(), &unit.file, None, &unit.ast().declarations);
            scopes.schemas.insert(&unit.ast().name.text, scope);
            if unit.adds_rules {
                scopes.adding_rules.push(scope);
            }
        }
        // Schemas may interface each other in a cycle, so names spread until nothing changes.
        let tops = [scopes.schemas[root]].into_iter().chain(scopes.adding_rules.iter().copied());
        let order: Vec<_> = tops.flat_map(|top| scopes.interfaced_from(top, |_| true)).collect();
        while order.iter().fold(false, |changed, &scope| scopes.import(scope) | changed) {}
        scopes
    }

    fn add(
        &mut self,
        schema: &'a ast::Schema,
        file: &'a File,
        parent: Option<DeclId>,
        declarations: &'a [ast::Declaration],
    ) -> ScopeId {
        let scope = self.all.len();
        self.all.push(Scope {
            schema,
            file,
            parent: parent.map(|parent| self.decls[parent].scope),
            names: FxHashMap::default(),
        });
        for ast in declarations {
            let id = self.decls.len();
            let decl = Decl { ast, scope, inner: scope, parent };
            self.decls.push(decl);
            if decl.can_be_named() {
                let binding = Binding {
                    decl: id,
                    visibility: Visibility::Declared,
                    name: (&ast.name, scope),
                    rival: None,
                };
                let first = self.all[scope].names.entry(&ast.name.text).or_insert(binding).decl;
                if first != id {
                    self.duplicates.push((id, first));
                }
            }
            if let Some(body) = decl.body().filter(|body| !body.declarations.is_empty()) {
                self.decls[id].inner = self.add(schema, file, Some(id), &body.declarations);
            }
        }
        scope
    }

    /// `start` and the schemas that it leads to by the interfaces that `follow` accepts, each after
    /// those that it interfaces.
    pub fn interfaced_from(&self, start: ScopeId, follow: impl Fn(&ast::Interface) -> bool) -> Vec<ScopeId> {
        let mut order = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(start, false)];
        while let Some((scope, expanded)) = pending.pop() {
            if expanded {
                order.push(scope);
            } else if seen.insert(scope) {
                pending.push((scope, true));
                let interfaces =
                    self.all[scope].schema.interfaces.iter().filter(|interface| follow(interface));
                pending.extend(interfaces.filter_map(|interface| Some((self.foreign(interface)?, false))));
            }
        }
        order
    }

    pub fn foreign(&self, interface: &ast::Interface) -> Option<ScopeId> {
        self.schemas.get(interface.schema.text.as_str()).copied()
    }

    fn import(&mut self, scope: ScopeId) -> bool {
        let mut changed = false;
        for interface in &self.all[scope].schema.interfaces {
            let Some(foreign) = self.foreign(interface).map(|foreign| &self.all[foreign].names) else {
                continue;
            };
            let visibility = |decl: DeclId, otherwise| {
                if interface.is_use && self.decls[decl].is_named_type() {
                    Visibility::Used
                } else {
                    otherwise
                }
            };
            let offered: Vec<_> = match &interface.items {
                None => {
                    let exported = foreign.values().filter(|found| found.visibility >= Visibility::Used);
                    let wanted =
                        exported.filter(|found| !interface.is_use || self.decls[found.decl].is_named_type());
                    wanted
                        .map(|found| Binding {
                            visibility: visibility(found.decl, Visibility::ReferencedWhole),
                            ..*found
                        })
                        .collect()
                }
                Some(items) => items
                    .iter()
                    .filter_map(|item| {
                        let found = foreign.get(item.name.text.as_str())?;
                        let name = item.alias.as_ref().map_or(found.name, |alias| (alias, scope));
                        Some(Binding {
                            visibility: visibility(found.decl, Visibility::ReferencedByName),
                            name,
                            ..*found
                        })
                    })
                    .collect(),
            };
            for binding in offered {
                changed |= self.bind(scope, binding);
            }
        }
        changed
    }

    fn bind(&mut self, scope: ScopeId, new: Binding<'a>) -> bool {
        let names = &mut self.all[scope].names;
        let Some(old) = names.get_mut(new.name.0.text.as_str()) else {
            return names.insert(&new.name.0.text, new).is_none();
        };
        let before = (old.visibility, old.rival.is_some());
        if old.visibility == Visibility::Declared
            || old.decl != new.decl
                && new.visibility == Visibility::ReferencedWhole
                && old.visibility > new.visibility
        {
            return false;
        } else if old.visibility == Visibility::ReferencedWhole && new.visibility > old.visibility {
            *old = new;
        } else {
            old.visibility = old.visibility.max(new.visibility);
            old.rival = old.rival.or(if old.decl == new.decl { new.rival } else { Some(new.decl) });
        }
        before != (old.visibility, old.rival.is_some())
    }

    fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = &Scope<'a>> {
        std::iter::successors(Some(&self.all[scope]), |scope| scope.parent.map(|parent| &self.all[parent]))
    }

    pub fn binding(&self, scope: ScopeId, name: &str) -> Option<Binding<'a>> {
        self.outwards(scope).find_map(|scope| scope.names.get(name)).copied()
    }

    pub fn visible(&self, scope: ScopeId) -> impl Iterator<Item = (&'a str, DeclId)> {
        self.outwards(scope).flat_map(|scope| &scope.names).map(|(name, binding)| (*name, binding.decl))
    }

    pub fn schema_name(&self, decl: DeclId) -> &'a str {
        &self.all[self.decls[decl].scope].schema.name.text
    }

    pub fn error_at(&self, scope: ScopeId, span: ast::Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.all[scope].file.excerpt(span))
    }

    /// What `name` means in `scope`; `kind` is what it ought to be, for the error.
    pub fn lookup(&self, scope: ScopeId, name: &ast::Name, kind: &str) -> Result<DeclId, Diagnostic> {
        match self.binding(scope, &name.text) {
            Some(Binding { decl, rival: None, .. }) => Ok(decl),
            Some(Binding { decl, rival: Some(rival), .. }) => {
                let (first, second) = (self.schema_name(decl), self.schema_name(rival));
                let error = self.error_at(
                    scope,
                    name.span,
                    format!("`{}` could be that of {first} or of {second}", name.text),
                );
                Err(error.with_help(["interface one of them under another name, with AS".to_owned()]))
            }
            None => Err(self.cause_of_absence(scope, &name.text, &mut FxHashSet::default()).unwrap_or_else(
                || {
                    let elsewhere = self.declared_anywhere(&name.text).next().map(|decl| {
                        let keyword = if self.decls[decl].is_named_type() { "USE" } else { "REFERENCE" };
                        format!("add `{keyword} FROM {} ({});`", self.schema_name(decl), name.text)
                    });
                    let simple = ["binary", "boolean", "integer", "logical", "number", "real", "string"];
                    let help = elsewhere.or_else(|| {
                        suggestion(&name.text, self.visible(scope).map(|entry| entry.0).chain(simple))
                    });
                    self.error_at(scope, name.span, format!("cannot find the {kind} `{}`", name.text))
                        .with_help(help)
                },
            )),
        }
    }

    /// The declarations of that name in all schemas that were loaded.
    pub fn declared_anywhere(&self, name: &str) -> impl Iterator<Item = DeclId> {
        let found = self
            .all
            .iter()
            .filter(|scope| scope.parent.is_none())
            .filter_map(move |scope| scope.names.get(name));
        found.filter(|binding| binding.visibility == Visibility::Declared).map(|binding| binding.decl)
    }

    /// The fault of the interface that should have brought `name`, if there is one.
    fn cause_of_absence(
        &self,
        scope: ScopeId,
        name: &str,
        seen: &mut FxHashSet<ScopeId>,
    ) -> Option<Diagnostic> {
        let interfaces = &self.all[scope].schema.interfaces;
        let listed = interfaces.iter().find_map(|interface| {
            let item = interface
                .items
                .iter()
                .flatten()
                .find(|item| item.alias.as_ref().unwrap_or(&item.name).text == name)?;
            Some((interface, item))
        });
        if let Some((interface, item)) = listed {
            return self.item_fault(scope, interface, item, seen);
        }
        interfaces.iter().filter(|interface| interface.items.is_none()).find_map(|interface| {
            match self.foreign(interface) {
                Some(foreign) => {
                    seen.insert(foreign).then(|| self.cause_of_absence(foreign, name, seen)).flatten()
                }
                None => self.missing_schema(scope, interface),
            }
        })
    }

    fn missing_schema(&self, scope: ScopeId, interface: &ast::Interface) -> Option<Diagnostic> {
        let error = self.units.get(&interface.schema.text)?.as_ref().err()?.clone();
        Some(if error.place.is_some() {
            error
        } else {
            error.at(self.all[scope].file.excerpt(interface.schema.span))
        })
    }

    fn item_fault(
        &self,
        scope: ScopeId,
        interface: &ast::Interface,
        item: &ast::Import,
        seen: &mut FxHashSet<ScopeId>,
    ) -> Option<Diagnostic> {
        let Some(foreign) = self.foreign(interface) else { return self.missing_schema(scope, interface) };
        let name = item.name.text.as_str();
        self.binding(foreign, name).is_none().then(|| {
            seen.insert(foreign).then(|| self.cause_of_absence(foreign, name, seen)).flatten().unwrap_or_else(
                || {
                    let error = self.error_at(
                        scope,
                        item.name.span,
                        format!("the schema `{}` has no `{name}`", interface.schema.text),
                    );
                    error.with_help(suggestion(name, self.visible(foreign).map(|entry| entry.0)))
                },
            )
        })
    }

    /// What is wrong with those interfaces of a schema that `counts` accepts.
    pub fn interface_faults(
        &self,
        scope: ScopeId,
        counts: impl Fn(&ast::Interface) -> bool,
    ) -> Vec<Diagnostic> {
        let faults = |interface: &ast::Interface| -> Vec<_> {
            let items = interface
                .items
                .iter()
                .flatten()
                .filter_map(|item| self.item_fault(scope, interface, item, &mut FxHashSet::default()));
            self.missing_schema(scope, interface).into_iter().chain(items).collect()
        };
        self.all[scope]
            .schema
            .interfaces
            .iter()
            .filter(|interface| counts(interface))
            .flat_map(faults)
            .collect()
    }

    /// The declarations that `binding` may mean.
    pub fn meanings(binding: &Binding) -> impl Iterator<Item = DeclId> + use<> {
        [binding.decl].into_iter().chain(binding.rival)
    }
}
