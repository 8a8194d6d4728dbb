//! Runs expressgen and its peers in turn, as whole processes, and prints Markdown tables of
//! medians, ratios and peak memory.
//!
//! `[EXPRESSGEN_CORPUS=...] cargo run --release -- [JOB]...`

mod builds;
mod cad_rules;
mod hard_inputs;
mod inputs;
mod jobs;
mod measure;
mod migrations;
mod stand_in;
mod tile;
#[path = "../../../tests/shared/typed_rules.rs"]
mod typed_rules;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};

/// Where things are.
struct Bench {
    repository: PathBuf,
    corpus: Option<PathBuf>,
    /// For inputs and scratch crates.
    work: PathBuf,
}

const RELEASE_0_1: &str = "0a0d4f6";
const RELEASE_0_2: &str = "2898d07";

type Job = fn(&Bench) -> Result<()>;

/// Each with whether it needs the corpus.
const JOBS: [(&str, Job, bool); 15] = [
    ("load", jobs::load, false),
    ("rules", jobs::rules, false),
    ("small", jobs::small, false),
    ("exports", cad_rules::exports, true),
    ("large", cad_rules::large, true),
    ("hard", cad_rules::hard, true),
    ("typed", jobs::typed, false),
    ("write", jobs::write, false),
    ("migrate", migrations::migrate, true),
    ("generate", jobs::generate, false),
    ("scale", jobs::scale, false),
    ("modules", jobs::modules, false),
    ("sheets", jobs::sheets, false),
    ("build", builds::ap214, false),
    ("ap242", builds::ap242, false),
];

fn main() -> Result<()> {
    let wanted: Vec<_> = std::env::args().skip(1).collect();
    if let Some(unknown) = wanted.iter().find(|name| JOBS.iter().all(|job| job.0 != *name)) {
        bail!("there is no job `{unknown}`; choose from {:?}", JOBS.map(|job| job.0));
    }
    let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize()?;
    let corpus = std::env::var_os("EXPRESSGEN_CORPUS").map(std::fs::canonicalize).transpose()?;
    if corpus.is_none() {
        println!(
            "EXPRESSGEN_CORPUS is not set, so generated schemas and files stand in for published ones.\n"
        );
    }
    let bench = Bench { work: repository.join("bench/target/work"), repository, corpus };
    std::fs::create_dir_all(&bench.work)?;
    measure::run(bench.cargo(&bench.repository).args(["build", "--release"]))?;
    for (name, job, needs_corpus) in JOBS {
        match wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            true if needs_corpus && bench.corpus.is_none() => {
                println!("The job `{name}` needs the corpus.\n")
            }
            true => job(&bench)?,
            false => {}
        }
    }
    Ok(())
}

impl Bench {
    fn cargo(&self, folder: &Path) -> Command {
        let mut command = Command::new(env!("CARGO"));
        command
            .current_dir(folder)
            .envs(self.corpus.iter().map(|corpus| ("EXPRESSGEN_CORPUS", corpus)))
            .env_remove("CARGO_TARGET_DIR")
            .arg("--quiet");
        command
    }

    fn corpus(&self) -> Result<&Path> {
        self.corpus.as_deref().context("EXPRESSGEN_CORPUS is not set")
    }

    fn command(&self, program: impl AsRef<Path>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(&self.work).env("XDG_CACHE_HOME", self.work.join("cache")).args(arguments);
        command
    }

    fn expressgen(&self, arguments: &[&str]) -> Command {
        self.command(self.repository.join("target/release/expressgen"), arguments)
    }

    /// The sources of a release, from the repository's history.
    fn release(&self, commit: &str) -> Result<PathBuf> {
        let name = format!("release-{commit}");
        let folder = self.work.join(&name);
        if !folder.exists() {
            let repository = self.repository.display().to_string();
            measure::run(&mut self.command("git", &["clone", "--quiet", &repository, &name]))?;
        }
        measure::run(&mut self.command("git", &["-C", &name, "checkout", "--quiet", commit]))?;
        Ok(folder)
    }

    /// A program of this workspace, built.
    fn program(&self, package: &str, name: &str, arguments: &[&str]) -> Result<Command> {
        let folder = self.repository.join("bench");
        measure::run(self.cargo(&folder).args(["build", "--release", "--package", package]))?;
        Ok(self.command(folder.join("target/release").join(name), arguments))
    }

    /// `ap214e3.exp`, `ap242.exp` or `ifc4.exp`, or a stand-in with as many entities.
    fn schema(&self, name: &str) -> Result<String> {
        match &self.corpus {
            Some(corpus) => Ok(corpus.join("express/long-form").join(name).display().to_string()),
            None => self.stand_in_schema(if name == "ap242.exp" { 340 } else { 180 }),
        }
    }
}
