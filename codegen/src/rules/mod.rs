//! Turns the IR into Rust: a function for each rule, derivation, constant and EXPRESS function.

mod choice;
mod code;
mod comparison;
mod declarations;
mod expression;
mod idioms;
mod logic;
mod scope;
mod shortcuts;
mod sorts;
mod statement;

use express_sema::ir::{Body, Routine, RoutineKind, Statement};
use express_sema::model::{FunctionId, RoutineId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use rustc_hash::FxHashMap;

use crate::context::Emitter;
use crate::docs::Docs;
use code::Form;
use scope::Binding;
use sorts::Sorts;

/// The routine's remarks, its name and its EXPRESS text.
pub(crate) fn routine_docs(routine: &Routine) -> Docs {
    let kind = match routine.kind {
        RoutineKind::Rule => "The rule",
        RoutineKind::Derivation => "The derivation of",
        RoutineKind::Bound => "The expression for",
        RoutineKind::Constant => "The constant",
    };
    Docs::remarks(&routine.remarks).line(format!("{kind} `{}`:", routine.spelled)).code(&routine.text)
}

impl Emitter<'_> {
    pub(crate) fn routine(&mut self, id: RoutineId) -> TokenStream {
        let routine = &self.schema[id];
        let docs = routine_docs(routine);
        let name = self.names.routine(id);
        let body = self.body(&routine.body, 0);
        quote! {
            #docs
            pub fn #name<'m>(cx: &Cx<'m>, this: &Val<'m>) -> Val<'m> {
                #body
            }
        }
    }

    pub(crate) fn function(&mut self, id: FunctionId) -> TokenStream {
        let function = &self.schema[id];
        let docs = Docs::remarks(&function.remarks);
        let docs = if function.text.is_empty() { docs } else { docs.code(&function.text) };
        let name = self.names.function(id);
        let body = self.body(&function.body, function.parameters);
        quote! {
            #docs
            pub fn #name<'m>(cx: &Cx<'m>, arguments: &[Val<'m>]) -> Val<'m> {
                #body
            }
        }
    }

    fn body(&mut self, body: &Body, parameters: usize) -> TokenStream {
        let mut body = body.clone();
        declarations::tidy(self.schema, &mut body);
        let mut printer = Printer {
            emitter: self,
            body: &body,
            parameters,
            sorts: Sorts::new(&body, parameters),
            variables: vec![None; body.variables.len()],
            bindings: Vec::new(),
            path_counts: FxHashMap::default(),
            lines: TokenStream::new(),
        };
        printer.path_counts = printer.count_paths(&body);
        printer.take_arguments();
        printer.statements(&body.statements, true);
        printer.lines
    }
}

/// Makes the tokens of one body.
struct Printer<'e, 'c> {
    emitter: &'e mut Emitter<'c>,
    body: &'e Body,
    parameters: usize,
    sorts: Sorts,
    /// The name of each variable that has been declared, and what it names.
    variables: Vec<Option<(Ident, Form)>>,
    bindings: Vec<Binding>,
    path_counts: FxHashMap<String, usize>,
    /// The statements of the current block, so far.
    lines: TokenStream,
}

impl Printer<'_, '_> {
    fn take_arguments(&mut self) {
        if self.parameters > 0 {
            let names = Vec::from_iter((0..self.parameters).map(|one| self.introduce(one, Form::Reference)));
            self.lines.extend(quote!(let [#(#names),*] = arguments else { return Val::UNSET };));
        }
        for variable in 0..self.parameters {
            let declares = |statement: &Statement| matches!(statement, Statement::Declare(again, _) if *again == variable);
            if self.sorts.is_changed(variable) && !self.body.statements.iter().any(declares) {
                let line = self.declaration(variable, self.variable(variable));
                self.lines.extend(line);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Config, Loader};

    /// The code of `f`, with this body.
    fn code_of(body: &str) -> String {
        let text = format!(
            "SCHEMA s; ENTITY e; n : INTEGER; l : LIST OF e; DERIVE d : GENERIC := f(SELF); END_ENTITY;
             FUNCTION f (x : e) : GENERIC; {body} END_FUNCTION; END_SCHEMA;"
        );
        let schema = Loader::new().text("s.exp", text).load(None).unwrap().schema;
        let code = Config::new().generate(&schema).unwrap();
        let lines = code.lines().skip_while(|line| !line.contains("pub fn f<'m>")).skip(2);
        lines.take_while(|&line| line != "    }").map(str::trim).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_stored_attribute_is_read_once_and_a_derived_one_each_time() {
        assert_eq!(code_of("RETURN (x.n * x.n);"), "let n = cx.attribute(x, ids::e::N); cx.multiply(&n, &n)");
        assert_eq!(code_of("RETURN (x.d :=: x.d);").matches("ids::e::D").count(), 2);
    }

    #[test]
    fn an_attribute_is_read_again_if_an_entity_value_can_change() {
        let body = "LOCAL y : e := x; n : INTEGER := x.n + 1; END_LOCAL; y.n := 1; RETURN (x.n + n);";
        assert_eq!(code_of(body).matches("cx.attribute(x, ids::e::N)").count(), 2);
    }

    #[test]
    fn a_variable_is_plain_only_if_all_its_values_are() {
        let counted = |step| {
            code_of(&format!(
                "LOCAL k : INTEGER := 0; END_LOCAL; REPEAT i := 1 TO 9; k := k + {step}; END_REPEAT; RETURN (k);"
            ))
        };
        assert!(counted("i").starts_with("let mut k: i64 = 0; for i in cx.range(1, 9) {"));
        assert!(counted("x.n").starts_with("let mut k = Val::integer(0);"));
    }

    #[test]
    fn a_variable_that_lives_from_turn_to_turn_stays_outside_its_loop() {
        let looped = |body| {
            code_of(&format!("LOCAL k : e; END_LOCAL; REPEAT i := 1 TO 9; {body} END_REPEAT; RETURN (?);"))
        };
        assert!(
            looped("k := x; IF k.n = i THEN ESCAPE; END_IF;")
                .starts_with("for i in cx.range(1, 9) { let k =")
        );
        assert!(looped("IF k.n = i THEN ESCAPE; END_IF; k := x;").starts_with("let mut k = Val::UNSET; for"));
    }
}
