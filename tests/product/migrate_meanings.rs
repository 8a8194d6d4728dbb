//! A migration never changes what a value means without saying so.

use crate::migrate::carried;
use crate::support::*;

const TYPES: &str =
    "TYPE measure = REAL; END_TYPE; TYPE mm = measure; END_TYPE; TYPE inch = measure; END_TYPE;
    TYPE thin = mm; END_TYPE; TYPE note = STRING; END_TYPE; TYPE row = LIST OF INTEGER; END_TYPE;
    TYPE len = SELECT (mm, inch, row); END_TYPE; TYPE metric = SELECT (mm, note); END_TYPE;
    TYPE grade = ENUMERATION OF (a, f, t); END_TYPE; TYPE graded = SELECT (grade, note); END_TYPE;";

fn schema(ty: &str) -> String {
    format!("{TYPES} ENTITY pipe; bore : {ty}; END_ENTITY;")
}

fn folder(old: &str, new: &str, data: &str) -> Folder {
    let [old, new] = [old, new].map(|text| format!("SCHEMA s; {text} END_SCHEMA;"));
    Folder::with(&[("old.exp", &old), ("new.exp", &new), ("a.stp", &part21("S", data))])
}

const MIGRATE: &str = "migrate a.stp --from old.exp --to new.exp -o -";

#[test]
fn a_type_is_not_discarded_or_exchanged_and_a_boolean_is_no_item() {
    for (old, new, value, said) in [
        ("len", "mm", "INCH(2.)", "forget that this is a value of inch"),
        ("len", "REAL", "MM(2.)", "forget that this is a value of mm"),
        ("len", "measure", "INCH(2.)", "forget that this is a value of inch"),
        ("LIST OF len", "LIST OF mm", "(MM(1.),INCH(2.))", "forget that this is a value of inch"),
        ("len", "SET OF mm", "INCH(2.)", "forget that this is a value of inch"),
        ("inch", "metric", "2.", "cannot hold"),
        ("BOOLEAN", "grade", ".F.", "cannot hold .F."),
        ("BOOLEAN", "graded", ".F.", "cannot hold .F."),
        ("grade", "LOGICAL", ".T.", "no item grade.t"),
        ("len", "mm", "MM(2.)", "PIPE(2.)"),
        ("len", "thin", "MM(2.)", "PIPE(2.)"),
        ("len", "row", "ROW((1,2))", "PIPE((1,2))"),
        ("measure", "metric", "2.", "PIPE(MM(2.))"),
        ("BOOLEAN", "LOGICAL", ".F.", "PIPE(.F.)"),
    ] {
        assert_has(&carried(&schema(old), &schema(new), "", &format!("#1=PIPE({value});")), &[said]);
    }
}

#[test]
fn a_plan_can_say_what_inches_are() {
    let plan =
        "version = 2\n[[case]]\nof = 'pipe'\nif = \"'S.INCH' IN TYPEOF(bore)\"\nset.bore = 'bore * 25.4'";
    let data = "#1=PIPE(INCH(2.));#2=PIPE(MM(50.));";
    assert_eq!(carried(&schema("len"), &schema("mm"), plan, data), "#1=PIPE(50.8);#2=PIPE(50.);");
}

#[test]
fn an_unrelated_type_draws_a_warning_from_both_commands() {
    let renamed = |to| {
        format!(
            "{TYPES} TYPE size = {to}; END_TYPE; TYPE any = SELECT (size, note); END_TYPE; ENTITY pipe; bore : any; END_ENTITY;"
        )
    };
    for (old, new, value, warns) in [
        (schema("inch"), schema("mm"), "2.", true),
        (schema("LIST OF inch"), schema("SET OF mm"), "(2.)", true),
        (renamed("inch"), renamed("mm"), "SIZE(2.)", true),
        (schema("thin"), schema("mm"), "2.", false),
        (schema("REAL"), schema("mm"), "2.", false),
    ] {
        let folder = folder(&old, &new, &format!("#1=PIPE({value});"));
        let told = [folder.expect(MIGRATE, 0, &[]).err, folder.run("diff old.exp new.exp").out];
        assert_eq!(told.map(|text| text.contains("may mean something else")), [warns; 2], "{new}");
    }
    let folder = folder(&schema("inch"), &schema("mm"), "#1=PIPE(2.);");
    folder.write("plan.toml", "version = 2\nalike = [['inch', 'mm']]");
    assert_eq!(folder.expect(&format!("{MIGRATE} --plan plan.toml"), 0, &[]).err, "");
}

