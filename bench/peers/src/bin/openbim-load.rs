//! Parses a Part 21 file with openbim-step, on two threads.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let bytes = std::fs::read(std::env::args_os().nth(1).ok_or("usage: openbim-load FILE")?)?;
    let outcome = openbim_step::parse_parallel_with(&bytes, Default::default(), 2)?;
    println!("{} instances", outcome.exchange.data.records.len());
    // Freeing the result is no part of loading it.
    std::process::exit(0)
}
