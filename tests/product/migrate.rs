//! Carrying data across a change of its schema.

use express_runtime::Error;
use expressgen::migrate::{Loader, Migration, Plan};

use crate::support::*;

pub fn migration(old: &str, new: &str, plan: &str) -> Result<Migration, String> {
    let [old, new] =
        [old, new].map(|text| Loader::new().text("s.exp", format!("SCHEMA s; {text} END_SCHEMA;")));
    let version = if plan.starts_with("version") { "" } else { "version = 1\n" };
    let plan = Plan::parse("plan.toml", &format!("{version}{plan}"));
    plan.and_then(|plan| Migration::new(&old, &new, &plan)).map_err(|errors| errors.to_string())
}

/// The new instances, or else what is missing.
pub fn carried(old: &str, new: &str, plan: &str, data: &str) -> String {
    let migration = migration(old, new, plan).unwrap();
    match migration.carry(&read_data(migration.old_schema(), data).0) {
        Ok(store) => store.instances().map(|instance| format!("{instance};")).collect(),
        Err(Error::Loss(gaps)) => {
            Vec::from_iter(gaps.errors().map(|gap| format!("#{}: {}", gap.instance.unwrap(), gap.message)))
                .join("\n")
        }
        Err(other) => panic!("{other}"),
    }
}

#[test]
fn what_can_be_matched_by_name_needs_no_plan() {
    let types =
        "TYPE mm = REAL; END_TYPE; TYPE inch = REAL; END_TYPE; TYPE size = SELECT (mm, inch); END_TYPE;";
    let old = format!(
        "{types} TYPE hand = ENUMERATION OF (cw, ccw); END_TYPE; ENTITY part; name : STRING; unused : OPTIONAL REAL; END_ENTITY;
         ENTITY bolt SUBTYPE OF (part); n : INTEGER; d : mm; h : hand; nut : part; END_ENTITY; ENTITY coated SUBTYPE OF (part); name : STRING; END_ENTITY;"
    );
    let new = format!(
        "TYPE hand = ENUMERATION OF (any, ccw, cw); END_TYPE; {types} ENTITY part; note : OPTIONAL STRING; n : OPTIONAL REAL; name : STRING; END_ENTITY;
         ENTITY bolt SUBTYPE OF (part); nut : SET OF part; h : hand; d : size; END_ENTITY; ENTITY coated SUBTYPE OF (part); name : STRING; END_ENTITY;"
    );
    let data = "#70=BOLT('b',$,3,6.,.CW.,#5);#5=(BOLT(1,2.,.CCW.,#9)COATED('zinc')PART('c',$));#6=!MINE(#70,.CW.,MM(1.));";
    assert_eq!(
        carried(&old, &new, "", data),
        "#70=BOLT($,3.,'b',(#5),.CW.,MM(6.));#5=(BOLT((#9),.CCW.,MM(2.))COATED('zinc')PART($,1.,'c'));#6=!MINE(#70,.CW.,MM(1.));"
    );
}

const OLD: &str = "TYPE colour = ENUMERATION OF (gray, red, pink); END_TYPE; TYPE mm = REAL; END_TYPE; TYPE any = SELECT (mm, tag); END_TYPE;
    ENTITY bolt; size : REAL; colour : colour; note : OPTIONAL STRING; code : STRING; extras : LIST OF any; END_ENTITY; ENTITY tag; END_ENTITY;
    FUNCTION half (x : REAL) : REAL; RETURN (x / 2); END_FUNCTION;";
const NEW: &str = "TYPE colour = ENUMERATION OF (grey, red); END_TYPE; TYPE length_mm = REAL; END_TYPE; TYPE any = SELECT (length_mm, screw); END_TYPE;
    TYPE finish = ENUMERATION OF (bare, oiled); END_TYPE;
    ENTITY screw; diameter, radius : REAL; colour : colour; finish : finish; code : INTEGER; extras : LIST OF any; END_ENTITY;";
const DATA: &str = "#1=BOLT(6.,.GRAY.,'n','12',(#3,MM(1.)));#2=BOLT(8.,.PINK.,$,'7',());#3=TAG();";
const PLAN: &str = r#"drop = ["bolt.note", "bolt.code", "tag", "colour.pink"]
[rename]
Bolt = "screw"
"bolt.size" = "diameter"
colour.gray = "grey"
mm = "length_mm"
[default]
"screw.radius" = "half(size)"
"screw.colour" = "red"
"screw.finish" = "'oiled'"
"screw.code" = "VALUE(code)"
"#;

#[test]
fn a_plan_renames_drops_and_computes() {
    assert_eq!(
        carried(OLD, NEW, PLAN, DATA),
        "#1=SCREW(6.,3.,.GREY.,.OILED.,12,(LENGTH_MM(1.)));#2=SCREW(8.,4.,.RED.,.OILED.,7,());"
    );
}

#[test]
fn without_any_one_answer_of_the_plan_nothing_is_dropped_or_invented() {
    for (answer, other, gap) in [
        ("\"bolt.note\", ", "", "#1: the new schema has no place for bolt.note"),
        ("\"bolt.code\", ", "", "#1: its new type cannot hold a string such as this"),
        ("\"tag\", ", "", "#3: the new schema has no entity tag"),
        (", \"colour.pink\"", "", "#2: its new type has no item colour.pink"),
        ("mm = \"length_mm\"", "", "#1: the new schema has no type mm"),
        ("\"screw.colour\" = \"red\"", "", "#2: screw.colour needs a value"),
        ("half(size)", "1 / (size - 8)", "#2: the default of screw.radius failed: "),
        (
            "half(size)",
            "note",
            "#1: the default of screw.radius is 'n', where REAL is expected\n#2: screw.radius needs a value",
        ),
        (
            "half(size)",
            "#3",
            "#1: the default of screw.radius refers to #3, which the new file does not have",
        ),
    ] {
        assert_has(&carried(OLD, NEW, &PLAN.replace(answer, other), DATA), &[gap]);
    }
    assert_has(&carried(OLD, NEW, PLAN, "#1=BOLT(6.);"), &["#1: it does not fit its entities"]);
}

