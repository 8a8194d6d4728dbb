//! The benchmarks of the command.

use anyhow::Result;

use crate::Bench;
use crate::measure::{Row, pairs, row, run, table};

const ROUNDS: usize = 7;

impl Bench {
    fn load(&self, title: &str, file: &str, more: &[&str]) -> Result<Row> {
        let schema = self.schema("ap214e3.exp")?;
        Ok(row(
            title,
            self.expressgen(&[&["validate", "--no-rules", "--schema", &schema, file], more].concat()),
        ))
    }

    /// Tiling repeats keys, so a tiled file of the corpus breaks UNIQUE rules.
    fn check_bim(&self, title: &str, file: &str, is_tiled: bool) -> Result<Row> {
        let command =
            self.expressgen(&["validate", "--format", "json", "--schema", &self.schema("ifc4.exp")?, file]);
        Ok(row(title, command).exiting((is_tiled && self.corpus.is_some()).into()))
    }

    /// The old output goes first: replacing a file waits for the disk, and creating one does not.
    fn convert(&self, title: &str, schema: &str, file: &str, output: &str) -> Row {
        let old = self.work.join(output);
        let remove = move || Ok(if old.exists() { std::fs::remove_file(&old) } else { Ok(()) }?);
        row(title, self.expressgen(&["convert", "--schema", schema, file, "-o", output])).after(remove)
    }
}

pub fn load(bench: &Bench) -> Result<()> {
    let cad = bench.cad(100.0)?;
    let schema = bench.schema("ap214e3.exp")?;
    let rows = vec![
        row("openbim-step 0.11.0: 2 threads, no schema", bench.program("peers", "openbim-load", &[&cad])?),
        row("`wc -l`", bench.command("wc", &["-l", &cad])),
        bench.load("`validate --no-rules`", &cad, &[])?,
        bench.load("the same, with no cache", &cad, &[])?.without_cache(),
        bench.load("the same, `--threads 1`", &cad, &["--threads", "1"])?,
        row("`bom`", bench.expressgen(&["bom", "--schema", &schema, &cad])),
    ];
    table("load CAD", ROUNDS, rows)
}

pub fn rules(bench: &Bench) -> Result<()> {
    let bim = bench.bim(29.0)?;
    let mut rows = vec![
        bench.check_bim("`validate --format json`", &bim, true)?,
        bench.check_bim("the same, with no cache", &bim, true)?.without_cache(),
    ];
    // These two know no schema but IFC4.
    if bench.corpus.is_some() {
        let peer = bench.program("peers", "ifc-check", &[&bench.schema("ifc4.exp")?, &bim])?;
        rows.insert(0, row("ifc-validate 0.7.0", peer));
        rows.push(row("generated bindings", bench.program("ifc4", "ifc4", &[&bim])?));
    }
    table("load BIM and run all rules", ROUNDS, rows)?;
    if bench.corpus.is_some() {
        run(&mut bench.program("ifc4", "back-ends", &[&bench.schema("ifc4.exp")?, &bim])?)?;
    }
    Ok(())
}

pub fn small(bench: &Bench) -> Result<()> {
    let file = bench.tiled("cad/freecad-ap242-bolt.stp", 0.0)?;
    let schema = bench.schema("ap242.exp")?;
    let arguments = ["validate", "--schema", &schema, &file];
    let old = bench.release(crate::RELEASE_0_1)?;
    run(bench.cargo(&old).args(["build", "--release"]))?;
    let rows = vec![
        row("release 0.1", bench.command(old.join("target/release/expressgen"), &arguments)),
        row("now", bench.expressgen(&arguments)),
        row("now, with no cache", bench.expressgen(&arguments)).without_cache(),
    ];
    table("`validate` a small AP242 file", ROUNDS, rows)
}

pub fn typed(bench: &Bench) -> Result<()> {
    run(&mut bench.program("typed", "typed", &[])?)
}

pub fn write(bench: &Bench) -> Result<()> {
    let cad = bench.cad(100.0)?;
    let schema = bench.schema("ap214e3.exp")?;
    let rows = vec![
        bench.load("load Part 21", &cad, &[])?,
        bench.convert("load it and write Part 21", &schema, &cad, "cad.stp"),
        bench.convert("load it and write STEP-JSON", &schema, &cad, "cad.json"),
        bench.load("load STEP-JSON", "cad.json", &[])?,
        bench.convert("load it and write XML", &schema, &cad, "cad.xml"),
        bench.load("load XML", "cad.xml", &[])?,
    ];
    table("CAD in each format", ROUNDS, rows)
}

