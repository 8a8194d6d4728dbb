//! What `validate` and `show` print.

use crate::support::*;

const SHOP: &str = "SCHEMA shop;
    ENTITY bolt; name : STRING; sizes : LIST OF REAL; spare : OPTIONAL bolt;
    DERIVE count : INTEGER := SIZEOF(sizes); INVERSE replaces : SET OF bolt FOR spare;
    WHERE
      -- A bolt is small.
      wr1 : sizes[1] < 9;
    END_ENTITY;
    RULE named FOR (bolt); WHERE wr1 : SIZEOF(QUERY(b <* bolt | b.name = '')) = 0; END_RULE;
    END_SCHEMA;";

fn shop() -> Folder {
    let data = "#1=BOLT('\\X2\\04110020\\X0\\',(10.),$);\n#2=BOLT('',\n  (1.,'x'),#1);\n#3=BOLT('',(),#9);";
    Folder::with(&[("shop.exp", SHOP), ("a.stp", &part21("SHOP", data))])
}

#[test]
fn a_violation_has_its_remark_its_values_and_its_attribute_marked_in_decoded_text() {
    let folder = shop();
    let said = [
        "error: #1 bolt: bolt.wr1 is violated: A bolt is small.\n",
        "a.stp:2:28",
        "2 | #1=BOLT('Б ',(10.),$);\n  |              ^^^^^\n",
        "= note: here sizes[1] is 10.\n",
        "= note: the rule: sizes[1] < 9\n",
        "4 |   (1.,'x'),#1);\n  |       ^^^\n",
    ];
    folder.expect("validate a.stp -I .", 1, &said);
    folder.expect("convert a.stp -I . -o a.json --force", 0, &[]);
    let run = folder.expect("validate a.json -I .", 1, &["here sizes[1] is 10."]);
    let lines: Vec<_> = run
        .out
        .lines()
        .skip_while(|line| !line.contains("[10.0]"))
        .map(|line| Vec::from_iter(line.chars()))
        .collect();
    let marked = lines[0].iter().zip(&lines[1]).filter(|pair| *pair.1 == '^').map(|pair| pair.0);
    assert_eq!(String::from_iter(marked), "[10.0]");
}

#[test]
fn the_counts_of_the_summary_add_up() {
    let tally = "      1 error     bolt.wr1\n      2 errors    (structure)\n      2 errors    named.wr1\n";
    let summary = "3 instances, 5 errors (3 violations, 2 others), 0 warnings; rules: 1 passed, 3 violated, 1 unknown, 0 failed\n";
    shop().expect("validate a.stp -I .", 1, &[tally, summary]);
}

#[test]
fn bundled_bindings_are_explained_too() {
    let run = Folder::with(&[("a.stp", &std::fs::read_to_string("tests/released/v0_1/faulty.stp").unwrap())]);
    let finding = &run.run("validate a.stp --format json").json()["findings"][0];
    assert_has(finding["explanation"].as_str().unwrap(), &["is_positive_or_text(quantity) is FALSE"]);
}

