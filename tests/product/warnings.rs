//! The type checker: what draws a warning, what does not, and what can be made of warnings.

use std::fs;

use express_codegen::Config;
use express_sema::Loader;

use crate::support::*;

fn codes(declarations: &str) -> Vec<&'static str> {
    let loaded = Loader::new().text("s.exp", format!("SCHEMA s; {declarations} END_SCHEMA;")).load(None);
    loaded.unwrap().warnings.iter().map(|warning| warning.code.unwrap()).collect()
}

#[test]
fn each_mistake_draws_a_warning_at_its_line_and_still_generates() {
    let cases: Vec<_> =
        fs::read_dir("tests/cases/check").unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(cases.len(), 54);
    for case in cases {
        let text = fs::read_to_string(&case).unwrap();
        let line = text.strip_prefix("-- line ").unwrap().split(':').next().unwrap().parse().ok();
        let loaded = Loader::new().file(&case).load(None).unwrap();
        let mut lines = loaded.warnings.iter().map(|warning| warning.place.as_ref().map(|place| place.line));
        assert!(lines.any(|found| found == line), "{case:?}");
        assert!(Loader::new().file(&case).strict(true).load(None).is_err(), "{case:?}");
        assert_has(&Config::new().generate(&loaded.schema).unwrap(), &["pub enum Bindings"]);
    }
}

const WORKSHOP: &str = "
    TYPE label = STRING; END_TYPE; TYPE mm = REAL; END_TYPE; TYPE hue = ENUMERATION OF (red, blue); END_TYPE;
    TYPE amount = SELECT (label, mm); END_TYPE; TYPE thing = SELECT (tool, person); END_TYPE;
    ENTITY tool; name : label; END_ENTITY; ENTITY drill SUBTYPE OF (tool); size : mm; END_ENTITY;
    ENTITY saw SUBTYPE OF (tool); END_ENTITY; ENTITY person; age : INTEGER; END_ENTITY;
    FUNCTION head (all : LIST OF GENERIC : t) : GENERIC : t; RETURN (all[1]); END_FUNCTION;
    FUNCTION is_fine (d : drill) : BOOLEAN; RETURN (d.size < 1); END_FUNCTION;";

fn codes_of_rule(rule: &str) -> Vec<&'static str> {
    codes(&format!(
        "{WORKSHOP} ENTITY e; a : amount; x : thing; t : tool; l : LIST OF tool; h : hue; n : INTEGER;
         WHERE w : {rule}; END_ENTITY;"
    ))
}

#[test]
fn legal_idioms_are_quiet() {
    for rule in [
        "(a > 0) OR (a = 'none') OR (LENGTH(a) = 0)",
        "(x.age > 18) OR (x.name = '') OR (x IN l) OR is_fine(x)",
        "NOT ('S.DRILL' IN TYPEOF(t)) OR (t.size > 0)",
        "('S.DRILL' IN TYPEOF(x)) AND NOT ('S.PERSON' IN TYPEOF(x))",
        r"t\drill.size > n",
        "SIZEOF(QUERY(d <* QUERY(o <* l | 'S.DRILL' IN TYPEOF(o)) | d.size = 0)) = 0",
        "(head(l).name = '') AND (head([1, 2.5]) > 0) AND is_fine(t)",
        "(h = red) OR (h < hue.blue) OR (n / 2 = 1)",
    ] {
        assert_eq!(codes_of_rule(rule), NONE, "{rule}");
    }
}

#[test]
fn types_are_followed_through_selects_generics_and_queries() {
    for (rule, code) in [
        ("a = TRUE", "comparison"),
        ("x.weight > 0", "unknown-attribute"),
        ("head(l).age > 0", "unknown-attribute"),
        ("t.size > 0", "subtype-attribute"),
        ("'S.PERSON' IN TYPEOF(t)", "impossible-type"),
        ("SIZEOF(QUERY(o <* l | o.name)) = 0", "not-logical"),
        ("QUERY(o <* l | TRUE) = 0", "comparison"),
        ("is_fine(l)", "argument-type"),
        ("n = ?", "comparison"),
        ("ODD(n / 2)", "operand-type"),
        ("SIZEOF(USEDIN(t, 'S.TOOL')) = 0", "unknown-string"),
    ] {
        assert_eq!(codes_of_rule(rule), [code], "{rule}");
    }
}

#[test]
fn the_bundled_schemas_draw_no_warning() {
    let folders = ["schemas", "schemas/modules", "schemas/resources"];
    let files =
        folders.iter().flat_map(|folder| fs::read_dir(folder).unwrap()).map(|entry| entry.unwrap().path());
    for file in files.filter(|file| file.extension().is_some_and(|extension| extension == "exp")) {
        Loader::new().include_dir("schemas").file(file).strict(true).load(None).unwrap();
    }
}

const FORGETFUL: &str = "SCHEMA s;
ENTITY part; n : INTEGER; WHERE sound : n > 0;
  forgot : SIZEOF(QUERY(i <* [n] | i > 5)); END_ENTITY;
END_SCHEMA;";

#[test]
fn warnings_can_be_made_errors_or_allowed() {
    let folder = Folder::with(&[("s.exp", FORGETFUL)]);
    let plain = folder.run("check s.exp");
    assert_has(&plain.err, &["warning[not-logical]", "s.exp:3:12", "INTEGER", "= 0"]);
    let status = |line| folder.run(line).status;
    assert_eq!((plain.status, status("check s.exp --strict")), (0, 1));
    assert_eq!((status("generate s.exp --strict -o s.rs"), folder.read("s.rs")), (1, None));
    let allowed = folder.run("check s.exp --strict --allow bounds,not-logical");
    assert_eq!((allowed.status, allowed.err.as_str()), (0, ""));
    let misspelt = folder.run("check s.exp --allow not-logicl");
    assert_eq!(misspelt.status, 2);
    assert_has(&misspelt.err, &["mean `not-logical`"]);

    let strict = Config::new().out_dir(folder.path("")).strict(true);
    assert!(strict.compile(folder.path("s.exp")).is_err());
    strict.allow("not-logical").compile(folder.path("s.exp")).unwrap();
}

#[test]
fn validate_names_the_rules_that_it_ran_and_that_have_a_warning() {
    let folder = Folder::with(&[
        ("s.exp", FORGETFUL),
        ("one.stp", &part21("S", "#1=PART(9);")),
        ("none.stp", &part21("S", "")),
    ]);
    assert_has(&folder.run("validate one.stp --schema s.exp").out, &["part.forgot may be checking nothing"]);
    let warned = |line: &str| folder.run(&format!("validate --schema s.exp --format json {line}")).json();
    assert_eq!(warned("one.stp")["rule_warnings"][0]["rule"], "part.forgot");
    for line in ["none.stp", "one.stp --no-rules", "one.stp --skip-rule part.forgot"] {
        assert_eq!(warned(line)["rule_warnings"], serde_json::json!([]), "{line}");
    }
}

#[test]
fn without_rules_a_missing_function_is_a_warning() {
    let text = "SCHEMA s; ENTITY e; n : INTEGER; WHERE w : is_sound(n); END_ENTITY; END_SCHEMA;";
    let folder = Folder::with(&[("s.exp", text)]);
    assert_eq!(folder.run("generate s.exp").status, 1);
    let without = folder.run("generate s.exp --no-rules");
    assert_eq!(without.status, 0);
    assert_has(&without.out, &["pub struct E "]);
    assert_has(&without.err, &["warning[missing-function]"]);
    Config::new().out_dir(folder.path("")).rules(false).compile(folder.path("s.exp")).unwrap();
}
