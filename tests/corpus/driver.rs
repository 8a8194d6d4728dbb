//! The program that `bindings.rs` builds on generated code. Its arguments are an AP214 assembly to
//! convert to structs, and then pairs of a schema and a file to validate.

use std::collections::HashSet;

use express_runtime::{Bindings, Entity, Model, Result};

fn report<B: Bindings>(file: &str) -> Result<()> {
    println!("{:?}", Model::<B>::read(file)?.0.validate());
    Ok(())
}

fn convert<T: Entity>(model: &Model<T::Bindings>, converted: &mut HashSet<u64>) -> Result<()> {
    for instance in model.iter::<T>() {
        model.get(instance)?;
        converted.insert(model.inspect(instance)?.name());
    }
    Ok(())
}

macro_rules! structs {
    ($($name:ident)*) => {
        fn convert_all(model: &ap214e3::Model, converted: &mut HashSet<u64>) -> Result<()> {
            $(convert::<ap214e3::$name>(model, converted)?;)*
            Ok(())
        }
    };
}

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let (model, _) = ap214e3::Model::read(&arguments[0])?;
let mut converted = HashSet::new();
    convert_all(&model, &mut converted)?;
    let usages = model.iter::<ap214e3::NextAssemblyUsageOccurrence>().count();
    println!("{} instances, {} converted, {usages} usages", model.len(), converted.len());

    arguments[1..].chunks(2).try_for_each(|pair| match pair[0].as_str() {
        "ap214e3" => report::<ap214e3::Bindings>(&pair[1]),
        "ifc2x3" => report::<ifc2x3::Bindings>(&pair[1]),
        _ => report::<ifc4::Bindings>(&pair[1]),
    })
}
