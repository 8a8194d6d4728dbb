//! `migrate` with the shipped plans, beside IfcOpenShell's Migrator, and on ten times the input.

use anyhow::Result;

use crate::Bench;
use crate::measure::{Row, pairs, row, table};

const ROUNDS: usize = 3;

fn migrating(bench: &Bench, file: &str, plan: &str, [old, new]: [&str; 2]) -> Result<Row> {
    let corpus = bench.corpus()?;
    let [old, new] = [old, new].map(|path| corpus.join(format!("express/{path}.exp")).display().to_string());
    let arguments = ["migrate", file, "--from", &old, "--to", &new, "--plan", plan, "-o", "migrated.stp"];
    Ok(row(format!("`migrate --plan {plan}`"), bench.expressgen(&arguments)))
}

pub fn migrate(bench: &Bench) -> Result<()> {
    let revit = |megabytes| bench.tiled("migrate/revit-ifc2x3.ifc", megabytes);
    let to_ifc4 = |megabytes| {
        migrating(bench, &revit(megabytes)?, "ifc2x3-ifc4", ["long-form/ifc2x3", "long-form/ifc4"])
    };
    let to_ap242 = |megabytes| {
        migrating(bench, &bench.cad(megabytes)?, "ap214-ap242", ["long-form/ap214e3", "editions/ap242e3"])
    };

    if bench.command("python3", &["-c", "import ifcopenshell"]).output()?.status.success() {
        let script = bench.repository.join("bench/peers/migrate_ifc.py").display().to_string();
        let peer = bench.command("python3", &[&script, &revit(5.0)?, "migrated.ifc"]);
        table(
            "IFC2X3 to IFC4, 5 MB",
            ROUNDS,
            vec![row("IfcOpenShell's Migrator: no checks", peer), to_ifc4(5.0)?],
        )?;
    } else {
        println!("The peer of `migrate` needs `pip install ifcopenshell`.\n");
    }
    // Each copy of the model repeats its GlobalIds, so a larger one would have more errors than are kept.
    let rows = vec![[to_ifc4(2.5)?, to_ifc4(25.0)?], [to_ap242(10.0)?, to_ap242(100.0)?]];
    pairs("migrate", ["that", "ten times that"], ROUNDS, rows)
}
