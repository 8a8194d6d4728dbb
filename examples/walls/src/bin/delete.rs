//! Deletes the first wall of a file: `IFC4_SCHEMA=ifc4.exp cargo run --bin delete -- in.ifc out.ifc`

use express_runtime::RemoveOptions;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let argument = |at| std::env::args().nth(at).ok_or("usage: delete FILE OUTPUT");
    let (mut model, _) = walls::Model::read(argument(1)?)?;
    let wall = model.iter::<walls::IfcWall>().next().ok_or("the file has no wall")?;
    let removal = model.remove_with(wall, &RemoveOptions::new().dependents(true).unused(true))?;
    println!("{wall}: {} instances removed, {} changed", removal.removed.len(), removal.changed.len());
    model.write(argument(2)?)?;
    Ok(())
}
