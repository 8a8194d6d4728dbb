//! Follows the README and the guides word for word. Their Rust blocks are doc tests of the library.
//!
//! A block under a line "`name`:" is that file. A `sh` block is run, and must succeed unless the
//! `text` block after it has an error; each line of that block must be in its output.
#![cfg(unix)]

#[path = "shared/built.rs"]
mod built;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");

/// A fresh copy of what the pages work on, beside links to the crates.
fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir_all(folder.join("tutorial")).unwrap();
    let copy = format!(
        "cp -R '{REPOSITORY}/samples' '{REPOSITORY}/schemas' . && cd tutorial && cp '{REPOSITORY}/Cargo.lock' . && \
         for part in build.rs schemas src; do cp -R '{REPOSITORY}/tutorial/'$part .; done"
    );
    assert!(Command::new("sh").args(["-ec", &copy]).current_dir(&folder).status().unwrap().success());
    let manifest = fs::read_to_string("tutorial/Cargo.toml")
        .unwrap()
        .replace("path = \"..", &format!("path = \"{REPOSITORY}"));
    fs::write(folder.join("tutorial/Cargo.toml"), manifest).unwrap();
    folder
}

/// Returns the number of blocks that were run.
fn follow(page: &str, name: &str) -> usize {
    let text = fs::read_to_string(page).unwrap();
    let mut folder = scratch(name);
    let parts: Vec<_> = text.split("```").collect();
    let programs = Path::new(env!("CARGO_BIN_EXE_expressgen")).parent().unwrap().to_owned();
    let path = env::join_paths([programs].into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap())))
        .unwrap();
    let mut run = 0;
    for at in (1..parts.len()).step_by(2) {
        let (language, block) = parts[at].split_once('\n').unwrap();
        let file = parts[at - 1]
            .trim_end()
            .lines()
            .last()
            .and_then(|line| line.strip_prefix('`')?.strip_suffix("`:"));
        if let Some(file) = file {
            let is_shipped = run == 0;
            assert!(
                !is_shipped || fs::read_to_string(folder.join(file)).unwrap() == block,
                "{page} misquotes {file}"
            );
            fs::write(folder.join(file), block).unwrap();
        } else if let Some(inner) = block.strip_prefix("cd ") {
            folder.push(inner.trim());
        } else if language == "sh" {
            // This test is itself run by `cargo test`, with the command built.
            let lines = block
                .lines()
                .filter(|line| !line.starts_with("cargo test") && !line.starts_with("cargo install"));
            let script = lines.collect::<Vec<_>>().join("\n").replace("cargo run --release --", "expressgen");
            let mut shell = Command::new("sh");
            shell
                .args(["-ec", &format!("exec 2>&1\n{script}")])
                .current_dir(&folder)
                .env("PATH", &path)
                .env("LC_ALL", "C");
            let output = shell
                .env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("target"))
                // The tutorial's crate is built from nothing, which these make faster.
                .envs([("CARGO_PROFILE_DEV_DEBUG", "false"), ("CARGO_INCREMENTAL", "0")])
                .output()
                .unwrap();
            let said = String::from_utf8_lossy(&output.stdout);
            let expected = parts.get(at + 2).and_then(|next| next.strip_prefix("text\n"));
            let fails = ["error[", "[breaks", "needs a value"]
                .iter()
                .any(|sign| expected.is_some_and(|expected| expected.contains(sign)));
            assert_eq!(output.status.success(), !fails, "{block}{said}");
            expected
                .into_iter()
                .flat_map(str::lines)
                .for_each(|line| assert!(said.contains(line), "{line:?} is not in:\n{said}"));
            run += 1;
        }
    }
    run
}

#[test]
fn readme() {
    assert!(follow("README.md", "readme") > 1);
}

#[test]
fn the_readme_shows_what_its_express_becomes() {
    let readme = fs::read_to_string("README.md").unwrap();
    let blocks = |language: &str| {
        let starts = readme.split(&format!("```{language}\n")).skip(1).collect::<Vec<_>>();
        starts.iter().map(|start| start.split("```").next().unwrap()).collect::<String>()
    };
    let schema = format!("SCHEMA shop; {} END_SCHEMA;", blocks("express"));
    let loaded = express_codegen::Loader::new().text("README.md", schema).strict(true).load(None).unwrap();
    let code = express_codegen::Config::new().generate(&loaded.schema).unwrap();
    blocks("rust,ignore").lines().for_each(|line| assert!(code.contains(line.trim()), "{line}"));
}

#[test]
fn getting_started_in_russian() {
    assert!(follow("docs/ru.md", "ru") > 1);
}

#[test]
#[ignore = "builds a crate of its own from nothing, which takes over a minute"]
fn tutorial() {
    let (page, manifest) =
        ["docs/tutorial.md", "tutorial/Cargo.toml"].map(|file| fs::read_to_string(file).unwrap()).into();
    assert!(manifest.ends_with(page.split("```toml\n").nth(1).unwrap().split("```").next().unwrap()));
    assert_eq!(follow("docs/tutorial.md", "tutorial"), 9);
}

fn example(name: &str, arguments: &[&str]) -> String {
    example_in(Path::new(REPOSITORY), name, arguments)
}

fn example_in(folder: &Path, name: &str, arguments: &[&str]) -> String {
    let output =
        Command::new(built::artifact("example", name)).current_dir(folder).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_examples_merge_models_and_edit_one_of_any_schema() {
    use expressgen::gost_r_2_525::*;
    let folder = tempfile::tempdir().unwrap();
    let [both, edited] =
        ["both.stp", "edited.json"].map(|name| folder.path().join(name).display().to_string());
    assert_eq!(
        example("merge", &["samples/vise.stp", &both]),
        "4 instances removed\nВГДЕ.296371.001-10 is a variant of ВГДЕ.296371.001\n"
    );
    let listed =
        example("any_schema", &["schemas/gost_r_2_525.exp", &both, "organization", "name", "'Я'", &edited]);
    assert!(listed.contains("organization, used by 1\n  id : identifier = 'ВГДЕ'\n"), "{listed}");

    let before = Model::read("samples/vise.stp").unwrap().0;
    let after = Model::read(edited).unwrap().0;
    assert_eq!(after.len(), 2 * before.len() - 4 + 1);
    assert_eq!(Vec::from_iter(after.iter::<Organization>().map(|it| it.name(&after).unwrap())), ["Я"; 4]);
}

#[test]
fn the_example_of_the_modules_adds_a_group_and_a_solution() {
    assert_eq!(example_in(&scratch("modules"), "modules", &[]), "ЗИП-1: 2 members\nР-1: 2 elements\n");
}

#[test]
fn the_example_validates_a_file_with_the_schema_that_it_names() {
    assert!(example("validate", &["samples/vise.stp"]).contains("(gost_r_2_525): 91 instances, 0 errors"));
}
