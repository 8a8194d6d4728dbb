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

/// The solution #102 of the frame has the name `kind`, and an element whose occurrence #121 has the name `occurrence`.
fn written_by_hand(kind: &str, occurrence: &str, more: &str) -> Store {
    let data = format!(
        "{DATA}#4=PRODUCT_DEFINITION_CONTEXT('alternative definition',#1,'');
        #5=PRODUCT_DEFINITION_CONTEXT('conceptual definition',#1,'');#6=PRODUCT_DEFINITION_CONTEXT('part occurrence',#1,'');
        #13=PRODUCT_DEFINITION('',$,#11,#5);#100=PRODUCT('S','S',$,(#2));#101=PRODUCT_DEFINITION_FORMATION('1',$,#100);
        #102=PRODUCT_DEFINITION('',$,#101,#4);#103=PRODUCT_RELATED_PRODUCT_CATEGORY('alternative solution',$,(#100));
        #104=NAME_ATTRIBUTE('{kind}',#102);#105=PRODUCT_DEFINITION_RELATIONSHIP('','solution alternative definition',$,#13,#102);
        #120=PRODUCT_DEFINITION_USAGE('','realization',$,#102,#121);#121=PRODUCT_DEFINITION('POS-7','left',#21,#6);
        #122=PRODUCT_DEFINITION_RELATIONSHIP('','definition usage',$,#22,#121);#123=NAME_ATTRIBUTE('{occurrence}',#121);{more}"
    );
    read(mim::Bindings::schema(), part21("ALTERNATIVE_SOLUTION_MIM", &data)).0
}

const SELECTION: &str =
    "#130=PROPERTY_DEFINITION('',$,#121);#131=PROPERTY_DEFINITION_REPRESENTATION(#130,#132);
    #132=REPRESENTATION('selection criteria',(#134,#135),#133);#133=REPRESENTATION_CONTEXT('','');
    #134=MEASURE_REPRESENTATION_ITEM('selection quantity',MASS_MEASURE(2.),#30);
    #135=DESCRIPTIVE_REPRESENTATION_ITEM('selection control','to fit');";

#[test]
fn a_changed_element_keeps_all_that_the_call_does_not_say() -> Result<()> {
    for (occurrence, more, kept) in
        [("selected instance", SELECTION, "'to fit'"), ("Left shim", "", "'Left shim'")]
    {
        let mut store = written_by_hand("", occurrence, more);
        let mut solution = solutions::get(&store, 102)?.element(Element::new(FRAME, 1.0));
        solutions::set(&mut store, 102, &solution)?;
        solution.elements[0].description = Some("why".into());
        solution.elements[0].quantity = Some(3.0);
        solutions::set(&mut store, 102, &solution)?;
        assert_eq!(solutions::get(&store, 102)?, solution);
        assert_has(&store.to_text(express_runtime::Format::Part21)?, &[kept, occurrence, "'POS-7','left'"]);
        assert_faultless(&store);
    }
    Ok(())
}

#[test]
fn a_supplier_that_the_name_does_not_announce_is_read_replaced_and_reported() -> Result<()> {
    let supplier = "#41=ORGANIZATION($,'Other',$);#110=ORGANIZATION_ROLE('supplier');
        #111=APPLIED_ORGANIZATION_ASSIGNMENT(#40,#110,(#101));";
    let mut store = written_by_hand("", "single instance", supplier);
    assert_has(&expressgen::modules::review(&store)[0].message, &["attributes of a supplier_solution"]);
    let solution = solutions::get(&store, 102)?;
    assert_eq!(solution.supplier, Some(WORKS));
    solutions::set(&mut store, 102, &solution.supplier(41))?;
    assert!(store.validate().is_valid() && solutions::get(&store, 102)?.supplier == Some(41));
    solutions::remove(&mut store, 102)
}

#[test]
fn what_keeps_a_solution_from_being_removed_is_named() {
    let owner = "#110=ORGANIZATION_ROLE('owner');#111=APPLIED_ORGANIZATION_ASSIGNMENT(#40,#110,(#101));";
    let error = solutions::remove(&mut written_by_hand("", "single instance", owner), 102).unwrap_err();
    assert_eq!(error.to_string(), "#101 is still referred to by #111");
}

#[test]
fn occurrences_and_refinements_that_the_arm_forbids_are_reported() -> Result<()> {
    let said = |store: &Store| {
        String::from_iter(expressgen::modules::review(store).iter().map(|it| it.message.as_str()))
    };
    assert_has(&said(&written_by_hand("", "quantified instance", "")), &["has a quantity"]);
    assert_has(
        &said(&written_by_hand("", "single instance", SELECTION)),
        &["has no quantity", "has a criterion"],
    );
    assert_has(
        &said(&written_by_hand("", "selected instance", &SELECTION.replace("(2.)", "(-2.)"))),
        &["above zero"],
    );
    let mut store = written_by_hand("", "single instance", "");
    store.set(121, "formation", express_runtime::Parameter::Reference(11))?;
    store.set(105, "relating_product_definition", express_runtime::Parameter::Reference(102))?;
    assert_has(&said(&store), &["same version as its part", "refines itself"]);
    Ok(())
}

#[test]
fn a_bill_outside_a_gost_context_counts_a_solution_once_and_each_element_as_the_file_has_it() -> Result<()> {
    let assembly = "#50=PRODUCT('top','',$,(#2));#51=PRODUCT_DEFINITION_FORMATION('1',$,#50);#52=PRODUCT_DEFINITION('',$,#51,#3);
        #53=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','',$,#52,#12,$);#54=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','',$,#52,#12,$);
        #60=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);#61=LENGTH_UNIT(#60);";
    let folder = Folder::with(&[]);
    let mut store = written_by_hand("", "single instance", assembly);
    let solution = solutions::get(&store, 102)?.element(Element::new(PAINT, 3.0).unit(61_u64));
    solutions::set(&mut store, 102, &solution)?;
    store.write(folder.path("a.stp"))?;
    assert_eq!(folder.rows("bom a.stp --solution S", "id quantity"), ["paint|2", "paint|6"]);
    written_by_hand("", "quantified instance", assembly).write(folder.path("b.stp"))?;
    folder.expect("bom b.stp --solution S", 0, &["?"]);
    Ok(())
}