pub fn generate(bench: &Bench) -> Result<()> {
    let schema = bench.schema("ap242.exp")?;
    let rows = vec![
        row("`check --syntax-only`", bench.expressgen(&["check", "--syntax-only", &schema])),
        row("`generate`", bench.expressgen(&["generate", &schema])),
        row("`doc`", bench.expressgen(&["doc", &schema, "-o", "site"])),
    ];
    table("AP242", ROUNDS, rows)?;
    let bytes = bench.expressgen(&["generate", &schema]).output()?.stdout.len();
    println!("Its bindings have {:.1} MB.\n", bytes as f64 / 1e6);

    println!("| `WHERE` rules with no `Val` | of | share |\n| --- | --: | --: |");
    let gost = bench.repository.join("schemas/gost_r_2_525.exp").display().to_string();
    for (title, schema) in [
        ("GOST R 2.525", gost),
        ("IFC4", bench.schema("ifc4.exp")?),
        ("AP214", bench.schema("ap214e3.exp")?),
        ("AP242", schema),
    ] {
        let code = String::from_utf8(bench.expressgen(&["generate", &schema]).output()?.stdout)?;
        let (typed, all) = crate::typed_rules::count_typed_rules(&code);
        println!("| {title}: {typed} | {all} | {}% |", 100 * typed / all.max(1));
    }
    println!();
    Ok(())
}

pub fn scale(bench: &Bench) -> Result<()> {
    table(
        "load CAD",
        ROUNDS,
        vec![
            bench.load("10 MB", &bench.cad(10.0)?, &[])?,
            bench.load("100 MB", &bench.cad(100.0)?, &[])?,
            bench.load("1 GB", &bench.cad(1000.0)?, &[])?,
        ],
    )?;
    let rows = vec![
        bench.check_bim("2.9 MB", &bench.bim(2.9)?, false)?,
        bench.check_bim("29 MB", &bench.bim(29.0)?, true)?,
    ];
    table("validate BIM", ROUNDS, rows)?;
    let files = [("10,000 usages", bench.gost(10_000)?), ("100,000 usages", bench.gost(100_000)?)];
    for command in ["validate", "convert", "bom"] {
        let rows = files.iter().map(|(title, file)| match command {
            "convert" => bench.convert(title, "GOST_R_2_525", file, "gost.json"),
            _ => row(*title, bench.expressgen(&[command, file])),
        });
        table(&format!("`{command}` a GOST structure"), ROUNDS, rows.collect())?;
    }
    let files = [("10,000 anchors", bench.anchored(10_000)?), ("100,000 anchors", bench.anchored(100_000)?)];
    let rows = files.iter().map(|(title, file)| bench.convert(title, "GOST_R_2_525", file, "anchors.json"));
    table("`convert` to STEP-JSON", ROUNDS, rows.collect())
}

pub fn modules(bench: &Bench) -> Result<()> {
    let adding = |count| Ok(row(format!("{count} of each"), bench.program("modules", "modules", &[count])?));
    table(
        "add groups and solutions",
        ROUNDS,
        ["1000", "10000", "100000"].map(adding).into_iter().collect::<Result<_>>()?,
    )
}

pub fn sheets(bench: &Bench) -> Result<()> {
    let mut rows = Vec::new();
    let sizes = [10_000, 100_000];
    for size in sizes {
        for (revised, name) in [(false, "old"), (true, "new")] {
            run(&mut bench.expressgen(&[
                "import",
                &bench.sheet(size, revised)?,
                "-o",
                &format!("{name}-{size}.stp"),
            ]))?;
        }
        run(&mut bench.expressgen(&["tree", &format!("old-{size}.stp"), "-o", &format!("old-{size}.xlsx")]))?;
    }
    for (title, line, status) in [
        ("`import` CSV", "import sheet-N-false.csv -o out.stp", 0),
        ("`import` XLSX", "import old-N.xlsx -o out.stp", 0),
        ("`import` two files that have all in common", "import old-N.stp old-N.xlsx -o out.stp", 0),
        ("`compare`", "compare old-N.stp new-N.stp", 1),
    ] {
        rows.push(sizes.map(|size| {
            row(title, bench.expressgen(&Vec::from_iter(line.replace('N', &size.to_string()).split(' '))))
                .exiting(status)
        }));
    }
    pairs("a structure of", ["10,000 rows", "100,000 rows"], 3, rows)
}
