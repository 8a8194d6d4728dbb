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
    store.instance(1).unwrap().get("result").unwrap().as_f64().unwrap() as i64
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

#[test]
fn a_set_that_is_passed_as_a_bag_is_added_to_as_a_bag() {
    for (statements, size) in [
        ("r := QUERY(x <* b | x > 0); r := r + 1;", 3),
        ("r := QUERY(x <* b | x > 0) + 1;", 3),
        ("r := (b - 2) + 1;", 2),
        ("r := b * b + 1;", 3),
        ("r := [1] + b;", 3),
        ("r := NVL(b, r) + 1;", 3),
        ("ALIAS same FOR b; r := same; END_ALIAS; r := r + 1;", 3),
    ] {
        let function = format!(
            "FUNCTION size (b : BAG OF INTEGER) : INTEGER; LOCAL r : BAG OF INTEGER; END_LOCAL;
             {statements} RETURN (SIZEOF(r)); END_FUNCTION;"
        );
        let body = "LOCAL s : SET OF INTEGER := [1, 2]; END_LOCAL; RETURN (size(s));";
        assert_eq!(result(&function, body), size, "{statements}");
    }
}

#[test]
fn a_bag_that_is_redeclared_as_a_set_becomes_a_bag_in_a_variable() {
    let schema = schema(
        r"ENTITY top; b : BAG OF INTEGER; all : LIST OF BAG OF INTEGER;
          WHERE outer : grown(SELF) = 3; inner : SIZEOF(QUERY(one <* all | SIZEOF(with_one(one)) = 3)) = 1; END_ENTITY;
          ENTITY below SUBTYPE OF (top); SELF\top.b : SET OF INTEGER; SELF\top.all : LIST OF SET OF INTEGER; END_ENTITY;
          FUNCTION grown (t : top) : INTEGER;
            LOCAL r : BAG OF INTEGER := t.b; END_LOCAL; r := r + 1; RETURN (SIZEOF(r));
          END_FUNCTION;
          FUNCTION with_one (b : BAG OF INTEGER) : BAG OF INTEGER; RETURN (b + 1); END_FUNCTION;",
    );
    assert_eq!(errors(&schema, "#1=TOP((1,2),((1,2)));#2=BELOW((1,2),((1,2)));"), NONE);
}

#[test]
fn what_is_added_to_a_list_of_sets_becomes_a_set() {
    let body = "LOCAL all : LIST OF SET OF INTEGER := []; END_LOCAL; all := all + [[i, j]]; RETURN (SIZEOF(all[1]));";
    assert_eq!(result("", body), 1);
}

#[test]
fn var_parameters_that_are_one_place_are_shared() {
    let procedures = "
        PROCEDURE bump (VAR a, b : INTEGER); a := a + 1; b := b + 10; END_PROCEDURE;
        PROCEDURE pass_on (VAR a, b : INTEGER); bump(b, a); END_PROCEDURE;
        PROCEDURE in_list (VAR all : LIST OF INTEGER; VAR b : INTEGER); all[1] := all[1] + 1; b := b + 10; END_PROCEDURE;
        PROCEDURE in_box (held : box; VAR b : INTEGER); held.n := held.n + 1; b := b + 10; END_PROCEDURE;";
    for (statements, expected) in [
        ("bump(l[i], l[j]); RETURN (l[1]);", 12),
        ("bump(l[i], l[j + 1]); RETURN (100 * l[1] + l[2]);", 211),
        ("bump(i, i); RETURN (i);", 12),
        ("bump(i, l[i]); RETURN (100 * l[1] + l[2]);", 1101),
        ("pass_on(l[i], l[j]); RETURN (l[1]);", 12),
        ("in_list(l, l[j]); RETURN (l[1]);", 12),
        ("y := x; bump(x.n, y.n); RETURN (x.n);", 12),
        ("y := x; bump(x.l[i], y.l[j]); RETURN (x.l[1]);", 12),
        ("in_box(x, x.n); RETURN (x.n);", 12),
        ("bump(stored.n, stored.n); RETURN (stored.n);", 12),
        ("boxes := [stored]; bump(boxes[i].n, boxes[j].n); RETURN (100 * boxes[1].n + stored.n);", 1201),
    ] {
        let locals =
            "LOCAL l : LIST OF INTEGER := [1, 1]; x, y : box := box(1, [1]); boxes : LIST OF box; END_LOCAL;";
        assert_eq!(result(procedures, &format!("{locals} {statements}")), expected, "{statements}");
    }
}

