//! Adds as many groups and supplier's solutions to the sample as its argument says. All share their members, their
//! base, their part and their supplier, so a call that looked at the users of those would take ever longer.

use expressgen::gost_r_2_525_with_modules::{Model, Organization, ProductDefinition};
use expressgen::modules::groups::{self, Group};
use expressgen::modules::solutions::{self, Element, Solution};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let count: usize = std::env::args().nth(1).ok_or("give the number to add")?.parse()?;
    let (mut model, _) = Model::from_bytes(include_str!("../../../samples/vise.stp"))?;
    let items = Vec::from_iter(model.iter::<ProductDefinition>());
    let (jaw, screw) = (items[1], items[5]);
    let member = screw.formation(&model)?;
    let works = model.insert(Organization::new("Works"))?;
    for number in 0..count {
        groups::add(&mut model, &Group::new(format!("G{number}"), "Spare parts").member(member))?;
        let offer = Solution::new(format!("S{number}"), jaw).supplier(works).rate(0.5);
        solutions::add(&mut model, &offer.element(Element::new(screw, 4.0)).element(Element::new(jaw, 1.0)))?;
    }
    println!("{} instances", model.len());
    Ok(())
}
