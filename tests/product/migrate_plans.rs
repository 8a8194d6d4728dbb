//! What plans of version 2 can do, and the flags around them.

use crate::migrate::{carried, migration};
use crate::support::*;

const OLD: &str = "ENTITY bolt; code : STRING; maker : OPTIONAL STRING; mass : OPTIONAL REAL; END_ENTITY;
    ENTITY box; bolts : LIST OF bolt; END_ENTITY; ENTITY kit; boxes : LIST OF box; END_ENTITY;";
const NEW: &str = "TYPE kg = REAL; END_TYPE; TYPE lb = REAL; END_TYPE; TYPE weight = SELECT (kg, lb); END_TYPE;
    ENTITY party; name : STRING; END_ENTITY; ENTITY company SUBTYPE OF (party); city : OPTIONAL STRING; END_ENTITY;
    ENTITY bolt; code : STRING; maker : OPTIONAL company; END_ENTITY; ENTITY screw SUBTYPE OF (bolt); END_ENTITY;
    ENTITY weighing; item : bolt; result : weight; END_ENTITY; ENTITY kit; bolts : LIST OF bolt; END_ENTITY;";
const DATA: &str = "#1=BOLT('b','Acme',2.);#2=BOLT('s1',$,$);#3=BOLT('junk',$,$);#4=BOX((#1));#5=BOX((#2,#1));#6=KIT((#4,#5));";
const PLAN: &str = r#"version = 2
drop = ["box"]
functions = '''
FUNCTION flat (boxes : LIST OF box) : LIST OF bolt;
  LOCAL all : LIST OF bolt := []; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(boxes); all := all + boxes[i].bolts; END_REPEAT;
  RETURN (all);
END_FUNCTION;
'''
[description]
"View [*]" = "View [new]"
[[case]]
of = "bolt"
if = "code = 'junk'"
drop = true
[[case]]
of = "bolt"
if = "code LIKE 's#'"
becomes = "screw"
[[case]]
of = "bolt"
if = "EXISTS(maker)"
set.maker = "company(maker, ?)"
[[case]]
of = "bolt"
if = "EXISTS(mass)"
make = "weighing(SELF, kg(mass))"
[[case]]
of = "kit"
set.bolts = "flat(boxes)"
"#;

#[test]
fn a_plan_makes_instances_where_conditions_hold_and_flattens_a_list() {
    assert_eq!(
        carried(OLD, NEW, PLAN, DATA),
        "#1=BOLT('b',#7);#2=SCREW('s1',$);#6=KIT((#1,#2,#1));#7=COMPANY('Acme',$);#8=WEIGHING(#1,KG(2.));"
    );
}

#[test]
fn a_new_instance_does_not_take_the_name_that_a_dangling_reference_has() {
    let plan = "version = 2\n[[case]]\nof = 'a'\nmake = 'b()'";
    let schema = "ENTITY a; next : b; END_ENTITY; ENTITY b; END_ENTITY;";
    assert_eq!(carried(schema, schema, plan, "#1=A(#2);"), "#1=A(#2);#3=B();");
}

#[test]
fn what_a_case_cannot_do_is_an_error_at_the_instance() {
    for (right, wrong, said) in [
        (
            "kg(mass)",
            "mass",
            "#1: the plan's `make` makes a weighing whose result is 2., where weight is expected",
        ),
        ("weighing(SELF, kg(mass))", "mass", "where a new instance is expected"),
        ("code = 'junk'", "code", "is neither TRUE nor FALSE"),
        ("code = 'junk'", "code = 'b'", "#6: the plan's value for kit.bolts refers to #1"),
        ("if = \"EXISTS(mass)\"", "if = \"FALSE\"", "#1: the new schema has no place for bolt.mass"),
        ("set.bolts", "set.city", "the plan sets city, which a kit does not store"),
    ] {
        assert_has(&carried(OLD, NEW, &PLAN.replace(right, wrong), DATA), &[said]);
    }
}

#[test]
fn a_fault_in_a_case_or_a_function_is_shown_at_its_place() {
    for (right, wrong, said) in [
        ("boxes[i].bolts", "boxes[i].bolst", ["bolst", "plan.toml:6:"]),
        ("company(maker, ?)", "company(maker)", ["company", "plan.toml:23:"]),
        ("\"screw\"", "\"scres\"", ["has no `scres`", "plan.toml:19:"]),
        ("of = \"kit\"", "of = \"kits\"", ["`kits`", "plan.toml:29:"]),
        ("becomes", "become", ["a case has `of`", "plan.toml:19:"]),
        ("version = 2", "version = 1", ["needs `version = 2`", "plan.toml:"]),
    ] {
        assert_has(&migration(OLD, NEW, &PLAN.replace(right, wrong)).unwrap_err(), &said);
    }
}