#[test]
fn a_guessed_rename_does_nothing_until_it_is_confirmed() {
    let schema = |last| {
        format!("TYPE state = ENUMERATION OF (fresh, {last}); END_TYPE; ENTITY pipe; s : state; END_ENTITY;")
    };
    let folder = folder(&schema("scrapped"), &schema("certified"), "#1=PIPE(.SCRAPPED.);");
    folder.expect("diff old.exp new.exp --write-plan plan.toml", 1, &[]);
    folder.expect(&format!("{MIGRATE} --plan plan.toml"), 1, &["no item state.scrapped"]);
}

#[test]
fn changes_that_only_a_rule_can_see_are_marked_and_their_errors_found() {
    let compared = "ENTITY p; n : INTEGER; « END_ENTITY; ENTITY e; l : LIST OF p; x : p; WHERE w : SIZEOF(QUERY(y <* l | y = x)) = 1; END_ENTITY;";
    let selected = "TYPE sel = SELECT (a, b); END_TYPE; ENTITY a; k : INTEGER; END_ENTITY; ENTITY b; DERIVE « : INTEGER := 0; END_ENTITY;
        ENTITY e; x : sel; WHERE w : x.k > 0; END_ENTITY;";
    for (schema, [old, new], data) in [
        (compared, ["", "o : OPTIONAL INTEGER;"], "#1=P(1);#2=P(1);#3=E((#1),#2);"),
        (selected, ["j", "k"], "#1=B();#2=E(#1);"),
        (
            "ENTITY e; n : «; UNIQUE w : n; END_ENTITY;",
            ["INTEGER", "REAL"],
            "#1=E(9007199254740992);#2=E(9007199254740993);",
        ),
    ] {
        let folder = folder(&schema.replace('«', old), &schema.replace('«', new), data);
        folder.expect("diff old.exp new.exp", 1, &["e.w can see this", "may break Part 21, STEP-JSON"]);
        folder.expect(MIGRATE, 1, &["e.w is violated", "1 new error"]);
    }
}

#[test]
fn two_attributes_that_become_one_may_break_json() {
    let old = "ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a); x : INTEGER; END_ENTITY; ENTITY c SUBTYPE OF (a); x : INTEGER; END_ENTITY;";
    let new = old.replace("x : INTEGER;", "").replace("ENTITY a;", "ENTITY a; x : OPTIONAL INTEGER;");
    folder(old, &new, "").expect(
        "diff old.exp new.exp",
        1,
        &["moved from b to a  [may break Part 21, STEP-JSON]"],
    );
}

#[test]
fn an_old_error_is_known_under_a_new_label() {
    let schema = |rules| format!("ENTITY e; n : INTEGER; WHERE {rules} END_ENTITY;");
    folder(&schema("wr1 : n > 0;"), &schema("positive : N>0;"), "#1=E(0);").expect(MIGRATE, 0, &[]);
    folder(&schema("wr1 : n > 0;"), &schema("large : n > 9;"), "#1=E(0);").expect(MIGRATE, 1, &["e.large"]);
}

#[test]
fn a_set_that_only_names_an_attribute_has_the_same_checks_and_renames() {
    let new = |ty| schema(ty).replace("bore", "size");
    let plan = |more| format!("version = 2\n{more}\n[[case]]\nof = 'pipe'\nset.size = 'bore'");
    assert_has(&carried(&schema("len"), &new("mm"), &plan(""), "#1=PIPE(INCH(2.));"), &["would forget"]);
    assert_has(&carried(&schema("BOOLEAN"), &new("grade"), &plan(""), "#1=PIPE(.F.);"), &["cannot hold"]);
    let renaming = plan("rename.'grade.f' = 'a'");
    assert_eq!(carried(&schema("grade"), &new("grade"), &renaming, "#1=PIPE(.F.);"), "#1=PIPE(.A.);");
}

#[test]
fn too_few_users_are_not_excused_by_too_many() {
    let schema = "ENTITY a; INVERSE user : b FOR used; END_ENTITY; ENTITY b; used : a; END_ENTITY;";
    let folder = folder(schema, schema, "#1=A();#2=B(#1);#3=B(#1);");
    folder.expect(MIGRATE, 0, &[]);
    folder.write("plan.toml", "version = 1\ndrop = ['b']");
    folder.expect(&format!("{MIGRATE} --plan plan.toml"), 1, &["1 new error"]);
}
