use plant::*;

fn main() -> express_runtime::Result<()> {
    let (mut model, _) = Model::read("../samples/vise.json")?;
    let vise = model.iter::<Product>().next().expect("the sample has products");
    model.insert(Stock { item: vise, count: -1 })?;

    println!("{} is in stock", vise.name(&model)?);
    for error in model.validate().errors() {
        println!("{error}");
    }
    Ok(())
}
