//! Adds a group and a solution to the sample, and lists them.

use expressgen::gost_r_2_525_with_modules::*;
use expressgen::modules::{Element, Group, Modules, Solution};

fn main() -> expressgen::runtime::Result<()> {
    let (mut model, _) = Model::read("samples/vise.stp")?;
    let items = Vec::from_iter(model.iter::<ProductDefinition>());
    let (jaw, plate, screw) = (items[1], items[4], items[5]);
    let members = vec![plate.formation(&model)?.into(), screw.formation(&model)?.into()];
    model.add_group(&Group { members, ..Group::new("ЗИП-1", "Запасные части") })?;

    let supplier = Some(model.insert(Organization::new("ООО «Крепёж»"))?);
    let elements = vec![Element::new(plate, 2.0), Element::new(screw, 4.0)];
    model.add_solution(&Solution { supplier, rate: Some(0.8), elements, ..Solution::new("Р-1", jaw) })?;

    model.groups()?.iter().for_each(|(_, it)| println!("{}: {} members", it.id, it.members.len()));
    model.solutions()?.iter().for_each(|(_, it)| println!("{}: {} elements", it.id, it.elements.len()));
    model.write("offered.json").map(drop)
}
