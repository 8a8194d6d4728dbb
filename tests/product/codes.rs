//! The stable codes of findings.

use std::collections::BTreeSet;

use crate::support::*;

const SCHEMA: &str = "SCHEMA s;
    ENTITY e; n : INTEGER; others : OPTIONAL SET [0:2] OF e; WHERE positive : n > 0; END_ENTITY;
    ENTITY top ABSTRACT SUPERTYPE; END_ENTITY;
    ENTITY fixed SUBTYPE OF (e); DERIVE SELF\\e.n : INTEGER := 1; END_ENTITY;
    ENTITY odd; n : OPTIONAL INTEGER; WHERE share : 1 DIV n > 0; END_ENTITY; END_SCHEMA;";

fn codes(file: &str) -> Vec<String> {
    let folder = Folder::with(&[("s.exp", SCHEMA), ("file", file)]);
    let report = folder.run("validate file --schema s.exp --format json --show-unknown").json();
    let codes =
        report["findings"].as_array().unwrap().iter().map(|it| it["code"].as_str().unwrap().to_owned());
    BTreeSet::from_iter(codes).into_iter().collect()
}

#[test]
fn each_sort_of_fault_has_its_code_in_the_json_report_and_in_the_manual() {
    for (data, code) in [
        ("#1=E(1,$;", "lost-text"),
        ("#1=e(1,$);", "repaired"),
        ("#1=ODD(1);#2=E(1,(#2,1.#QNAN));", "bad-value"),
        ("#1=NUT();", "unknown-entity"),
        ("#1=ODD(1,2);", "parameter-count"),
        ("#1=E(1,(#9));", "undefined-reference"),
        ("#1=E($,$);", "missing-value"),
        ("#1=E(1,'a');", "wrong-type"),
        ("#1=E(1,(#1,#2,#3));#2=E(1,$);#3=E(1,$);", "out-of-bounds"),
        ("#1=E(1,(#1,#1));", "repeated-element"),
        ("#1=FIXED(1,$);", "value-for-derived"),
        ("#1=TOP();", "entity-combination"),
        ("#1=E(0,$);", "rule-violated"),
        ("#1=ODD($);", "rule-unknown"),
        ("#1=ODD(0);", "not-evaluated"),
    ] {
        let mut found = codes(&part21("S", data));
        found.retain(|other| other == code || other != "rule-unknown");
        assert_eq!(found, [code], "{data}");
        assert_has(include_str!("../../docs/reports.md"), &[&format!("| `{code}` |")]);
    }
}

#[test]
fn a_file_that_is_cut_off_says_so_in_every_format_and_a_text_about_that_does_not() {
    for file in
        ["ISO-10303-21;DATA;#1=E(1,'a", "{\"schema\": \"S\", \"instances\": [{\"id\":", "<iso_10303_28><uos>"]
    {
        assert!(codes(file).contains(&"cut-off".to_owned()), "{file}");
    }
    let folder = Folder::with(&[(
        "a.json",
        r#"{"format": "STEP-JSON 1.0", "instances": [{"id": "cut off", "type": "e"}]}"#,
    )]);
    folder.expect("validate a.json", 2, &["the header names no schema"]);
}

#[test]
fn only_generated_code_uses_the_frozen_module() {
    let mut pending = Vec::from_iter(["src", "tools/src", "interpreter/src"].map(std::path::PathBuf::from));
    while let Some(path) = pending.pop() {
        pending.extend(path.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path()));
        assert!(
            !std::fs::read_to_string(&path).unwrap_or_default().contains("__private"),
            "{}",
            path.display()
        );
    }
}
