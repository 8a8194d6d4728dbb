//! Runs all rules of IFC4 on a file, as generated Rust.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (model, _) = ifc4::Model::read(std::env::args_os().nth(1).ok_or("usage: ifc4 FILE")?)?;
    println!("{:?}", model.validate().rules());
    Ok(())
}
