//! What each change to a schema breaks.

use express_sema::Loader;

const BASE: &str = "
    TYPE kind = ENUMERATION OF (a, b); END_TYPE; TYPE any = SELECT (nut, lid); END_TYPE; TYPE mm = REAL; END_TYPE;
    ENTITY part SUPERTYPE OF (ONEOF (nut, lid)); name : STRING(9); size : OPTIONAL INTEGER; tags : SET [1:3] OF kind;
    WHERE w : big(size) OR (name = 'Small'); END_ENTITY;
    ENTITY nut SUBTYPE OF (part); on : lid; END_ENTITY; ENTITY lid SUBTYPE OF (part); END_ENTITY; ENTITY spare; END_ENTITY;
    FUNCTION big (n : INTEGER) : LOGICAL; RETURN (n > 5); END_FUNCTION;";

/// Each change, with P, J and R for Part 21, STEP-JSON and Rust.
fn changes(old: &str, new: &str) -> String {
    let load = |text| {
        Loader::new().text("s.exp", format!("SCHEMA s; {text} END_SCHEMA;")).load(None).unwrap().schema
    };
    let brief = |change: express_sema::Change| {
        let marks = [(change.breaks.part21, 'P'), (change.breaks.json, 'J'), (change.breaks.rust, 'R')];
        format!(
            "{} {} {}",
            change.action,
            change.name,
            marks.iter().filter(|mark| mark.0).map(|mark| mark.1).collect::<String>()
        )
        .trim()
        .to_owned()
    };
    express_sema::diff(&load(old), &load(new)).into_iter().map(brief).collect::<Vec<_>>().join("; ")
}

#[test]
fn layout_remarks_case_and_order_are_no_changes() {
    let shouted = BASE
        .to_uppercase()
        .replace("'SMALL'", "'Small'")
        .replace(" > ", "\n>(* more *)")
        .replace("(NUT, LID)", "(LID,NUT)");
    assert_eq!(changes(BASE, &shouted), "");
}

#[test]
fn each_change_is_marked_for_what_it_breaks() {
    for (old, new, expected) in [
        ("ENTITY spare; END_ENTITY;", "", "removed spare PJR"),
        ("ENTITY spare;", "ENTITY extra; x : REAL; END_ENTITY; ENTITY spare;", "added extra"),
        ("ENTITY spare;", "ENTITY spare ABSTRACT;", "changed spare PJR"),
        ("ENTITY spare;", "ENTITY spare SUBTYPE OF (part);", "changed spare PJR"),
        ("OF kind;", "OF kind; mass : REAL;", "added part.mass PJR"),
        ("OF kind;", "OF kind; mass : OPTIONAL REAL;", "added part.mass PR"),
        ("OF kind;", "OF kind; DERIVE twice : INTEGER := 2 * size;", "added part.twice"),
        ("OF kind;", "OF kind; UNIQUE u : name;", "added part.u PJ"),
        ("on : lid;", "", "removed nut.on PJR"),
        ("on : lid;", "under : lid;", "changed nut.on JR"),
        ("(a, b)", "(b, a)", "changed kind PJ"),
        (
            "name : STRING(9); size : OPTIONAL INTEGER;",
            "size : OPTIONAL INTEGER; name : STRING(9);",
            "changed part PR",
        ),
        ("OPTIONAL INTEGER", "INTEGER", "changed part.size PJR"),
        ("on : lid", "on : OPTIONAL lid", "changed nut.on R"),
        ("on : lid", "on : part", "changed nut.on R"),
        ("on : lid", "on : any", "changed nut.on R"),
        ("on : lid", "on : nut", "changed nut.on PJR"),
        ("OPTIONAL INTEGER", "OPTIONAL mm", "changed part.size R"),
        ("STRING(9)", "STRING", "changed part.name"),
        ("STRING(9)", "STRING(8)", "changed part.name PJ"),
        ("SET [1:3]", "LIST [0:?]", "changed part.tags"),
        ("SET [1:3]", "SET [2:3]", "changed part.tags PJ"),
        ("(a, b)", "(a, b, c)", "added kind.c R"),
        ("(a, b)", "(a)", "removed kind.b PJR"),
        ("SELECT (nut, lid)", "SELECT (nut)", "removed any.lid PJR"),
        ("SELECT (nut, lid)", "SELECT (part)", "removed any.lid R; removed any.nut R; added any.part R"),
        ("mm = REAL", "mm = STRING", "changed mm PJR"),
        ("'Small'", "'small'", "changed part.w PJ"),
        ("WHERE w : big(size) OR (name = 'Small');", "", "removed part.w"),
        ("n > 5", "n > 6", "changed big PJ"),
        (" SUPERTYPE OF (ONEOF (nut, lid))", "", "changed part"),
        ("ONEOF (nut, lid)", "nut AND lid", "changed part PJ"),
        (
            "END_FUNCTION;",
            "END_FUNCTION; RULE r FOR (nut); WHERE w : SIZEOF(nut) > 0; END_RULE;",
            "added r PJ",
        ),
    ] {
        assert_eq!(changes(BASE, &BASE.replace(old, new)), expected, "{new}");
    }
}

#[test]
fn subtle_changes_that_break_files() {
    let inverse = "ENTITY a; INVERSE i : @ FOR x; END_ENTITY; ENTITY b; x : a; END_ENTITY; ENTITY c SUBTYPE OF (b); END_ENTITY;";
    let unique = "ENTITY a; x : REAL; END_ENTITY; ENTITY b; x : REAL; END_ENTITY; ENTITY c SUBTYPE OF (a, b); UNIQUE u : @; END_ENTITY;";
    for (text, old, new, expected) in [
        ("ENTITY a; x : STRING; WHERE w : x = @; END_ENTITY;", "'Read.Me'", "'read.me'", "changed a.w PJ"),
        (unique, "SELF\\a.x", "SELF\\b.x", "changed c.u PJ"),
        (inverse, "SET [0:1] OF b", "BAG [0:1] OF b", "changed a.i PJ"),
        (inverse, "SET [0:1] OF c", "SET [0:1] OF b", "changed a.i PJR"),
        (inverse, "SET [0:1] OF b", "SET [0:2] OF b", "changed a.i"),
        (
            "ENTITY a SUBTYPE OF (p); END_ENTITY; ENTITY p @; END_ENTITY;",
            "",
            "SUPERTYPE OF (a AND b); END_ENTITY; ENTITY b SUBTYPE OF (p)",
            "added b; changed p PJ",
        ),
        (
            "TYPE l = REAL; END_TYPE; TYPE e = SELECT (l); END_TYPE; @",
            "TYPE pl = l; END_TYPE;",
            "",
            "removed pl PJR",
        ),
    ] {
        assert_eq!(changes(&text.replace('@', old), &text.replace('@', new)), expected, "{new}");
    }
}