#[test]
fn a_report_is_narrowed_by_rule_and_instance() {
    let folder = shop();
    let found = |flags: &str| {
        let report = folder.run(&format!("validate a.stp -I . --format json {flags}")).json();
        let brief = |finding: &serde_json::Value| {
            format!("{} {}", finding["instance"], finding["rule"].as_str().unwrap_or("-"))
        };
        report["findings"].as_array().unwrap().iter().map(brief).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(found("--rule named"), "2 named.wr1, 3 named.wr1");
    assert_eq!(found("--instance #2 --instance 1"), "1 bolt.wr1, 2 -, 2 named.wr1");
    assert_eq!(found("--rule bolt --instance 3 --show-unknown"), "3 bolt.wr1");
    folder.expect(
        "validate a.stp -I . --rule bolt --instance 2",
        0,
        &["only #2 checked; 1 other finding not asked for"],
    );
    folder.expect("validate a.stp -I . --rule bolt.wr2", 2, &["did you mean `bolt.wr1`"]);
    folder.expect("validate a.stp -I . --instance 9", 2, &["has no instance #9"]);
}

#[test]
fn a_baseline_lets_only_new_findings_through() {
    let folder = shop();
    folder.expect(
        "validate a.stp -I . --write-baseline known.txt",
        0,
        &["5 findings accepted by the baseline"],
    );
    let renumbered = folder.read("a.stp").unwrap().replace('#', "#7");
    folder.write("b.stp", renumbered.replace("ENDSEC;\nEND", "#5=BOLT('new',(12.),$);ENDSEC;\nEND"));
    folder.expect(
        "validate b.stp -I . --baseline known.txt",
        1,
        &["#5 bolt", "1 error,", "5 findings accepted"],
    );
    folder.expect("validate a.stp -I . --baseline known.txt --strict", 0, &[]);
    folder.expect("validate a.stp -I . --baseline a.stp", 2, &["a.stp: not a baseline"]);
    folder.expect("validate a.stp -I . --write-baseline a.stp", 2, &["is an input"]);
    let before = folder.read("known.txt");
    folder.expect("validate b.stp absent.stp -I . --write-baseline known.txt", 2, &["was not written"]);
    assert_eq!(folder.read("known.txt"), before);
}

#[test]
fn a_companys_rules_run_over_a_bundled_schema() {
    let rule = "-- Designations are ours.\nRULE ours FOR (product);\nWHERE wr1 : SIZEOF(QUERY(p <* product | p.name = 'Тиски')) = 0;\n\
        wr2 : SIZEOF(QUERY(p <* product | 'GOST_R_2_525.PRODUKT' IN TYPEOF(p))) = 0; END_RULE;";
    let folder = Folder::with(&[
        ("acme.exp", rule),
        ("vise.stp", &std::fs::read_to_string("samples/vise.stp").unwrap()),
    ]);
    let said = [
        "ours.wr1 is violated: Designations are ours.",
        "here name is 'Тиски'",
        "acme.exp:4",
        "(gost_r_2_525)",
    ];
    folder.expect("validate vise.stp --rules acme.exp", 1, &said);
    folder.write("acme.exp", encoding_rs::WINDOWS_1251.encode(rule).0);
    folder.expect("validate vise.stp --rules acme.exp", 1, &["here name is 'Тиски'", "warning[encoding]"]);
}

#[test]
fn with_no_schema_what_can_be_done_is_done() {
    let folder = shop();
    let said = ["#9 is not defined", "only syntax and references were checked", "unknown schema 'SHOP'"];
    folder.expect("validate a.stp", 2, &said);
    assert_eq!(folder.run("validate a.stp --format json").json()["rules_run"], false);
    folder.expect("convert a.stp -o b.stp", 0, &["warning: a.stp: unknown schema"]);
    assert_has(&folder.read("b.stp").unwrap(), &["('SHOP')", "#2=BOLT('',(1.,'x'),#1);"]);
    folder.expect("convert a.stp -o b.json", 2, &["unknown schema"]);
    folder.expect("show a.stp", 0, &["  schema                SHOP\n3 instances\n  3  bolt\n"]);
    folder.expect(
        "show a.stp 1",
        0,
        &["#1 bolt, line 2\n  1  'Б '\n  2  (10.)\n  3  $\nused by\n  #2  bolt\n"],
    );
}

#[test]
fn show_gives_an_instance_with_its_names_derived_values_and_referrers() {
    let expected = "#1 bolt, line 2\n  name   'Б '\n  sizes  (10.)\n  spare  $\nderived\n  count  1\n\
        inverse\n  replaces  (#2)\nused by\n  #2  bolt.spare\n";
    assert_eq!(shop().expect("show a.stp #1 -I .", 0, &[]).out, expected);
    shop().expect("show a.stp 2 3 -I .", 0, &["#1 (bolt)", "#9 (not defined)"]);
    shop().expect("show a.stp 4 -I .", 2, &["has no instance #4"]);
}

#[test]
fn one_page_has_every_file_even_one_that_could_not_be_checked() {
    let folder = shop();
    folder.expect("validate a.stp absent.stp -I . -o report.html", 2, &[]);
    let page = folder.read("report.html").unwrap();
    assert_has(
        &page,
        &["<code>named.wr1</code>", "<mark>(10.)</mark>", "<h2>absent.stp</h2>", "Could not be checked"],
    );
    assert_eq!(page.matches("<html").count(), 1);
}

#[test]
fn a_number_that_is_repeated_has_its_rules_counted_and_reported_each_time() {
    let schema = crate::support::schema(
        "TYPE count = INTEGER; WHERE low : SELF > 0; END_TYPE; TYPE few = count; WHERE high : SELF < 5; END_TYPE;
         ENTITY e; a : LIST OF count; b : LIST OF few; END_ENTITY;",
    );
    let report = crate::support::read_data(&schema, "#1=E((7,7,0,0),(2,2,7,7));").0.validate();
    let paths = Vec::from_iter(report.errors().filter_map(|error| error.path.as_deref()));
    assert_eq!((paths, report.rules().passed), (vec!["a[3]", "a[4]", "b[3]", "b[4]"], 8));
}