#[test]
fn a_set_that_was_a_var_parameter_of_a_wider_kind_is_a_set_again() {
    let procedure = "PROCEDURE add_one (VAR b : BAG OF INTEGER); b := b + 1; END_PROCEDURE;";
    let body = "LOCAL s : SET OF INTEGER := [1]; END_LOCAL; add_one(s); s := s + 1; RETURN (SIZEOF(s));";
    assert_eq!(result(procedure, body), 1);
}

#[test]
fn a_loop_sees_what_a_second_variable_changes() {
    let change = "PROCEDURE change (held : box); held.l[2] := 7; END_PROCEDURE;";
    for statement in ["y.l[2] := 7;", "change(y);"] {
        let body = format!(
            "LOCAL x, y : box; total : INTEGER := 0; END_LOCAL; x := box(0, [1, 2]); y := x;
             REPEAT k := 1 TO HIINDEX(x.l); {statement} total := total + x.l[k]; END_REPEAT; RETURN (total);"
        );
        assert_eq!(result(change, &body), 8, "{statement}");
    }
}

#[test]
fn a_search_sees_that_what_it_looks_for_has_changed() {
    let body = "LOCAL x, y : box; all : LIST OF INTEGER := [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]; END_LOCAL;
        x := box(1, []); y := x;
        REPEAT turn := 1 TO 3; y.n := 1;
          REPEAT k := 1 TO HIINDEX(all); IF all[k] = x.n THEN y.n := y.n + 1; END_IF; END_REPEAT;
        END_REPEAT; RETURN (x.n);";
    assert_eq!(result("", body), 11);
}

#[test]
fn a_value_that_does_not_fit_its_type_is_indeterminate() {
    let schema = schema(
        "TYPE side = ENUMERATION OF (left, right); END_TYPE; TYPE other = ENUMERATION OF (up); END_TYPE;
         ENTITY part; END_ENTITY;
         ENTITY e; n : INTEGER; r : REAL; t : STRING; b : BOOLEAN; s : side; p : part; l : LIST OF REAL;
         WHERE n : EXISTS(n); r : EXISTS(r); t : EXISTS(t); b : EXISTS(b); s : EXISTS(s); p : EXISTS(p); l : EXISTS(l[1]);
         END_ENTITY;",
    );
    let violated = |record: &str| {
        let report = read_data(&schema, &format!("#1=E({record});#2=PART();")).0.validate();
        report.errors().filter_map(|error| error.rule.as_deref()?.strip_prefix("e.")).collect::<String>()
    };
    assert_eq!(violated("1,2,'a',.T.,.LEFT.,#2,(1)"), "");
    assert_eq!(violated("1.5,'a',2,.U.,.UP.,3,('a')"), "nrtbspl");
    assert_eq!(violated("#2,#2,#2,#2,#2,#1,#2"), "nrtbsl", "a reference stays one, whatever it leads to");
}

#[test]
fn an_integer_is_a_real_where_one_is_declared_but_typeof_still_sees_it() {
    let schema = schema(
        "ENTITY e; n : INTEGER; DERIVE r : REAL := n;
         WHERE product : r * 4000000000 * 4000000000 * 4000000000 > 0; named : 'INTEGER' IN TYPEOF(r);
           shown : FORMAT(r, '') = FORMAT(2, ''); counted : factorial(25) > 1.E25;
         END_ENTITY;
         FUNCTION factorial (n : INTEGER) : REAL;
           LOCAL product : REAL := 1; END_LOCAL;
           REPEAT i := 1 TO n; product := product * i; END_REPEAT; RETURN (product);
         END_FUNCTION;",
    );
    assert_eq!(errors(&schema, "#1=E(2);#2=E(3);"), ["#2 e.shown"]);
}

#[test]
fn a_set_has_no_two_elements_that_have_become_equal() {
    for statements in ["all := [[1, 2], [2, 1]];", "all := [[1, 2]]; all := all + [[1, 1, 2]];"] {
        let body =
            format!("LOCAL all : SET OF SET OF INTEGER; END_LOCAL; {statements} RETURN (SIZEOF(all));");
        assert_eq!(result("", &body), 1, "{statements}");
    }
}

#[test]
fn a_list_of_integers_is_not_copied_for_a_parameter_of_reals() {
    let at = "FUNCTION at (all : LIST OF REAL; n : INTEGER) : REAL; RETURN (all[n]); END_FUNCTION;";
    let body = "LOCAL all : LIST OF INTEGER := [1 : 9000]; sum : REAL := 0; END_LOCAL;
        REPEAT n := 1 TO SIZEOF(all); sum := sum + at(all, n); END_REPEAT; RETURN (sum);";
    assert_eq!(result(at, body), 9000);
}
