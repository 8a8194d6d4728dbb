//! Runs expressgen and its peers in turn, as whole processes, and prints Markdown tables of
//! medians, ratios and peak memory.
//!
//! `EXPRESSGEN_CORPUS=... cargo run --release -- [load|rules|exports|large|write|migrate|generate|scale|sheets|build|ap242]...`

mod builds;
mod cad_rules;
mod inputs;
mod jobs;
mod measure;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};

/// Where things are.
struct Bench {
    repository: PathBuf,
    corpus: PathBuf,
    /// For inputs and scratch crates.
    work: PathBuf,
}

type Job = fn(&Bench) -> Result<()>;

const JOBS: [(&str, Job); 11] = [
    ("load", jobs::load),
    ("rules", jobs::rules),
    ("exports", cad_rules::exports),
    ("large", cad_rules::large),
    ("write", jobs::write),
    ("migrate", cad_rules::migrate),
    ("generate", jobs::generate),
    ("scale", jobs::scale),
    ("sheets", jobs::sheets),
    ("build", builds::ap214),
    ("ap242", builds::ap242),
];

fn main() -> Result<()> {
    let wanted: Vec<_> = std::env::args().skip(1).collect();
    if let Some(unknown) = wanted.iter().find(|name| JOBS.iter().all(|job| job.0 != *name)) {
        bail!("there is no job `{unknown}`; choose from {:?}", JOBS.map(|job| job.0));
    }
    let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize()?;
    let corpus = Path::new(&std::env::var_os("EXPRESSGEN_CORPUS").context("EXPRESSGEN_CORPUS is not set")?)
        .canonicalize()?;
    let bench = Bench { work: repository.join("bench/target/work"), repository, corpus };
    std::fs::create_dir_all(&bench.work)?;
    measure::run(bench.cargo(&bench.repository).args(["build", "--release"]))?;
    JOBS.iter()
        .filter(|job| wanted.is_empty() || wanted.iter().any(|name| name == job.0))
        .try_for_each(|job| job.1(&bench))
}

impl Bench {
    fn cargo(&self, folder: &Path) -> Command {
        let mut command = Command::new(env!("CARGO"));
        command
            .current_dir(folder)
            .env("EXPRESSGEN_CORPUS", &self.corpus)
            .env_remove("CARGO_TARGET_DIR")
            .arg("--quiet");
        command
    }

    fn expressgen(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(self.repository.join("target/release/expressgen"));
        command.current_dir(&self.work).args(arguments);
        command
    }

    /// A program of this workspace, built.
    fn program(&self, package: &str, name: &str, arguments: &[&str]) -> Result<Command> {
        let folder = self.repository.join("bench");
        measure::run(self.cargo(&folder).args(["build", "--release", "--package", package]))?;
        let mut command = Command::new(folder.join("target/release").join(name));
        command.current_dir(&self.work).args(arguments);
        Ok(command)
    }

    fn schema(&self, name: &str) -> String {
        self.corpus.join("express/long-form").join(name).display().to_string()
    }
}
