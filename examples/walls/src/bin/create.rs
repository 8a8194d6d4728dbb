//! Makes an IFC4 file from nothing: a project with one wall, which has a shape and properties.
//!
//! `IFC4_SCHEMA=ifc4.exp cargo run --bin create -- wall.ifc`

use std::error::Error;

use express_runtime::Result;
use walls::*;

fn main() -> Result<(), Box<dyn Error>> {
    let output = std::env::args().nth(1).ok_or("usage: create OUTPUT")?;
    let mut model = Model::new();
    let origin = model.insert(IfcCartesianPoint::new(vec_of([0.0, 0.0, 0.0])))?;
    let axes = model.insert(IfcAxis2Placement3D::new(origin))?;
    let context = model.insert(IfcGeometricRepresentationContext::new(3, axes))?;
    let metre = IfcSiUnit::new(IfcUnitEnum::Lengthunit, IfcSiUnitName::Metre);
    let metre = model.insert(metre)?;
    let units = model.insert(IfcUnitAssignment::new(vec![metre.into()]))?;
    model.insert(IfcProject {
        name: Some("Shed".into()),
        representation_contexts: Some(vec![context.upcast()]),
        units_in_context: Some(units),
        ..IfcProject::new(global_id(1))
    })?;

    let placement = model.insert(IfcLocalPlacement::new(axes))?;
    let shape = block(&mut model, context)?;
    let wall = model.insert(IfcWall {
        name: Some("North".into()),
        object_placement: Some(placement.upcast()),
        representation: Some(shape.upcast()),
        ..IfcWall::new(global_id(2))
    })?;

    let external = model.insert(IfcPropertySingleValue {
        nominal_value: Some(IfcBoolean(true).into()),
        ..IfcPropertySingleValue::new("IsExternal")
    })?;
    let set = model.insert(IfcPropertySet {
        name: Some("Pset_WallCommon".into()),
        ..IfcPropertySet::new(global_id(3), vec![external.upcast()])
    })?;
    let set = IfcPropertySetDefinitionSelect::IfcPropertySetDefinition(set.upcast());
    model.insert(IfcRelDefinesByProperties::new(global_id(4), vec![wall.upcast()], set))?;

    if let Some(finding) = model.validate().errors().next() {
        return Err(finding.to_string().into());
    }
    model.write(output)?;
    Ok(())
}

/// A real program takes these from UUIDs.
fn global_id(number: u32) -> String {
    format!("{number:022}")
}

/// 5 by 0.2 by 3 metres.
fn block(
    model: &mut Model,
    context: Ref<IfcGeometricRepresentationContext>,
) -> Result<Ref<IfcProductDefinitionShape>> {
    let plan = model.insert(IfcRectangleProfileDef::new(IfcProfileTypeEnum::Area, 5.0, 0.2))?;
    let up = model.insert(IfcDirection::new(vec_of([0.0, 0.0, 1.0])))?;
    let solid = model.insert(IfcExtrudedAreaSolid::new(plan.upcast(), up, 3.0))?;
    let body = model.insert(IfcShapeRepresentation {
        representation_identifier: Some("Body".into()),
        representation_type: Some("SweptSolid".into()),
        ..IfcShapeRepresentation::new(context.upcast(), vec![solid.upcast()])
    })?;
    model.insert(IfcProductDefinitionShape::new(vec![body.upcast()]))
}
