//! Times typed access to each of 228,000 instances, beside a plain `Vec` of structs, and prints the table.
//! One access is too short to time as a process, so all rows run in this one, in turn.

use std::fmt::Write;
use std::hint::black_box;
use std::time::Instant;

use express_runtime::Result;
use points::*;

mod points {
    express_runtime::include_schema!("points");
}

const COUNT: usize = 228_000;
const ROUNDS: usize = 15;

/// Points and spheres alternate, as a file has other instances between its points.
fn model() -> Result<Model> {
    let mut text = "ISO-10303-21;DATA;".to_owned();
    for at in 0..COUNT {
        let (point, sphere) = (2 * at + 1, 2 * at + 2);
        let records =
            format_args!("#{point}=POINT('p{at}',({at}.5,2.,3.));#{sphere}=SPHERE('',#{point},{at}.5);");
        text.write_fmt(records).expect("a string takes any text");
    }
    Ok(Model::from_bytes(text + "ENDSEC;END-ISO-10303-21;")?.0)
}

/// Nanoseconds for each element.
fn time<T, R>(all: &[T], mut access: impl FnMut(&T) -> Result<R>) -> Result<f64> {
    let start = Instant::now();
    for one in all {
        black_box(access(black_box(one))?);
    }
    Ok(start.elapsed().as_secs_f64() * 1e9 / all.len() as f64)
}

fn round(model: &Model) -> Result<Vec<(&'static str, f64)>> {
    let points = Vec::from_iter(model.iter::<Point>());
    let spheres = Vec::from_iter(model.iter::<Sphere>());
    let plain = points.iter().map(|&point| model.get(point)).collect::<Result<Vec<_>>>()?;
    let instances = Vec::from_iter(model.instances_of("point")?);
    let mut changed = model.clone();
    let sum = |point: &Ref<Point>| Ok(point.coordinates_iter(model)?.map(LengthMeasure::value).sum::<f64>());
    Ok(vec![
        ("cloning three reals from a plain struct", time(&plain, |point| Ok(point.coordinates.clone()))?),
        ("a number", time(&spheres, |sphere| sphere.radius(model))?),
        ("a reference", time(&spheres, |sphere| sphere.centre(model))?),
        ("`kind`", time(&points, |point| point.upcast::<Item>().kind(model))?),
        ("a string, as `&str`", time(&points, |point| point.name(model))?),
        ("a string, copied", time(&points, |point| point.name(model).map(str::to_owned))?),
        ("a list, copied by `coordinates`", time(&points, |point| point.coordinates(model))?),
        ("a list, summed through `coordinates_iter`", time(&points, sum)?),
        ("the list by name, `get(\"coordinates\")`", time(&instances, |point| point.get("coordinates"))?),
        ("the whole struct, by `get`", time(&points, |&point| model.get(point))?),
        (
            "`update` of one coordinate",
            time(&points, |&point| changed.update(point, |point| point.coordinates[1].0 += 1.0))?,
        ),
    ])
}

fn main() -> Result<()> {
    let model = model()?;
    let rounds = (0..ROUNDS).map(|_| round(&model)).collect::<Result<Vec<_>>>()?;
    let median = |row: usize| {
        let mut times = Vec::from_iter(rounds.iter().map(|round| round[row].1));
        times.sort_by(f64::total_cmp);
        times[ROUNDS / 2]
    };
    println!("| for each of 228,000 instances | ns | ratio |\n| --- | --: | --: |");
    for (row, (title, _)) in rounds[0].iter().enumerate() {
        println!("| {title} | {:.0} | {:.2} |", median(row), median(row) / median(0));
    }
    println!();
    Ok(())
}
