//! `generate --emit json-schema`, held against Python's `jsonschema`.

use crate::support::*;

#[track_caller]
fn is_accepted(folder: &Folder, json: &str) -> bool {
    folder.write("tried.json", json);
    let mut validator = std::process::Command::new("jsonschema");
    validator
        .args(["--error-format", "REFUSED", "--instance", "tried.json", "schema.json"])
        .current_dir(folder.path(""));
    let run = finished(validator.output().unwrap());
    assert_eq!(run.status != 0, run.err.contains("REFUSED"), "{}", run.err);
    run.status == 0
}

#[track_caller]
fn assert_refused(folder: &Folder, json: &str, faults: &[(&str, &str)]) {
    assert!(is_accepted(folder, json));
    for (right, wrong) in faults {
        assert!(!is_accepted(folder, &json.replacen(right, wrong, 1)), "{right} as {wrong}");
    }
}

#[test]
#[ignore = "needs jsonschema"]
fn the_sample_is_accepted_with_its_profile_and_faults_are_refused() {
    let folder = Folder::with(&[]).and_sample();
    folder.expect("generate GOST_R_2_525 --emit json-schema -o schema.json", 0, &[]);
    assert_refused(
        &folder,
        &folder.run("convert vise.stp -o -").out,
        &[
            (r#""name": "Губка""#, r#""name": 7"#),
            (r#""name": "Губка", "#, ""),
            (".ASSEMBLY.", ".GADGET."),
            (r#""type": "organization""#, r#""type": "gadget""#),
        ],
    );
}

#[test]
#[ignore = "needs jsonschema"]
fn every_form_of_value_is_checked_in_simple_and_complex_instances() {
    let folder = Folder::of_cases("xml");
    folder.write("a.stp", part21("SHOP", crate::xml::EVERY_FORM));
    folder.expect("generate shop.exp -o schema.json", 0, &[]);
    assert_refused(
        &folder,
        &folder.run("convert a.stp --schema shop.exp -o -").out,
        &[
            ("bolt+coated", "bolt+gadget"),
            (r#""bolt.size": 6.0, "#, ""),
            (r#""bolt.size": 6.0"#, r#""bolt.size": "six""#),
            ("[1, -2]", "[1, -2, 3]"),
            (r#""type": "mm""#, r#""type": "label""#),
            (r#""tagged""#, r#""colour": 1, "tagged""#),
            (r##"["#1", "#2"]"##, r##"["#1", "#1"]"##),
            ("\"a b\"", "\"too long\""),
            ("[null, null, null, null]", "[null]"),
        ],
    );
}
