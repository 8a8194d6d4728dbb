//! The lines of the block that is being printed, and the names that are in use in it.

use express_sema::ir::{Body, Expr, Node, Operation, Variable};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use rustc_hash::FxHashMap;

use super::Printer;
use super::code::{Code, Form};
use super::rust_type::{BOOL, LOGICAL, RustType};
use crate::names;

/// A name that is in scope.
pub(super) struct Binding {
    name: String,
    holds: Holds,
}

#[derive(PartialEq)]
enum Holds {
    This,
    Variable,
    /// A part of one statement, after which the name is free.
    Step,
    /// What [`Printer::path`] spells so, in this type.
    Path(String, RustType),
}

/// It names the type, unless the value is a condition, whose type goes without saying.
pub(super) fn let_statement(pattern: TokenStream, value: Code) -> TokenStream {
    let is_condition = matches!(value.ty, BOOL | LOGICAL) && value.form != Form::Generic;
    let ty = value.ty.tokens();
    let value = value.owned();
    if is_condition { quote!(let #pattern = #value;) } else { quote!(let #pattern: #ty = #value;) }
}

impl Printer<'_, '_> {
    /// The lines that `work` adds, which go in braces of their own.
    pub(super) fn in_inner_block<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (TokenStream, T) {
        let bound = self.bindings.len();
        let held = self.in_lines_of_its_own(work);
        self.bindings.truncate(bound);
        held
    }

    /// The lines that `work` adds, which the caller puts in their place.
    pub(super) fn in_lines_of_its_own<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (TokenStream, T) {
        let outer = std::mem::take(&mut self.lines);
        let result = work(self);
        (std::mem::replace(&mut self.lines, outer), result)
    }

    pub(super) fn as_one_statement(&mut self, work: impl FnOnce(&mut Self)) {
        let bound = self.bindings.len();
        work(self);
        let added = self.bindings.split_off(bound);
        self.bindings.extend(added.into_iter().filter(|binding| binding.holds != Holds::Step));
    }

    fn reserve(&mut self, wanted: &[String], holds: Holds) -> Ident {
        let name = names::local(wanted, |name| {
            self.bindings.iter().any(|binding| binding.name == name)
                || holds != Holds::Variable && self.body.variables.iter().any(|local| local.name == name)
        });
        self.bindings.push(Binding { name: name.clone(), holds });
        names::ident(&name)
    }

    pub(super) fn reserve_step(&mut self, wanted: &[String]) -> Ident {
        self.reserve(wanted, Holds::Step)
    }

    pub(super) fn name_this(&mut self, wanted: &[String]) -> Ident {
        let name = self.reserve(wanted, Holds::This);
        self.this.insert(name).clone()
    }

    /// Frees the name that was reserved last.
    pub(super) fn release_step(&mut self) {
        self.bindings.pop();
    }

    /// Brings a variable into scope, and returns its name. A parameter may be declared again.
    pub(super) fn introduce(&mut self, variable: Variable, form: Form) -> Ident {
        let name = match self.variables[variable].take().filter(|_| variable < self.parameters) {
            Some((name, _)) => name,
            None => self.reserve(&[self.body.variables[variable].name.clone()], Holds::Variable),
        };
        let own = format!("v{variable}.");
        for binding in &mut self.bindings {
            if matches!(&binding.holds, Holds::Path(path, _) if path.contains(&own)) {
                binding.holds = Holds::Variable;
            }
        }
        self.variables[variable] = Some((name.clone(), form));
        name
    }

    pub(super) fn variable(&self, variable: Variable) -> Code {
        let (name, form) = self.variables[variable].as_ref().expect("a variable is declared before its use");
        Code::new(name, self.type_of_variable(variable), *form)
    }

    /// Gives `code` a `let` of its own.
    pub(super) fn bind(&mut self, wanted: &[String], code: Code) -> Code {
        let name = self.reserve_step(wanted);
        let ty = code.ty;
        self.lines.extend(let_statement(quote!(#name), code));
        Code::new(name, ty, Form::Short)
    }

    /// The value, by a name unless it is short.
    pub(super) fn named_or_short(&mut self, expr: &Expr) -> Code {
        self.named_or_short_as(expr, None)
    }

    /// Likewise, in the type `wanted` if an operation gives it. What is read twice is read once.
    pub(super) fn named_or_short_as(&mut self, expr: &Expr, wanted: Option<RustType>) -> Code {
        let Some(path) = self.repeated_path(expr) else {
            let code = self.value(expr);
            let ty = wanted.filter(|_| code.form == Form::Generic).unwrap_or(code.ty);
            return if code.is_short() {
                code
            } else {
                self.bind(&self.names_for(expr), Code { ty, ..code })
            };
        };
        let ty = wanted.unwrap_or_else(|| self.type_of(expr));
        let holds = Holds::Path(path, ty);
        let name = match self.bindings.iter().find(|binding| binding.holds == holds) {
            Some(binding) => names::ident(&binding.name),
            None => {
                let value = self.value(expr).converted(ty);
                let name = self.reserve(&self.names_for(expr), holds);
                self.lines.extend(let_statement(quote!(#name), value));
                name
            }
        };
        Code::new(name, ty, Form::Variable)
    }

    pub(super) fn repeated_path(&self, expr: &Expr) -> Option<String> {
        self.path(expr).filter(|path| self.path_counts.get(path) > Some(&1))
    }

    pub(super) fn names_for(&self, expr: &Expr) -> Vec<String> {
        names::of_value(self.emitter.schema, &self.body.variables, expr)
    }

    /// A spelling of attributes and indexes that give the same value each time, and cannot fail.
    fn path(&self, expr: &Expr) -> Option<String> {
        let start = |of: &Expr| match of {
            Expr::This => Some("this.".to_owned()),
            Expr::Integer(index) => Some(format!("{index}.")),
            Expr::Variable(variable) => (!self.usage.is_changed(*variable)).then(|| format!("v{variable}.")),
            _ => self.path(of),
        };
        let is_stored = |name: &String| !self.emitter.derived_names.contains(name.as_str());
        match expr {
            Expr::Attribute(of, id) if is_stored(&self.emitter.schema[*id].name) => {
                Some(format!("{}{id:?}", start(of)?))
            }
            Expr::AttributeNamed(of, name) if is_stored(name) => Some(format!("{}'{name}'", start(of)?)),
            Expr::Group(of, entity) => Some(format!("{}{entity:?}", start(of)?)),
            Expr::Operation(Operation::Index, operands) => {
                Some(format!("{}[{}]", start(&operands[0])?, start(&operands[1])?))
            }
            _ => None,
        }
    }

    /// How often each path is read. None is counted in code that can change an entity value.
    pub(super) fn count_paths(&self, body: &Body) -> FxHashMap<String, usize> {
        let changes_entities = Node::Block(&body.statements).changes_entities(self.emitter.schema);
        let mut counts = FxHashMap::default();
        Node::Block(&body.statements).for_each(&mut |node| {
            if let (Node::Expr(expr), false) = (node, changes_entities)
                && let Some(path) = self.path(expr)
            {
                *counts.entry(path).or_default() += 1;
            }
        });
        counts
    }
}
