//! Checked-in output equals what is generated today. To refresh all of it:
//!
//! `EXPRESSGEN_BLESS=1 cargo test --test generated`

use std::fs;
use std::path::Path;

use express_codegen::{Config, Loader};
use express_runtime::Format;

#[expect(dead_code, reason = "its `main` is not run here")]
#[path = "../examples/vise.rs"]
mod vise;

/// The names of the files that are stale.
fn refresh(files: impl IntoIterator<Item = (String, String)>) -> Vec<String> {
    let mut stale = Vec::new();
    for (name, content) in files {
        if std::env::var_os("EXPRESSGEN_BLESS").is_some() {
            fs::write(&name, content).unwrap();
        } else if fs::read_to_string(&name).ok() != Some(content) {
            stale.push(name);
        }
    }
    stale
}

fn assert_fresh(files: impl IntoIterator<Item = (String, String)>) {
    let stale = refresh(files);
    assert!(stale.is_empty(), "{stale:?} are stale; run `EXPRESSGEN_BLESS=1 cargo test --test generated`");
}

fn stems(folder: &str) -> Vec<String> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()).collect()
}

#[test]
fn bundled_bindings() {
    let built: Vec<_> = stems(env!("OUT_DIR")).into_iter().filter(|stem| stem != "schemas").collect();
    assert_eq!(built.len(), 7);
    let read =
        |stem: &String| fs::read_to_string(Path::new(env!("OUT_DIR")).join(format!("{stem}.rs"))).unwrap();
    assert_fresh(built.iter().map(|stem| (format!("generated/{stem}.rs"), read(stem))));
}

#[test]
fn golden_outputs() {
    let generate = |stem: &str, root, config: Config| {
        config
            .generate(
                &Loader::new().file(format!("tests/features/{stem}.exp")).load(Some(root)).unwrap().schema,
            )
            .unwrap()
    };
    let stems = stems("tests/features");
    assert_fresh(
        stems
            .iter()
            .map(|stem| (format!("tests/golden/{stem}.rs"), generate(stem, stem.as_str(), Config::new())))
            .chain([
                (
                    "tests/golden/only.rs".to_owned(),
                    generate("constraints", "constraints", Config::new().only(["sheet"])),
                ),
                (
                    "tests/golden/no_rules.rs".to_owned(),
                    generate("constraints", "constraints", Config::new().rules(false).serde(true)),
                ),
            ]),
    );
}

#[test]
fn samples() {
    let model = vise::build().unwrap();
    let files = [("samples/vise.stp", Format::Part21), ("samples/vise.json", Format::Json)];
    assert_fresh(files.map(|(name, format)| (name.to_owned(), model.to_text(format).unwrap())));
}

#[test]
fn the_readmes_diagram() {
    let schema =
        Loader::new().embedded(expressgen::SCHEMAS).load(Some("Alternative_solution_arm")).unwrap().schema;
    let mut files = expressgen::doc::site(&schema).unwrap();
    files.retain(|file| file.0 == "schema.alternative_solution_arm.svg");
    assert_fresh([("docs/alternative_solution_arm.svg".to_owned(), files.remove(0).1)]);
}
