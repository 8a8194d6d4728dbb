//! What the tests of the passes share.

use crate::Schema;

pub const NODE: &str = "
    ENTITY node; n : INTEGER; parts : SET OF node; END_ENTITY;
    ENTITY sheet; items : SET OF node; view : frame; END_ENTITY;
    ENTITY frame; n : INTEGER; INVERSE sheets : SET OF sheet FOR view; END_ENTITY;";

pub const AS_SET: &str = "
    FUNCTION as_set (all : BAG OF GENERIC : t) : SET OF GENERIC : t;
      LOCAL distinct : SET OF GENERIC : t := []; END_LOCAL;
      REPEAT i := 1 TO SIZEOF(all); distinct := distinct + all[i]; END_REPEAT;
      RETURN (distinct);
    END_FUNCTION;";

pub const ABOVE: &str = "
    FUNCTION above (at : node; seen : SET OF node) : SET OF node;
      LOCAL found : SET OF node := []; path : SET OF node := seen + at; users : BAG OF node := USEDIN(at, 'S.NODE.PARTS'); END_LOCAL;
      REPEAT i := 1 TO SIZEOF(users);
        IF NOT (users[i] IN path) THEN found := found + users[i] + above(users[i], path); END_IF;
      END_REPEAT;
      RETURN (found);
    END_FUNCTION;";

pub const SHEETS: &str = "
    FUNCTION sheets (at : node) : SET OF sheet;
      LOCAL found : SET OF sheet := []; others : SET OF node := above(at, []); END_LOCAL;
      found := found + USEDIN(at, 'S.SHEET.ITEMS');
      REPEAT i := 1 TO SIZEOF(others); found := found + USEDIN(others[i], 'S.SHEET.ITEMS'); END_REPEAT;
      RETURN (found);
    END_FUNCTION;";

/// The schema `s` with these declarations.
pub fn lowered(declarations: &str) -> Schema {
    crate::testing::loaded(declarations).schema
}

/// How often `wanted` occurs in the names and the debug form of the planned code.
pub fn occurrences(declarations: &str, wanted: &str) -> usize {
    let schema = super::plan(lowered(declarations));
    let routines = schema.routines.iter().map(|routine| (&routine.name, &routine.body.statements));
    let functions = schema.functions.iter().map(|function| (&function.name, &function.body.statements));
    format!("{:?}", Vec::from_iter(routines.chain(functions))).matches(wanted).count()
}
