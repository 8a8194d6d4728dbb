//! The cache of compiled schemas never changes a result.

use std::fs;
use std::path::PathBuf;

use crate::support::{Folder, part21};

const VALIDATE: &str = "validate --schema s.exp a.stp";

/// Padded, since only large schemas are kept. One rule is deep, and one calls a function.
fn schema(least: u32, interface: &str) -> String {
    format!(
        "SCHEMA s; {interface} (* {} *) ENTITY e; n : INTEGER; WHERE enough : f(n) >= {least}; deep : {} > 0; END_ENTITY;
         FUNCTION f (n : INTEGER) : INTEGER; RETURN (n * 2); END_FUNCTION; END_SCHEMA;",
        "padding ".repeat(9000),
        ["n"; 900].join(" + ")
    )
}

fn folder() -> Folder {
    Folder::with(&[("s.exp", &schema(5, "")), ("a.stp", &part21("S", "#1=E(2);#2=E(3);#3=E(-1);"))])
}

fn entries(folder: &Folder) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder.path(".cache/expressgen"));
    entries.into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn a_second_run_uses_the_entry_and_reports_the_same() {
    let folder = folder();
    let first = folder.expect(VALIDATE, 1, &["3 errors", "f(n) is 4"]);
    let written = || fs::metadata(&entries(&folder)[0]).unwrap().modified().unwrap();
    let before = written();
    assert_eq!(folder.expect(VALIDATE, 1, &[]).out, first.out);
    assert_eq!((entries(&folder).len(), written()), (1, before));
    folder.expect("validate --schema s.exp a.stp -o s.exp --format text", 2, &["is an input"]);
}

#[test]
fn a_changed_schema_or_profile_is_read_again() {
    let folder = folder();
    folder.expect(VALIDATE, 1, &["3 errors"]);
    folder.write("s.exp", schema(7, ""));
    folder.expect(VALIDATE, 1, &["4 errors"]);
    folder.write("s.toml", "[nonsense]");
    folder.expect(VALIDATE, 2, &["nonsense"]);
}

#[test]
fn a_damaged_entry_is_replaced_and_an_unusable_folder_does_no_harm() {
    let folder = folder();
    let first = folder.expect(VALIDATE, 1, &[]).out;
    let entry = &entries(&folder)[0];
    let whole = fs::read(entry).unwrap();
    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 1;
    for damaged in [&flipped[..], &whole[..whole.len() - 1], &whole[..5], &[]] {
        fs::write(entry, damaged).unwrap();
        assert_eq!(folder.expect(VALIDATE, 1, &[]).out, first);
        assert!(fs::read(entry).unwrap() == whole);
    }
    fs::remove_dir_all(folder.path(".cache")).unwrap();
    folder.write(".cache", "a file");
    assert_eq!(folder.expect(VALIDATE, 1, &[]).out, first);
}

#[test]
fn nothing_is_kept_of_a_schema_that_needs_another_or_if_the_user_says_so() {
    let folder = folder();
    folder.command(VALIDATE).env("EXPRESSGEN_NO_CACHE", "1").assert().code(1);
    folder.write("s.exp", schema(5, "USE FROM t;"));
    folder.write("t.exp", "SCHEMA t; END_SCHEMA;");
    folder.expect("validate -I . --schema s.exp a.stp", 1, &["3 errors"]);
    assert_eq!(entries(&folder), Vec::<PathBuf>::new());
}

#[test]
fn an_edit_is_seen_of_a_root_that_is_outside_the_given_file() {
    let folder = folder();
    let other = |least| {
        format!("SCHEMA other; ENTITY e; n : INTEGER; WHERE enough : n >= {least}; END_ENTITY; END_SCHEMA;")
    };
    let validate = "validate --schema s.exp --root other -I . a.stp";
    folder.write("other.exp", other(0));
    folder.expect(validate, 1, &["1 error"]);
    folder.write("other.exp", other(9));
    folder.expect(validate, 1, &["3 errors"]);
}
