//! How long generated code takes to compile: a debug build from nothing, with its dependencies built.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::Bench;
use crate::measure::{Row, row, run, table};

const ROUNDS: usize = 3;

fn dependency(name: &str, folder: &Path) -> String {
    format!("{name} = {{ path = {folder:?} }}")
}

impl Bench {
    /// A library crate in the work folder, with an empty `lib.rs`.
    fn scratch_crate(&self, name: &str, dependencies: &str) -> Result<PathBuf> {
        let folder = self.work.join(name);
        fs::create_dir_all(folder.join("src"))?;
        let package = format!("[package]\nname = \"{name}\"\nversion = \"0.0.0\"\nedition = \"2021\"\n");
        fs::write(
            folder.join("Cargo.toml"),
            format!("{package}[workspace]\n[dependencies]\n{dependencies}\n"),
        )?;
        fs::write(folder.join("src/lib.rs"), "")?;
        Ok(folder)
    }

    fn build(&self, title: &str, folder: &Path, changed: &str) -> Row {
        let mut build = self.cargo(folder);
        build.arg("build").env("CARGO_INCREMENTAL", "0").env("CARGO_TARGET_DIR", self.work.join("target"));
        let changed = folder.join(changed);
        row(title, build).after(move || Ok(fs::write(&changed, fs::read(&changed)?)?))
    }

    fn bindings(&self, title: &str, name: &str, schema: &str, options: &[&str]) -> Result<Row> {
        let folder =
            self.scratch_crate(name, &dependency("express-runtime", &self.repository.join("runtime")))?;
        let mut generate =
            self.expressgen(&["generate", &self.schema(schema)?, "-o", &format!("{name}/src/lib.rs")]);
        run(generate.args(options).stderr(std::process::Stdio::null()))?;
        Ok(self.build(title, &folder, "src/lib.rs"))
    }

    /// A crate that only generates AP242, with the generator of these sources.
    fn build_script(&self, title: &str, name: &str, sources: &Path) -> Result<Row> {
        let generator = dependency("express-codegen", &sources.join("codegen"));
        let folder = self.scratch_crate(name, &format!("[build-dependencies]\n{generator}"))?;
        fs::write(folder.join("ap242.exp"), fs::read(self.schema("ap242.exp")?)?)?;
        fs::write(
            folder.join("build.rs"),
            "fn main() { express_codegen::Config::new().compile(\"ap242.exp\").unwrap() }",
        )?;
        Ok(self.build(title, &folder, "ap242.exp"))
    }

    /// AP214 as release 0.2 generated it, on the runtime of that release.
    fn released_bindings(&self) -> Result<Row> {
        let sources = self.release(crate::RELEASE_0_2)?;
        let folder =
            self.scratch_crate("ap214-0-2", &dependency("express-runtime", &sources.join("runtime")))?;
        let generator =
            self.scratch_crate("generator-0-2", &dependency("express-codegen", &sources.join("codegen")))?;
        let program = format!(
            "fn main() {{
                let schema = express_codegen::Loader::new().file({:?}).load(None).unwrap().schema;
                std::fs::write({:?}, express_codegen::Config::new().generate(&schema).unwrap()).unwrap();
            }}",
            self.work.join(self.schema("ap214e3.exp")?),
            folder.join("src/lib.rs")
        );
        fs::write(generator.join("src/main.rs"), program)?;
        run(self.cargo(&generator).arg("run").env("CARGO_TARGET_DIR", self.work.join("target")))?;
        Ok(self.build("release 0.2, with all rules", &folder, "src/lib.rs"))
    }

    fn peer_reader(&self) -> Result<Row> {
        let install =
            ["install", "iso-10303@0.5.0", "--features", "gencode", "--bin", "gencode", "--root", "."];
        run(self.cargo(&self.work).args(install))?;
        let folder = self.scratch_crate("peer-ap214", "iso-10303 = \"=0.5.0\"")?;
        let mut generate = Command::new(self.work.join("bin/gencode"));
        run(generate
            .arg(self.schema("ap214e3.exp")?)
            .arg(folder.join("src/lib.rs"))
            .arg("Ap214")
            .stdout(std::process::Stdio::null()))?;
        Ok(self.build("the reader of iso-10303 0.5", &folder, "src/lib.rs"))
    }
}

pub fn ap214(bench: &Bench) -> Result<()> {
    let mut rows = Vec::from_iter(bench.corpus.is_some().then(|| bench.peer_reader()).transpose()?);
    rows.push(bench.bindings("`--no-rules`", "ap214-no-rules", "ap214e3.exp", &["--no-rules"])?);
    rows.push(bench.bindings("with all rules", "ap214", "ap214e3.exp", &[])?);
    rows.push(bench.released_bindings()?);
    table("build AP214", ROUNDS, rows)
}

pub fn ap242(bench: &Bench) -> Result<()> {
    let rows = vec![
        bench.build_script("release 0.1", "script-0-1", &bench.release(crate::RELEASE_0_1)?)?,
        bench.build_script("now", "script", &bench.repository)?,
    ];
    table("the build script alone, for AP242", ROUNDS, rows)?;
    let rows = vec![
        bench.bindings("whole", "ap242", "ap242.exp", &[])?,
        bench.bindings("`--no-rules`", "ap242-no-rules", "ap242.exp", &["--no-rules"])?,
        bench.bindings(
            "`--only next_assembly_usage_occurrence`",
            "ap242-only",
            "ap242.exp",
            &["--only", "next_assembly_usage_occurrence"],
        )?,
    ];
    table("build AP242", 1, rows)
}
