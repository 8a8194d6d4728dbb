//! Counts the faces of an AP214 file by the kind of their surface, and copies one part to a new file.
//!
//! `AP214_SCHEMA=ap214e3.exp cargo run -- assembly.stp bolt bolt.stp`

use std::collections::BTreeMap;
use std::error::Error;

use ap214::*;
use express_runtime::{AnyRef, Result};

mod ap214 {
    express_runtime::include_schema!("automotive_design");
}

fn main() -> Result<(), Box<dyn Error>> {
    let [file, part, output] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        return Err("usage: faces FILE PART OUTPUT".into());
    };
    let (model, findings) = Model::read(file)?;
    findings.iter().for_each(|finding| eprintln!("{finding}"));

    let mut counts = BTreeMap::<_, usize>::new();
    for face in model.iter::<AdvancedFace>() {
        *counts.entry(describe(&model, face.face_geometry(&model)?)?).or_default() += 1;
    }
    counts.iter().for_each(|(surface, count)| println!("{count:6} {surface}"));

    let shape = shape_of(&model, part)?.ok_or("the file has no part of that name")?;
    let mut copy = Model::new();
    copy.import_refs(&model, roots_of(&model, shape)?)?;
    copy.write(output)?;
    println!("{} of {} instances are in {output}", copy.len(), model.len());
    Ok(())
}

fn describe(model: &Model, surface: Ref<Surface>) -> Result<String> {
    Ok(match surface.kind(model)? {
        SurfaceKind::Plane(_) => "plane".into(),
        SurfaceKind::CylindricalSurface(it) => format!("cylinder of radius {:.2}", it.radius(model)?.value()),
        // A rational spline is a complex instance, which only `is` and `downcast` tell by one of its entities.
        _ if surface.is::<RationalBSplineSurface>(model) => "NURBS".into(),
        _ if let Some(spline) = model.downcast::<BSplineSurface>(surface) => {
            format!("spline of degree {}", spline.u_degree(model)?)
        }
        _ => model.inspect(surface)?.entity(),
    })
}

fn shape_of(model: &Model, part: &str) -> Result<Option<Ref<ShapeDefinitionRepresentation>>> {
    for shape in model.iter::<ShapeDefinitionRepresentation>() {
        if let RepresentedDefinition::PropertyDefinition(property) = shape.definition(model)?
            && let CharacterizedDefinition::CharacterizedProductDefinition(owner) =
                property.definition(model)?
            && let CharacterizedProductDefinition::ProductDefinition(definition) = owner
            && definition.formation(model)?.of_product(model)?.name(model)? == part
        {
            return Ok(Some(shape));
        }
    }
    Ok(None)
}

/// A copy follows references, and what ties a shape to its solids refers to both. A relationship
/// with a transformation places the part in an assembly, and stays behind.
fn roots_of(model: &Model, shape: Ref<ShapeDefinitionRepresentation>) -> Result<Vec<AnyRef>> {
    let mut roots = vec![shape.into()];
    for link in model.referrers::<ShapeRepresentationRelationship>(shape.used_representation(model)?)? {
        if !link.is::<RepresentationRelationshipWithTransformation>(model) {
            roots.push(link.into());
        }
    }
    Ok(roots)
}
