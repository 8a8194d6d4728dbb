//! Corners of the language in which a rule once had the wrong verdict.

use crate::support::*;

/// What `f(i, j)` gives, where `f` has these local variables and statements, for `i` and `j` of 1.
fn result(declarations: &str, body: &str) -> i64 {
    let schema = schema(&format!(
        "ENTITY box; n : INTEGER; l : LIST OF INTEGER; END_ENTITY;
         ENTITY e; i, j : INTEGER; stored : box; DERIVE result : INTEGER := f(i, j, stored); END_ENTITY;
         FUNCTION f (i, j : INTEGER; stored : box) : INTEGER; {body} END_FUNCTION; {declarations}"
    ));
    let store = read_data(&schema, "#1=E(1,1,#2);#2=BOX(1,(1,1));").0;
    store.instance(1).unwrap().get("result").unwrap().as_i64().unwrap()
}

#[test]
fn a_derived_attribute_stays_behind_its_guard() {
    let schema = schema(
        "ENTITY e; n : REAL; DERIVE ratio : REAL := 1 / n;
         WHERE whole : (ABS(n) < 1.E-9) OR (ratio > 0);
           tested : SIZEOF(QUERY(x <* [SELF] | (ABS(x.n) > 1.E-9) AND (x.ratio < 0))) = 0;
         END_ENTITY;",
    );
    assert_eq!(errors(&schema, "#1=E(0.);#2=E(2.);#3=E(-2.);"), ["#3 e.whole", "#3 e.tested"]);
}
