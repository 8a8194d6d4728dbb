//! Edits a GOST R 2.525 model, and merges it with another: the vise gets a variant with new designations.
//!
//! `cargo run --example merge -- samples/vise.stp both.stp`

use std::error::Error;

use expressgen::gost_r_2_525::*;

fn main() -> Result<(), Box<dyn Error>> {
    let [input, output] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        return Err("usage: merge FILE OUTPUT".into());
    };
    let (mut model, _findings) = Model::read(input)?;

    // The references of a model work in its clone too.
    let mut variant = model.clone();
    for product in model.iter::<Product>() {
        variant.update(product, |product| product.id = format!("{}-10", product.id).into())?;
    }
    // The variant has no drawings yet. What only an association refers to goes with it.
    for association in model.iter::<DocumentProductAssociation>() {
        println!("{} instances removed", variant.remove_with_unused(association)?);
    }

    let first = model.iter::<Product>().next().ok_or("the file has no product")?;
    let copies = model.merge(&variant)?;
    let second = copies.get(first).ok_or("the product was not copied")?;
    model.insert(ProductRelationship::new("10", "Исполнение", first, second))?;
    println!("{} is a variant of {}", second.id(&model)?, first.id(&model)?);

    model.validate().errors().for_each(|finding| println!("{finding}"));
    model.write(output)?;
    Ok(())
}