#[test]
fn a_fault_in_the_plan_is_shown_at_its_place() {
    for (right, wrong, said) in [
        ("\"bolt.note\"", "\"bolt.nots\"", ["bolt has no `nots`", "plan.toml:2:9", "`note`"]),
        ("\"diameter\"", "\"width\"", ["screw has no `width`", "plan.toml:5:", ""]),
        ("\"length_mm\"", "\"screw\"", ["a type a type", "plan.toml:7:", ""]),
        ("half(size)", "half(sise)", ["`sise`", "plan.toml:9:", "its own quotes"]),
        ("half(size)", "half(", ["expected", "plan.toml:9:", ""]),
        ("[default]", "[defaults]", ["a plan has `version`", "plan.toml:8:", ""]),
        ("\"red\"", "[1]", ["expected an EXPRESS expression", "plan.toml:10:", ""]),
    ] {
        assert_has(&migration(OLD, NEW, &PLAN.replace(right, wrong)).unwrap_err(), &said);
    }
    assert_has(&Plan::parse("p", "version = 3").unwrap_err().to_string(), &["plans of version 1 and 2"]);
}

fn folder() -> Folder {
    let [old, new] = [OLD, NEW].map(|text| format!("SCHEMA s; {text} END_SCHEMA;"));
    let plan = format!("version = 1\n# Винты\n{PLAN}");
    Folder::with(&[
        ("old.exp", &old),
        ("new.exp", &new.replace("SCHEMA s;", "SCHEMA t;")),
        ("a.stp", &part21("S", DATA)),
        ("plan.toml", &plan),
    ])
}

#[test]
fn the_command_writes_all_or_nothing_in_either_format() {
    let folder = folder();
    let schemas = "--from old.exp --to new.exp";
    folder.expect(
        &format!("migrate a.stp {schemas} -o b.stp"),
        1,
        &["no entity bolt", "a.stp:2:", "nothing was written", "--write-plan"],
    );
    assert_eq!(folder.read("b.stp"), None);
    folder.expect(&format!("migrate a.stp {schemas} --plan plan.toml -o a.stp"), 2, &["is an input"]);
    folder.expect("convert a.stp --schema old.exp -o a.json", 0, &[]);
    for (from, to) in [("a.stp", "b.json"), ("a.json", "b.stp")] {
        folder.expect(&format!("migrate {from} {schemas} --plan plan.toml -o {to}"), 0, &[]);
        folder.expect(&format!("validate {to} --schema new.exp --strict"), 0, &["2 instances"]);
    }
    assert_has(&folder.read("b.stp").unwrap(), &["FILE_SCHEMA(('T'))", "#2=SCREW(8.,4."]);
    for saved in resaved(&folder.read("plan.toml").unwrap()) {
        folder.write("saved.toml", saved);
        folder.expect(&format!("migrate a.stp {schemas} --plan saved.toml -o -"), 0, &["#2=SCREW(8.,4."]);
    }
}

#[test]
fn only_violations_that_are_new_are_reported() {
    let schema =
        |rules| format!("SCHEMA s; ENTITY e; n : INTEGER; WHERE a : n <> 1; {rules} END_ENTITY; END_SCHEMA;");
    let data = part21("S", "#1=E(1);#2=E(-2);#3=E('x');");
    let folder = Folder::with(&[
        ("old.exp", &schema("b : n > -2;")),
        ("new.exp", &schema("b : n > 1;")),
        ("a.stp", &data),
    ]);
    let run = folder.expect(
        "migrate a.stp --from old.exp --to new.exp -o b.stp",
        1,
        &["#1 e: e.b is violated", "b.stp was written, and has 1 new error"],
    );
    assert!(!run.err.contains("e.a") && folder.read("b.stp").is_some());
}

#[test]
fn the_skeleton_does_nothing_until_its_questions_are_answered() {
    let old =
        "SCHEMA s; ENTITY bolt; size : REAL; END_ENTITY; ENTITY kit; note : STRING; END_ENTITY; END_SCHEMA;";
    let new = old.replace("bolt", "screw").replace("note : STRING", "count : INTEGER");
    let folder = Folder::with(&[
        ("old.exp", old),
        ("new.exp", &new),
        ("a.stp", &part21("S", "#1=BOLT(1.);#2=KIT('n');")),
    ]);
    folder.expect("diff old.exp new.exp --write-plan plan.toml", 1, &[]);
    folder.expect("diff old.exp new.exp --write-plan plan.toml", 2, &["is there already"]);
    let (plan, migrate) = (
        folder.read("plan.toml").unwrap(),
        "migrate a.stp --from old.exp --to new.exp --plan plan.toml -o -",
    );
    assert_eq!(plan.matches("OPEN").count(), 3);
    folder.expect(migrate, 1, &["no entity bolt", "no place for kit.note", "kit.count needs a value"]);
    folder.write("plan.toml", plan.replace("# \"", "\"").replace("\"\"", "0"));
    folder.expect(migrate, 0, &["#1=SCREW(1.);\n#2=KIT(0);"]);
}
