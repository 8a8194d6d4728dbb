//! Generates the bundled bindings, as any user's build script would, and lists the bundled schemas.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use express_codegen::{Config, Derive};

/// Each has a cargo feature of the same name.
const BINDINGS: [&str; 7] = [
    "alternative_solution_arm",
    "alternative_solution_mim",
    "gost_r_2_525",
    "gost_r_2_525_with_modules",
    "modules_arm",
    "product_group_arm",
    "product_group_mim",
];

fn main() -> Result<(), Box<dyn Error>> {
    for schema in BINDINGS {
        if env::var_os(format!("CARGO_FEATURE_{}", schema.to_uppercase())).is_some() {
            // A user cannot implement these for our types. `Copy` is left out: it changes how the closures
            // of released programs capture a value.
            Config::new().include_dir("schemas").derive([Derive::Eq, Derive::Hash]).compile(schema)?;
        }
    }

    println!("cargo:rerun-if-changed=schemas");
    let entry = |name| {
        format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/schemas/\", {name:?}))),\n")
    };
    let entries: String = file_names(Path::new("schemas"))?.into_iter().map(entry).collect();
    let list = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?).join("schemas.rs");
    Ok(fs::write(list, format!("&[\n{entries}]\n"))?)
}

/// The files under `folder`, in order, with `/` between the parts of their names.
fn file_names(folder: &Path) -> std::io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.path().is_dir() {
            names.extend(file_names(&entry.path())?.iter().map(|inner| format!("{name}/{inner}")));
        } else if name.ends_with(".exp") || name.ends_with(".toml") {
            names.push(name);
        }
    }
    names.sort();
    Ok(names)
}
