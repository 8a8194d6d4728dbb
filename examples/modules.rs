//! Adds a group and a supplier's solution to the sample, with the bundled bindings that have both modules.

use expressgen::gost_r_2_525_with_modules::{Model, Organization, ProductDefinition};
use expressgen::modules::groups::{self, Group};
use expressgen::modules::solutions::{self, Element, Solution};

fn main() -> expressgen::runtime::Result<()> {
    let (mut model, _) = Model::read("samples/vise.stp")?;
    let items = Vec::from_iter(model.iter::<ProductDefinition>());
    let (jaw, plate, screw) = (items[1], items[4], items[5]);

    let spares = Group::new("ЗИП-1", "Запасные части")
        .member(plate.formation(&model)?)
        .member(screw.formation(&model)?);
    groups::add(&mut model, &spares)?;

    let works = model.insert(Organization::new("ООО «Крепёж»"))?;
    let offer = Solution::new("Р-1", jaw).supplier(works).rate(0.8);
    solutions::add(&mut model, &offer.element(Element::new(plate, 2.0)).element(Element::new(screw, 4.0)))?;

    groups::list(&model)?.iter().for_each(|(_, it)| println!("{}: {} members", it.id, it.members.len()));
    solutions::list(&model)?.iter().for_each(|(_, it)| println!("{}: {} elements", it.id, it.elements.len()));
    model.write("offered.json").map(drop)
}
