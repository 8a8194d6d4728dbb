//! What running all rules adds to loading a CAD file, and how that grows with the file.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::Bench;
use crate::hard_inputs::Growth;
use crate::measure::{Row, pairs, row};

const ROUNDS: usize = 5;
const AP214: &str = "long-form/ap214e3.exp";
const TILED: [&str; 3] = ["p21/as1-oc-214.stp", "cad/inventor-robot.stp", "cad/creo-module.stp"];

/// The start of the name in a file's header, and the schemas to try for it.
const SCHEMAS: [(&str, &[&str]); 4] = [
    ("AUTOMOTIVE_DESIGN", &[AP214]),
    ("CONFIG_CONTROL_DESIGN", &["long-form/ap203.exp"]),
    ("AP242", &["long-form/ap242.exp", "editions/ap242e2.exp", "editions/ap242e3.exp"]),
    ("IFC4", &["long-form/ifc4.exp"]),
];

impl Bench {
    /// Real exports violate rules, so any verdict will do; but every rule must have one.
    fn validate(&self, title: &str, schema: &str, file: &str, flags: &[&str]) -> Result<Row> {
        let schema = self.corpus()?.join("express").join(schema).display().to_string();
        let command = || self.expressgen(&[&["validate", "--schema", &schema, file], flags].concat());
        let output = command().output()?;
        let summary = String::from_utf8_lossy(&output.stdout).lines().last().unwrap_or_default().to_owned();
        ensure!(summary.ends_with(" 0 failed") || summary.ends_with("not run"), "{file}: {summary}");
        Ok(row(title, command()).exiting(output.status.code().unwrap_or_default()))
    }

    fn without_and_with_rules(&self, title: &str, schema: &str, file: &str) -> Result<[Row; 2]> {
        Ok([self.validate(title, schema, file, &["--no-rules"])?, self.validate(title, schema, file, &[])?])
    }

    fn exports(&self) -> Result<Vec<PathBuf>> {
        let mut files = vec![self.corpus()?.join("cad/s1-c5-214/s1-c5-214.stp")];
        for folder in ["cad", "p21"] {
            for entry in std::fs::read_dir(self.corpus()?.join(folder))? {
                files.push(entry?.path());
            }
        }
        files.retain(|file| file.is_file());
        files.sort();
        Ok(files)
    }
}

fn stem(path: impl AsRef<Path>) -> String {
    path.as_ref().file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn exports(bench: &Bench) -> Result<()> {
    let mut rows = Vec::new();
    for file in bench.exports()? {
        let text = String::from_utf8_lossy(&std::fs::read(&file)?).into_owned();
        let named =
            text.split_once("FILE_SCHEMA").and_then(|(_, rest)| rest.split('\'').nth(1)).unwrap_or_default();
        let schemas = SCHEMAS.iter().find(|entry| named.starts_with(entry.0));
        for schema in schemas.ok_or_else(|| anyhow::anyhow!("{file:?} has the schema {named}"))?.1 {
            let title = format!("{}, {}", stem(&file), stem(schema));
            rows.push(bench.without_and_with_rules(&title, schema, &file.display().to_string())?);
        }
    }
    pairs("export", ["`--no-rules`", "all rules"], ROUNDS, rows)
}

pub fn large(bench: &Bench) -> Result<()> {
    let hundred = |source| bench.without_and_with_rules(&stem(source), AP214, &bench.tiled(source, 100.0)?);
    pairs(
        "100 MB of",
        ["`--no-rules`", "all rules"],
        ROUNDS,
        TILED.into_iter().map(hundred).collect::<Result<_>>()?,
    )?;

    let mut sizes = Vec::new();
    for source in TILED {
        sizes.push((
            format!("10 MB of {}", stem(source)),
            [bench.tiled(source, 10.0)?, bench.tiled(source, 100.0)?],
        ));
    }
    sizes.extend([
        ("2,000 styled faces".to_owned(), [bench.styled_faces(2_000)?, bench.styled_faces(20_000)?]),
        (
            "30 levels that each use the next twice".to_owned(),
            [bench.assembly(30, 2)?, bench.assembly(300, 2)?],
        ),
        ("300 such levels".to_owned(), [bench.assembly(300, 2)?, bench.assembly(3_000, 2)?]),
    ]);
    let both = |(title, [small, large]): &(String, [String; 2])| {
        Ok([bench.validate(title, AP214, small, &[])?, bench.validate(title, AP214, large, &[])?])
    };
    pairs("all rules on", ["that", "ten times that"], ROUNDS, sizes.iter().map(both).collect::<Result<_>>()?)
}

/// Files with thousands of one thing, under each edition that they fit.
pub fn hard(bench: &Bench) -> Result<()> {
    const AP242: [&str; 3] = ["long-form/ap242.exp", "editions/ap242e3.exp", "newer/ap242e4.exp"];
    let all = [&["long-form/ap203.exp", "long-form/ap203e2.exp", AP214][..], &AP242].concat();
    let inputs: [(&str, Growth, usize, &[&str]); 12] = [
        ("1,000 uses of a screw", Growth::Uses, 1_000, &all),
        ("the same, related the other way round", Growth::ReversedUses, 1_000, &all),
        ("1,000 assemblies that use it", Growth::Parents, 1_000, &all),
        ("1,000 mapped screws", Growth::MappedUses, 1_000, &all),
        ("1,000 uses with shapes of their own", Growth::UsesWithShapes, 1_000, &all),
        ("1,000 uses of an assembly of as many", Growth::NestedUses, 1_000, &all),
        ("100 datum systems", Growth::DatumSystems, 100, &AP242),
        ("40 datum systems and 1,000 aspects", Growth::DatumSystemsAndAspects, 40, &AP242),
        ("8,000 shape aspects", Growth::Aspects, 8_000, &AP242),
        ("200 equal datum systems", Growth::EqualDatumSystems, 200, &AP242[2..]),
        ("300 tolerances with ids", Growth::Tolerances, 300, &AP242[2..]),
        ("100 sequences of a laminate", Growth::Laminates, 100, &AP242[2..]),
    ];
    let mut rows = Vec::new();
    for (title, growth, size, schemas) in inputs {
        let [small, large] = [bench.hard_input(growth, size)?, bench.hard_input(growth, 10 * size)?];
        for schema in schemas {
            let title = format!("{title}, {}", stem(schema));
            rows.push([
                bench.validate(&title, schema, &small, &[])?,
                bench.validate(&title, schema, &large, &[])?,
            ]);
        }
    }
    pairs("all rules on", ["that", "ten times that"], ROUNDS, rows)
}
