//! Validates a file with whatever schema it needs, as `expressgen validate` does.
//!
//! `cargo run --example validate -- FILE`

use expressgen::tools::catalog::Schemas;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let file = std::env::args().nth(1).ok_or("usage: validate FILE")?;
    let validated = expressgen::validator(Schemas::new(expressgen::catalog())?).validate_file(file)?;
    validated.notices().iter().for_each(|notice| eprint!("{notice}"));
    print!("{validated}");
    std::process::exit(i32::from(!validated.report().is_valid()))
}
