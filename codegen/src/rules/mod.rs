//! Prints the IR as Rust: a function for each rule, derivation, constant and EXPRESS function.

mod choice;
mod code;
mod comparison;
mod declarations;
mod expression;
mod idioms;
mod layout;
mod logic;
mod scope;
mod shortcuts;
mod sorts;
mod statement;

use express_sema::ir::{Body, RoutineKind, Statement};
use express_sema::model::{FunctionId, RoutineId};
use rustc_hash::FxHashMap;

use crate::docs::Docs;
use crate::emit::Emitter;
use code::Form;
use layout::{Doc, block, list, render, text};
use scope::Binding;
use sorts::Sorts;

/// A routine or function.
pub(crate) struct Item {
    pub docs: Docs,
    pub name: String,
    pub code: String,
}

impl Emitter<'_> {
    pub(crate) fn routine(&mut self, id: RoutineId) -> Item {
        let routine = &self.schema[id];
        let kind = match routine.kind {
            RoutineKind::Rule => "The rule",
            RoutineKind::Derivation => "The derivation of",
            RoutineKind::Bound => "The expression for",
            RoutineKind::Constant => "The constant",
        };
        let docs =
            Docs::remarks(&routine.remarks).line(format!("{kind} `{}`:", routine.name)).code(&routine.text);
        item(docs, self.names.routine(id), "this: &Val<'m>", self.body(&routine.body, 0))
    }

    pub(crate) fn function(&mut self, id: FunctionId) -> Item {
        let function = &self.schema[id];
        let docs = Docs::remarks(&function.remarks);
        let docs = if function.text.is_empty() { docs } else { docs.code(&function.text) };
        item(
            docs,
            self.names.function(id),
            "arguments: &[Val<'m>]",
            self.body(&function.body, function.parameters),
        )
    }

    fn body(&mut self, body: &Body, parameters: usize) -> Vec<Doc> {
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
            lines: Vec::new(),
        };
        printer.path_counts = printer.count_paths(&body);
        printer.take_arguments();
        printer.statements(&body.statements, true);
        printer.lines
    }
}

fn item(docs: Docs, name: String, input: &str, lines: Vec<Doc>) -> Item {
    let head = list(format!("pub fn {name}<'m>("), [text("cx: &Cx<'m>"), text(input)], ") -> Val<'m> ");
    Item { docs, name, code: render(&head.append(block(lines))) }
}

/// Prints one body.
struct Printer<'e, 'c> {
    emitter: &'e mut Emitter<'c>,
    body: &'e Body,
    parameters: usize,
    sorts: Sorts,
    /// The name of each variable that has been declared, and what it names.
    variables: Vec<Option<(String, Form)>>,
    bindings: Vec<Binding>,
    path_counts: FxHashMap<String, usize>,
    /// Of the current block, so far.
    lines: Vec<Doc>,
}

impl Printer<'_, '_> {
    fn take_arguments(&mut self) {
        if self.parameters > 0 {
            let names = (0..self.parameters).map(|variable| text(self.introduce(variable, Form::Reference)));
            let line = list("let [", names, "] = arguments else { return Val::UNSET };");
            self.lines.push(line);
        }
        for variable in 0..self.parameters {
            let declares = |statement: &Statement| matches!(statement, Statement::Declare(again, _) if *again == variable);
            if self.sorts.is_changed(variable) && !self.body.statements.iter().any(declares) {
                let line = self.declaration(variable, self.variable(variable));
                self.lines.push(line);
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
