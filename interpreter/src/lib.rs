//! Makes a runtime schema from a resolved one, so that data can be checked against any EXPRESS file
//! with no compiler. Its reports equal those of generated bindings.
//!
//! ```
//! use express_runtime::{ReadOptions, Source};
//!
//! let express = "SCHEMA shop; ENTITY bolt; size : REAL; WHERE positive : size > 0; END_ENTITY; END_SCHEMA;";
//! let loaded = express_sema::Loader::new().text("shop.exp", express).load(None)?;
//! let schema = express_interpreter::interpret(loaded.schema)?;
//!
//! let data = "ISO-10303-21; DATA; #1=BOLT(-6.); ENDSEC; END-ISO-10303-21;";
//! let (store, _) = Source::from_bytes(data, &ReadOptions::new())?.read(schema)?;
//! let report = store.validate();
//! assert_eq!(report.errors().next().unwrap().rule.as_deref(), Some("bolt.positive"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod compiled;
mod explain;
mod expression;
#[cfg(feature = "packing")]
mod packing;
mod statement;

use std::sync::Arc;

use express_runtime::internal::{self as rt, Cx, Explanation, Routines, Val};
use express_sema::ir::{Body, Calling, Expr, Statement, Variable};
use express_sema::model::AttributeId;
use express_sema::{AttributeNumbers, Schema};

#[doc(hidden)]
pub use compiled::Compiled;
use compiled::{AsWritten, Lazy};

/// The runtime's form of `schema`, with all of its rules.
///
/// # Errors
///
/// The versions of `express-sema` and `express-runtime` do not belong together.
pub fn interpret(schema: Schema) -> express_runtime::Result<Arc<express_runtime::Schema>> {
    Compiled::new(schema).into_schema()
}

struct Program {
    routines: Vec<Lazy<Body>>,
    functions: Vec<(Calling, Lazy<Body>)>,
    attributes: AttributeNumbers,
    as_written: Lazy<AsWritten>,
}

impl Program {
    fn with_tables(self, tables: &str) -> express_runtime::Result<Arc<express_runtime::Schema>> {
        express_runtime::Schema::from_tables(tables, Some(Box::new(self))).map(Arc::new)
    }
}

impl Routines for Program {
    fn has(&self, routine: rt::RoutineId) -> bool {
        (routine.0 as usize) < self.routines.len()
    }

    fn run<'m>(&'m self, routine: rt::RoutineId, cx: &Cx<'m>, this: &Val<'m>) -> Val<'m> {
        self.execute(&self.routines[routine.0 as usize], cx, this, &[])
    }

    fn call<'m>(&'m self, function: usize, cx: &Cx<'m>, arguments: &[Val<'m>]) -> Val<'m> {
        self.execute(&self.functions[function].1, cx, &Val::UNSET, arguments)
    }

    fn explain<'m>(&'m self, rule: rt::RoutineId, cx: &Cx<'m>, of: [&Val<'m>; 2]) -> Option<Explanation> {
        explain::explain(self, &self.as_written.routines[rule.0 as usize].1, cx, of)
    }
}

impl Program {
    #[inline]
    fn execute<'m>(&'m self, body: &'m Body, cx: &Cx<'m>, this: &Val<'m>, arguments: &[Val<'m>]) -> Val<'m> {
        match &body.statements[..] {
            [Statement::Return(value)] if !body.is_deep => {
                Scope { program: self, cx, this, variables: arguments, element: None }.value(value)
            }
            _ => self.execute_statements(body, cx, this, arguments),
        }
    }

    #[inline(never)]
    fn execute_statements<'m>(
        &'m self,
        body: &'m Body,
        cx: &Cx<'m>,
        this: &Val<'m>,
        arguments: &[Val<'m>],
    ) -> Val<'m> {
        let run = |variables: &mut [Val<'m>]| {
            variables[..arguments.len()].clone_from_slice(arguments);
            let mut frame = Frame::new(self, cx, this, variables);
            frame.block(&body.statements);
            frame.result
        };
        // Most functions have few variables, and need no allocation.
        match body.variables.len() {
            // The runtime keeps enough stack in hand for any other call.
            count if body.is_deep => express_sema::with_deep_stack(|| run(&mut vec![Val::UNSET; count])),
            0..=4 => run(&mut [Val::UNSET; 4]),
            5..=8 => run(&mut [Val::UNSET; 8]),
            count => run(&mut vec![Val::UNSET; count]),
        }
    }

    #[inline]
    fn attribute(&self, id: AttributeId) -> rt::AttributeId {
        rt::AttributeId(self.attributes.of(id))
    }
}

/// One run of a routine or function.
struct Frame<'f, 'm> {
    program: &'m Program,
    cx: &'f Cx<'m>,
    this: &'f Val<'m>,
    variables: &'f mut [Val<'m>],
    result: Val<'m>,
    /// The expression that gave it.
    returned: Option<&'m Expr>,
}

/// What an expression sees.
#[derive(Clone, Copy)]
struct Scope<'f, 'm> {
    program: &'m Program,
    cx: &'f Cx<'m>,
    this: &'f Val<'m>,
    variables: &'f [Val<'m>],
    /// The variable of the innermost `QUERY`, its value, and the scope around that.
    element: Option<(Variable, &'f Val<'m>, &'f Scope<'f, 'm>)>,
}
