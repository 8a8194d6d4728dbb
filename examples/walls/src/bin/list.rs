//! Lists the walls of an IFC4 file with their properties.
//!
//! `IFC4_SCHEMA=ifc4.exp cargo run --bin list -- building.ifc`

use std::error::Error;

use express_runtime::Result;
use walls::*;

fn main() -> Result<(), Box<dyn Error>> {
    let (model, findings) = Model::read(std::env::args().nth(1).ok_or("usage: list FILE")?)?;
    findings.iter().for_each(|finding| eprintln!("{finding}"));
    for wall in model.iter::<IfcWall>() {
        println!("{wall} {}", wall.name(&model)?.unwrap_or("(no name)"));
        for relation in wall.is_defined_by(&model)? {
            let definitions = match relation.relating_property_definition(&model)? {
                IfcPropertySetDefinitionSelect::IfcPropertySetDefinition(one) => vec![one],
                IfcPropertySetDefinitionSelect::IfcPropertySetDefinitionSet(several) => several.0,
            };
            for set in definitions.into_iter().filter_map(|definition| model.downcast(definition)) {
                print_properties(&model, set)?;
            }
        }
    }
    Ok(())
}

fn print_properties(model: &Model, set: Ref<IfcPropertySet>) -> Result<()> {
    for property in set.has_properties(model)? {
        let values = match property.kind(model)? {
            IfcPropertyKind::IfcPropertySingleValue(it) => Vec::from_iter(it.nominal_value(model)?),
            IfcPropertyKind::IfcPropertyEnumeratedValue(it) => {
                it.enumeration_values(model)?.unwrap_or_default()
            }
            IfcPropertyKind::IfcPropertyListValue(it) => it.list_values(model)?.unwrap_or_default(),
            _ => continue,
        };
        let values = Vec::from_iter(values.iter().map(IfcValue::to_string)).join(", ");
        println!("  {}.{} = {values}", set.name(model)?.unwrap_or_default(), property.name(model)?);
    }
    Ok(())
}