fn folder() -> Folder {
    let [old, new] = [OLD, NEW].map(|text| format!("SCHEMA s; {text} END_SCHEMA;"));
    let header = "ISO-10303-21;HEADER;FILE_DESCRIPTION(('View [old], Other [a]'),'2;1');\
        FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('S'));ENDSEC;";
    let data = format!("{header}DATA;{DATA}ENDSEC;END-ISO-10303-21;");
    Folder::with(&[("old.exp", &old), ("new.exp", &new), ("a.stp", &data), ("plan.toml", PLAN)])
}

const MIGRATE: &str = "migrate a.stp --from old.exp --to new.exp";

#[test]
fn the_summary_counts_what_the_plan_did() {
    let folder = folder();
    let summary = "the plan made 2 instances and 1 value\nthe plan changed 1 instance and 3 values\n\
        the plan dropped 3 instances and 0 values\n  1 instance of bolt\n  2 instances of box\n";
    for saved in resaved(PLAN) {
        folder.write("plan.toml", saved);
        let run = folder.expect(&format!("{MIGRATE} --plan plan.toml -o -"), 0, &["'View [new], Other [a]'"]);
        assert_eq!(run.err, summary);
    }
}

#[test]
fn force_writes_what_it_can_and_still_fails() {
    let folder = folder();
    folder.expect(&format!("{MIGRATE} -o b.stp"), 1, &["`--force`"]);
    assert_eq!(folder.read("b.stp"), None);
    folder.expect(
        &format!("{MIGRATE} --force -o b.stp"),
        1,
        &["b.stp was written with 6 questions left open"],
    );
    assert_has(
        &folder.read("b.stp").unwrap(),
        &["#1=BOLT('b',$);\n#2=BOLT('s1',$);\n#3=BOLT('junk',$);\n#6=KIT($);"],
    );
}

#[test]
fn shipped_plans_are_listed_printed_and_suggested() {
    let folder = folder();
    assert_eq!(folder.expect("plan", 0, &[]).out, "ifc2x3-ifc4\nifc4-ifc4x3\nap214-ap242\n");
    folder.expect("plan ifc4-ifc4x3", 0, &["version = 2", "IfcPresentationStyleAssignment"]);
    folder.expect(&format!("{MIGRATE} --plan ifc4-ifc5 -o -"), 2, &["the shipped plans are ifc2x3-ifc4"]);
    folder.write("old.exp", format!("SCHEMA ifc2x3; {OLD} END_SCHEMA;"));
    folder.write("new.exp", format!("SCHEMA ifc4_add2; {NEW} END_SCHEMA;"));
    folder.expect(&format!("{MIGRATE} -o -"), 1, &["`--plan ifc2x3-ifc4`"]);
    let run = folder.expect(&format!("{MIGRATE} --plan ifc4-ifc4x3 -o -"), 1, &["`--from` and `--to`"]);
    assert!(run.err.lines().count() < 10, "{}", run.err);
}

#[test]
fn a_new_instance_is_one_element_however_it_is_added() {
    let schema = "ENTITY c; n : INTEGER; END_ENTITY; ENTITY p; l : SET OF c; END_ENTITY;";
    for sum in ["l + [c(2), c(3)]", "l + c(2) + c(3)", "[c(2)] + l + [c(3)]", "l + ([] + c(2) + [c(3)])"] {
        let plan = format!("version = 2\n[[case]]\nof = 'p'\nset.l = '{sum}'");
        let result = carried(schema, schema, &plan, "#1=C(1);#2=P((#1));");
        assert_eq!(result.replace("#3,#1", "#1,#3"), "#1=C(1);#2=P((#1,#3,#4));#3=C(2);#4=C(3);", "{sum}");
    }
}

#[test]
fn a_value_that_an_expression_names_and_does_not_carry_is_not_called_changed() {
    let old = "SCHEMA s; ENTITY p; a, b : OPTIONAL STRING; END_ENTITY; END_SCHEMA;";
    let data = part21("S", "#1=P('John',$);");
    let folder = Folder::with(&[("old.exp", old), ("new.exp", &old.replace("a, b", "c")), ("a.stp", &data)]);
    for (cases, status, said) in [
        ("set.c = 'a + b'", 0, "dropped 0 instances and 1 value\n  1 value of p.a"),
        ("set.c = \"'x'\"\n[[case]]\nof = 'p'\nset.c = 'a'", 1, "no place for p.a"),
        ("set.c = \"'x'\"\nneeds = 'q'\n[[case]]\nof = 'p'\nneeds = 'p'\nset.c = 'a'", 0, "P('John')"),
    ] {
        folder.write("plan.toml", format!("version = 2\n[[case]]\nof = 'p'\n{cases}"));
        folder.expect(&format!("{MIGRATE} --plan plan.toml -o -"), status, &[said]);
    }
}
