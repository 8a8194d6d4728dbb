//! Alternative solutions in a schema that has that module alone.

use express_runtime::{Bindings, Result, Store};
use expressgen::alternative_solution_mim::{self as mim, Model};
use expressgen::modules::solutions::{self, Element, Solution};

use crate::support::*;

const DATA: &str = "#1=APPLICATION_CONTEXT('design');#2=PRODUCT_CONTEXT('',#1,'mechanical');
    #3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
    #10=PRODUCT('frame','',$,(#2));#11=PRODUCT_DEFINITION_FORMATION('1',$,#10);#12=PRODUCT_DEFINITION('',$,#11,#3);
    #20=PRODUCT('paint','',$,(#2));#21=PRODUCT_DEFINITION_FORMATION('1',$,#20);#22=PRODUCT_DEFINITION('',$,#21,#3);
    #30=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT(.KILO.,.GRAM.));#31=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));
    #32=DERIVED_UNIT_ELEMENT(#31,2.);#33=AREA_UNIT((#32));#40=ORGANIZATION($,'Works',$);";
const FRAME: u64 = 12;
const PAINT: u64 = 22;
const WORKS: u64 = 40;

fn store() -> Store {
    read(mim::Bindings::schema(), part21("ALTERNATIVE_SOLUTION_MIM", DATA)).0
}

fn count(store: &Store, entity: &str) -> usize {
    store.instances_of(entity).unwrap().count()
}

#[test]
fn an_element_has_any_unit() -> Result<()> {
    let mut model = Model::from_store(store())?;
    let [frame, paint] = [FRAME, PAINT].map(|name| model.find(name).unwrap());
    let (kilogram, area) =
        (model.find::<mim::MassUnit>(30).unwrap(), model.find::<mim::AreaUnit>(33).unwrap());
    let solution = Solution::new("S", frame)
        .element(Element::new(paint, 1.0).unit(kilogram))
        .element(Element::new(paint, 2.5).unit(area))
        .element(Element::new(paint, 3.0))
        .element(Element::new(paint, 1.0));
    let added = solutions::add(&mut model, &solution)?;
    assert_eq!(solutions::list(&model)?, [(added, solution)]);
    assert_faultless(&model);
    let text = model.to_text(express_runtime::Format::Part21)?;
    assert_has(&text, &["MASS_MEASURE(1.),#30", "AREA_MEASURE(2.5),#33", "COUNT_MEASURE(3.)", "'piece'"]);
    Ok(())
}

#[test]
fn each_kind_of_solution_can_become_each_other() -> Result<()> {
    let kind = |number: u8| {
        let mut solution = Solution::<Store>::new(format!("S{}", number % 2), FRAME);
        solution.description = (number & 1 != 0).then(|| format!("forged {number}"));
        solution.supplier = (number & 2 != 0).then_some(WORKS);
        solution.rate = (number & 6 == 6).then_some(f64::from(number) / 10.0);
        solution.version = (number > 2).then(|| number.to_string());
        solution.element(Element::new(PAINT, f64::from(number) + 1.0))
    };
    let mut store = store();
    let first = solutions::add(&mut store, &kind(7))?;
    solutions::remove(&mut store, first)?;
    let without = store.clone();
    for (from, to) in (0..8).flat_map(|from| (0..8).map(move |to| (from, to))) {
        let added = solutions::add(&mut store, &kind(from))?;
        solutions::set(&mut store, added, &kind(to))?;
        assert_eq!(solutions::list(&store)?, [(added, kind(to))]);
        assert_faultless(&store);
        solutions::remove(&mut store, added)?;
        assert_eq!(store, without, "{from} to {to}");
    }
    Ok(())
}

#[test]
fn versions_share_a_product_which_goes_with_the_last() -> Result<()> {
    let mut store = store();
    let version = |id: &str, version: &str| {
        let mut solution = Solution::new(id, FRAME);
        solution.version = Some(version.into());
        solution
    };
    let [one, two] = ["1", "2"].map(|it| solutions::add(&mut store, &version("S", it)).unwrap());
    let other = solutions::add(&mut store, &version("T", "1"))?;
    assert_eq!(count(&store, "product"), 4);
    assert_has(
        &solutions::set(&mut store, two, &version("S", "1")).unwrap_err().to_string(),
        &["of that version"],
    );
    assert_has(
        &solutions::set(&mut store, other, &version("S", "3")).unwrap_err().to_string(),
        &["another solution"],
    );

    // The lookup by id must see an id that has been changed, also by hand.
    solutions::set(&mut store, one, &version("U", "1"))?;
    assert!(solutions::add(&mut store, &version("U", "2")).is_err());
    let product = store.instances_of("product")?.last().unwrap().name();
    store.set(product, "id", "V")?;
    assert!(solutions::add(&mut store, &version("V", "1")).is_err());

    solutions::remove(&mut store, one)?;
    assert_eq!((count(&store, "product"), solutions::get(&store, two)?), (4, version("U", "2")));
    solutions::remove(&mut store, two)?;
    assert_eq!(count(&store, "product"), 3);
    assert_faultless(&store);
    Ok(())
}

#[test]
fn an_amount_in_words_is_no_number_and_stays() -> Result<()> {
    let mut store = store();
    let added = solutions::add(&mut store, &Solution::new("S", FRAME).element(Element::new(PAINT, 2.0)))?;
    let amount = store.instances_of("measure_representation_item")?.next().unwrap().name();
    store.set(
        amount,
        "value_component",
        "DESCRIPTIVE_MEASURE('as needed')".parse::<express_runtime::Parameter>()?,
    )?;
    let solution = solutions::get(&store, added)?.supplier(WORKS);
    assert_eq!(solution.elements[0].quantity, None);
    solutions::set(&mut store, added, &solution)?;
    assert_has(&shown(&store, amount), &["as needed"]);
    Ok(())
}
