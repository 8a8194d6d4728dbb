//! Turns the IR into Rust: a function for each rule, derivation, constant and EXPRESS function.

mod choice;
mod code;
mod comparison;
mod declarations;
mod expression;
mod idioms;
mod logic;
mod rust_type;
mod scope;
mod shortcuts;
mod signature;
mod statement;
mod variables;

use express_sema::ir::{Body, Expr, Routine, RoutineKind, Variable};
use proc_macro2::{Ident, TokenStream};
use rustc_hash::FxHashMap;

use crate::context::Emitter;
use crate::docs::Docs;
use crate::infer::values::Values;
use crate::infer::{BodyId, Holder, Inference};
use code::Form;
pub(crate) use declarations::tidy;
use rust_type::RustType;
use scope::Binding;
pub(crate) use signature::Signature;
use variables::Variables;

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

/// Makes the tokens of one body.
struct Printer<'e, 'c> {
    emitter: &'e mut Emitter<'c>,
    inference: &'c Inference<'c>,
    id: BodyId,
    body: &'c Body,
    parameters: usize,
    /// What the function returns. A rule gives the truth of its value.
    result: RustType,
    is_rule: bool,
    /// The name of `SELF`, once it has one.
    this: Option<Ident>,
    usage: Variables,
    /// The name of each variable that has been declared, and what it names.
    variables: Vec<Option<(Ident, Form)>>,
    bindings: Vec<Binding>,
    path_counts: FxHashMap<String, usize>,
    /// Whether any type is spelled with the lifetime of the model.
    names_lifetime: bool,
    /// The statements of the current block, so far.
    lines: TokenStream,
}

impl<'e, 'c> Printer<'e, 'c> {
    fn new(emitter: &'e mut Emitter<'c>, id: BodyId, parameters: usize, result: RustType) -> Self {
        let inference = emitter.context.inference();
        let body = inference.body(id);
        let mut printer = Printer {
            emitter,
            inference,
            id,
            body,
            parameters,
            result,
            is_rule: false,
            this: None,
            usage: Variables::new(body),
            variables: vec![None; body.variables.len()],
            bindings: Vec::new(),
            path_counts: FxHashMap::default(),
            names_lifetime: false,
            lines: TokenStream::new(),
        };
        printer.path_counts = printer.count_paths(body);
        printer
    }

    fn values(&self, expr: &Expr) -> Values {
        self.inference.values(self.id, expr)
    }

    fn type_of_variable(&self, variable: Variable) -> RustType {
        self.inference.variable(self.id, variable).into()
    }

    /// The type to ask an operation for its result in.
    fn type_of(&self, expr: &Expr) -> RustType {
        Holder { values: self.values(expr), is_exact: self.inference.is_exact(expr) }.into()
    }

    /// A type as a signature or a closure has it.
    fn with_lifetime(&mut self, ty: RustType) -> TokenStream {
        self.names_lifetime |= ty.borrows();
        ty.with_lifetime()
    }
}

#[cfg(test)]
mod tests {
    use crate::{Config, Loader};

    /// The function `f`, which has this body, on one line.
    fn code_of(body: &str) -> String {
        let text = format!(
            "SCHEMA s; ENTITY e; n : INTEGER; r : REAL; l : LIST OF e; DERIVE d : INTEGER := f(SELF); END_ENTITY;
             FUNCTION f (x : e) : GENERIC; {body} END_FUNCTION; END_SCHEMA;"
        );
        let schema = Loader::new().text("s.exp", text).load(None).unwrap().schema;
        let code = Config::new().generate(&schema).unwrap();
        let lines =
            code.lines().skip_while(|line| !line.contains("pub fn f(") && !line.contains("pub fn f<"));
        lines.take_while(|&line| line != "    }").map(str::trim).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_stored_attribute_is_read_once_and_a_derived_one_each_time() {
        assert_eq!(
            code_of("RETURN (x.n * x.n);"),
            "pub fn f(cx: Context, x: Instance) -> Option<i64> { \
             let n: Option<i64> = cx.attribute(x, ids::e::N); cx.multiply(n, n)"
        );
        assert_eq!(code_of("RETURN (x.d + x.d);").matches("ids::e::D").count(), 2);
    }

    #[test]
    fn an_attribute_is_read_again_if_an_entity_value_can_change() {
        let body = "LOCAL y : e := x; n : INTEGER := x.n + 1; END_LOCAL; y.n := 1; RETURN (x.n + n);";
        assert_eq!(code_of(body).matches("cx.attribute(x, ids::e::N)").count(), 2);
    }

    #[test]
    fn a_variable_has_the_type_of_all_its_values() {
        let counted = |step| {
            code_of(&format!(
                "LOCAL k : INTEGER := 0; END_LOCAL; REPEAT i := 1 TO 9; k := k + {step}; END_REPEAT; RETURN (k);"
            ))
        };
        assert!(counted("i").contains("let mut k: i64 = 0; for i in cx.range(1, 9) {"));
        assert!(counted("x.n").contains("let mut k: Option<i64> = Some(0);"));
        assert!(counted("x.r").contains("let mut k: Val = Val::new(cx, 0);"));
    }

    #[test]
    fn a_value_keeps_its_defined_type_only_where_that_is_asked_for() {
        let body = |result| format!("LOCAL k : REAL := x.r; END_LOCAL; RETURN ({result});");
        assert!(code_of(&body("k > 0")).contains("let k: Option<f64> ="));
        assert!(code_of(&body("SIZEOF(TYPEOF(k))")).contains("let k: Val ="));
    }

    #[test]
    fn a_variable_that_lives_from_turn_to_turn_stays_outside_its_loop() {
        let looped = |body| {
            code_of(&format!("LOCAL k : e; END_LOCAL; REPEAT i := 1 TO 9; {body} END_REPEAT; RETURN (1);"))
        };
        assert!(
            looped("k := x; IF k.n = i THEN ESCAPE; END_IF;")
                .contains("for i in cx.range(1, 9) { let k: Instance =")
        );
        assert!(
            looped("IF k.n = i THEN ESCAPE; END_IF; k := x;")
                .contains("let mut k: Option<Instance> = None; for")
        );
    }
}
