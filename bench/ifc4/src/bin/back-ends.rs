//! The time that the rules of IFC4 take on a file, as generated Rust and in the interpreter, on one thread.

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use express_runtime::{Bindings, ReadOptions, Source, Store, ValidateOptions};

const ROUNDS: usize = 7;

/// What running the rules adds to checking the structure, in seconds.
fn time_in_rules(store: &Store) -> f64 {
    let [without, with] = [false, true].map(|rules| {
        let start = Instant::now();
        std::hint::black_box(store.validate_with(&ValidateOptions::new().parallel(false).rules(rules)));
        start.elapsed().as_secs_f64()
    });
    with - without
}

fn main() -> Result<(), Box<dyn Error>> {
    let [schema, file] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        return Err("usage: back-ends SCHEMA FILE".into());
    };
    let source = Source::open(file, &ReadOptions::new())?;
    let generated = source.read(Arc::clone(ifc4::Bindings::schema()))?.0;
    let schema = express_sema::Loader::new().file(schema).load(None)?.schema;
    let interpreted = source.read(express_interpreter::interpret(schema)?)?.0;
    // This also builds the indexes, which both then find ready.
    if generated.validate() != interpreted.validate() {
        return Err("the two reports differ".into());
    }
    let rounds = Vec::from_iter((0..ROUNDS).map(|_| [&generated, &interpreted].map(time_in_rules)));
    let [generated, interpreted] = [0, 1].map(|back_end| {
        let mut times = Vec::from_iter(rounds.iter().map(|round| round[back_end]));
        times.sort_by(f64::total_cmp);
        times[ROUNDS / 2]
    });
    println!("| time in the rules of BIM, on one thread | seconds | ratio |\n| --- | --: | --: |");
    println!("| generated bindings | {generated:.2} | 1.00 |");
    println!("| the interpreter | {interpreted:.2} | {:.2} |\n", interpreted / generated);
    Ok(())
}
