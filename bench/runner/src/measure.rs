//! Times processes, and prints the tables.

use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use wait4::Wait4;

/// What to run, under a title.
pub struct Row {
    title: String,
    command: Command,
    status: i32,
    prepare: Box<dyn Fn() -> Result<()>>,
}

pub fn row(title: impl Into<String>, command: Command) -> Row {
    Row { title: title.into(), command, status: 0, prepare: Box::new(|| Ok(())) }
}

impl Row {
    /// For input that is known to have errors.
    pub fn exiting(self, status: i32) -> Row {
        Row { status, ..self }
    }

    /// As on the first run with a schema, apart from writing the cache.
    pub fn without_cache(mut self) -> Row {
        self.command.env("EXPRESSGEN_NO_CACHE", "1");
        self
    }

    /// Runs `prepare`, untimed, before each run.
    pub fn after(self, prepare: impl Fn() -> Result<()> + 'static) -> Row {
        Row { prepare: Box::new(prepare), ..self }
    }

    /// Seconds and MiB.
    fn sample(&mut self) -> Result<(f64, f64)> {
        (self.prepare)()?;
        let start = Instant::now();
        let ended = self.command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.wait4()?;
        ensure!(ended.status.code() == Some(self.status), "{:?} ended with {}", self.command, ended.status);
        Ok((start.elapsed().as_secs_f64(), ended.rusage.maxrss as f64 / f64::from(1 << 20)))
    }
}

pub fn run(command: &mut Command) -> Result<()> {
    ensure!(command.status()?.success(), "{command:?} failed");
    Ok(())
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Runs the rows in turn, once to warm up and then `rounds` times. Returns their median seconds and MiB.
fn measure(rounds: usize, rows: &mut [Row]) -> Result<Vec<(f64, f64)>> {
    let mut round = || rows.iter_mut().map(Row::sample).collect::<Result<Vec<_>>>();
    round()?;
    let samples = (0..rounds).map(|_| round()).collect::<Result<Vec<_>>>()?;
    let medians = |at: usize| {
        (median(samples.iter().map(|round| round[at].0)), median(samples.iter().map(|round| round[at].1)))
    };
    Ok((0..rows.len()).map(medians).collect())
}

/// Ratios are to the first row.
pub fn table(title: &str, rounds: usize, mut rows: Vec<Row>) -> Result<()> {
    let medians = measure(rounds, &mut rows)?;
    println!("| {title} | seconds | ratio | peak MiB | ratio |\n| --- | --: | --: | --: | --: |");
    for (row, (seconds, memory)) in rows.iter().zip(&medians) {
        let ratios = (seconds / medians[0].0, memory / medians[0].1);
        println!("| {} | {seconds:.2} | {:.2} | {memory:.0} | {:.2} |", row.title, ratios.0, ratios.1);
    }
    println!();
    Ok(())
}

/// A line for each pair of runs, with the ratios of the second to the first.
pub fn pairs(title: &str, [first, second]: [&str; 2], rounds: usize, pairs: Vec<[Row; 2]>) -> Result<()> {
    println!(
        "| {title} | {first}, s | {second}, s | ratio | ratio of peak memory |\n| --- | --: | --: | --: | --: |"
    );
    for mut pair in pairs {
        let medians = measure(rounds, &mut pair)?;
        let (before, after) = (medians[0], medians[1]);
        let ratios = (after.0 / before.0, after.1 / before.1);
        println!(
            "| {} | {:.2} | {:.2} | {:.2} | {:.2} |",
            pair[0].title, before.0, after.0, ratios.0, ratios.1
        );
    }
    println!();
    Ok(())
}
