//! What each change to a schema breaks.

use express_sema::Loader;

use crate::support::*;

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
        (
            "ENTITY spare;",
            "ENTITY spare SUBTYPE OF (part);",
            "changed spare PJ; added spare.name PJR; added spare.size PR; added spare.tags PJR",
        ),
        ("OF kind;", "OF kind; mass : REAL;", "added part.mass PJR"),
        ("OF kind;", "OF kind; mass : OPTIONAL REAL;", "added part.mass PR"),
        ("OF kind;", "OF kind; DERIVE twice : INTEGER := 2 * size;", "added part.twice"),
        ("OF kind;", "OF kind; UNIQUE u : name;", "added part.u PJ"),
        ("on : lid;", "", "removed nut.on PJR"),
        ("on : lid;", "under : lid;", "changed nut.on JR"),
        ("(a, b)", "(b, a)", "changed kind"),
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

#[test]
fn each_case_is_judged_as_its_file_shows() {
    let folder = Folder::of_cases("diff");
    let cases = [
        ("string-case list-to-bag-in-unique derived-added-wakes-rule gains-supertype-with-global-rule", "PJ"),
        ("renaming-leaves-select select-member-added-typeof", "PJR"),
        ("name-collision inverse-single-to-opt", "R"),
        (
            "unique-widened oneof-relaxed rule-moved-down unused-function enum-reorder array-to-list insert-empty-supertype",
            "",
        ),
        ("rename-attr-in-rule", "JR"),
    ];
    for (name, expected) in
        cases.iter().flat_map(|(names, marks)| names.split(' ').map(move |name| (name, marks)))
    {
        let changes = folder.run(&format!("diff {name}.old.exp {name}.new.exp --format json")).json();
        let breaks =
            |key: &str| changes.as_array().unwrap().iter().any(|change| change["breaks"][key] == true);
        let marks = [("part21", 'P'), ("json", 'J'), ("rust", 'R')].into_iter().filter(|mark| breaks(mark.0));
        assert_eq!(marks.map(|mark| mark.1).collect::<String>(), *expected, "{name}: {changes}");
        folder.expect(&format!("validate {name}.stp --schema {name}.new.exp"), breaks("part21").into(), &[]);
    }
}

#[test]
fn brackets_the_names_of_variables_and_the_order_of_operands_are_no_changes() {
    let rule = |text| format!("ENTITY e; l : LIST OF INTEGER; n : INTEGER; WHERE w : {text}; END_ENTITY;");
    let old = "(SIZEOF(QUERY(x <* l | x > n)) = 0) AND (n > 1)";
    let new = "(1 < (n)) AND (0 = SIZEOF(QUERY(item <* SELF.l | n < item)))";
    assert_eq!(changes(&rule(old), &rule(new)), "");
    assert_eq!(
        changes(
            BASE,
            &BASE.replace(
                "(n : INTEGER) : LOGICAL; RETURN (n",
                "(count : INTEGER) : LOGICAL; RETURN ((count)"
            )
        ),
        ""
    );
}

#[test]
fn what_only_concerns_new_entities_or_moves_an_attribute_breaks_no_file() {
    let family =
        "ENTITY a ABSTRACT SUPERTYPE OF (ONEOF (b, c)); 1 END_ENTITY; ENTITY b SUBTYPE OF (a); 2 END_ENTITY;
                  ENTITY c SUBTYPE OF (a); 2 WHERE w : (n > 0) 3; END_ENTITY; 4";
    let with = |parts: [&str; 4]| {
        (1..)
            .zip(parts)
            .fold(family.to_owned(), |text, (at, part)| text.replace(&format!(" {at}"), &format!(" {part}")))
    };
    let old = with(["", "n : INTEGER;", "", ""]);
    assert_eq!(changes(&old, &with(["n : INTEGER;", "", "", ""])), "added a.n R; changed b.n; changed c.n");
    let newcomer = "ENTITY d SUBTYPE OF (c); END_ENTITY; RULE r FOR (d); WHERE w : SIZEOF(d) < 3; END_RULE;";
    assert_eq!(
        changes(&old, &with(["", "n : INTEGER;", "AND NOT ('S.D' IN TYPEOF(SELF))", newcomer])),
        "changed c.w; added d; added r"
    );
}

#[test]
fn the_text_groups_by_entity_tells_renames_and_doubts_and_ends_with_counts() {
    let old = "SCHEMA s; ENTITY bolt; d : REAL; WHERE w : d > 1; END_ENTITY; ENTITY nut; mass : REAL; END_ENTITY; END_SCHEMA;";
    let new = old
        .replace("bolt", "screw")
        .replace("mass", "weight")
        .replace("d > 1", "d * d > 2")
        .replace("END_SCHEMA", "ENTITY a; END_ENTITY; END_SCHEMA");
    let run = Folder::with(&[("old.exp", old), ("new.exp", &new)]).expect("diff old.exp new.exp", 1, &[]);
    let expected = "\
bolt
  renamed entity    bolt: is now called screw  [breaks Part 21, STEP-JSON, Rust]

nut
  renamed attribute nut.mass: is now called weight  [breaks STEP-JSON, Rust]

screw
  changed rule      screw.w  [may break Part 21, STEP-JSON]

a
  added   entity    a

4 changes, 3 breaking: 2 of files, 1 perhaps of files, 2 of Rust
";
    assert_eq!(run.out, expected);
}

#[test]
fn a_new_subtype_names_the_matches_that_it_stops() {
    let old = format!("SCHEMA s; {BASE} END_SCHEMA;");
    let diff = |from: &str, to: &str| {
        Folder::with(&[("old.exp", &old), ("new.exp", &old.replace(from, to))])
            .run("diff old.exp new.exp")
            .out
    };
    let stops =
        "a `match` on PartKind with no `_` arm stops compiling in the crate that includes the bindings";
    let added = diff("ENTITY spare;", "ENTITY cap SUBTYPE OF (lid); END_ENTITY; ENTITY spare;");
    assert_has(&added, &[&format!("cap: {stops}")]);
    assert_has(&diff("ENTITY spare;", "ENTITY spare SUBTYPE OF (part);"), &[stops]);
    // An entity that had no subtypes had no enum of them.
    let first = diff("ENTITY spare;", "ENTITY wheel SUBTYPE OF (spare); END_ENTITY; ENTITY spare;");
    assert!(first.contains("wheel") && !first.contains("`match`"), "{first}");
}

#[test]
fn an_attribute_that_takes_the_name_of_a_method_breaks_rust() {
    let new = BASE.replace("OF kind;", "OF kind; DERIVE tags_iter : INTEGER := 1;");
    assert_has(&changes(BASE, &new), &["changed part R"]);
}
