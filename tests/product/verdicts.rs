//! Verdicts that turn on a fine point of ISO 10303-11.

use std::fs;

use express_runtime::Report;
use express_sema::Loader;

use crate::support::*;

fn report_of_case(name: &str) -> Report {
    let loaded = Loader::new().file(format!("tests/cases/rules/{name}.exp")).load(Some("s")).unwrap();
    let schema = express_interpreter::interpret(loaded.schema).unwrap();
    let (store, reading) = read(&schema, fs::read(format!("tests/cases/rules/{name}.stp")).unwrap());
    store.validate().with_findings_of_reading(reading)
}

#[test]
fn valid_cases_pass_every_rule() {
    for (name, rules) in [
        ("bounds-of-derived", 4),
        ("div-mod-negative-divisor", 2),
        ("group-equals-constructor", 1),
        ("like-words", 1),
        ("list-of-lists-append", 1),
        ("repeat-by-zero", 1),
        ("rolesof-inherited", 1),
        ("select-member-brings-rule", 0),
        ("typeof-of-parameter", 2),
    ] {
        let report = report_of_case(name);
        assert_eq!((brief(report.findings()), report.rules().passed), (vec![], rules), "{name}");
    }
}

#[test]
fn invalid_cases_say_why() {
    for (name, said) in [
        ("and-pruned", "without the other side of its AND"),
        ("derived-redeclaration-unchecked", "b.v: positive.wr1 is violated"),
        ("implicit-entity-alone", "only where another instance uses it"),
        ("redeclared-wider-type", "expected INTEGER, found 1.5"),
        ("select-members-not-pruned", "lacks `USE FROM lib (tool);`"),
        ("total-over-pruned", "TOTAL_OVER"),
        ("usedin-indeterminate", "e.wr1 is violated"),
    ] {
        assert_has(&report_of_case(name).errors().next().expect(name).to_string(), &[said]);
    }
}

#[test]
fn a_derived_value_meets_the_bounds_and_rules_of_its_type() {
    let schema = schema(
        "TYPE positive = INTEGER; WHERE w : SELF > 0; END_TYPE;
         ENTITY e; n : INTEGER; l : LIST OF INTEGER;
         DERIVE p : positive := n; few : LIST [1:2] OF positive := l; END_ENTITY;",
    );
    assert_eq!(
        errors(&schema, "#1=E(1,(1));#2=E(0,(1));#3=E(1,(1,0));#4=E(1,(1,2,3));"),
        ["#2 positive.w", "#3 positive.w", "#4 e.few"]
    );
}

#[test]
fn a_referenced_entity_exists_only_where_it_is_used() {
    let text = "SCHEMA s; REFERENCE FROM lib (unit); ENTITY amount; of_unit : unit; END_ENTITY; END_SCHEMA;
                SCHEMA lib; ENTITY unit; END_ENTITY; END_SCHEMA;";
    let loaded = Loader::new().text("s.exp", text).load(Some("s")).unwrap();
    let schema = express_interpreter::interpret(loaded.schema).unwrap();
    assert_eq!(errors(&schema, "#1=UNIT();#2=AMOUNT(#1);"), NONE);
    assert_eq!(errors(&schema, "#1=UNIT();#2=AMOUNT(#1);#3=UNIT();"), ["#3 subtype"]);
}

#[test]
fn a_member_that_is_not_interfaced_keeps_its_rust_name() {
    let loaded = Loader::new().file("tests/cases/rules/select-members-not-pruned.exp").load(Some("s"));
    assert_has(
        &express_codegen::Config::new().generate(&loaded.unwrap().schema).unwrap(),
        &["pub struct Tool"],
    );
}
