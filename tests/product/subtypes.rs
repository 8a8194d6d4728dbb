//! Matching on subtypes, and the ways into and out of selects and defined types.

use express_codegen::{Config, Loader};
use express_runtime::Result;

use crate::golden::*;
use crate::support::*;

#[test]
fn an_instance_is_matched_by_its_most_specific_entity() -> Result<()> {
    use inheritance::*;
    let data = "#1=TOP(1);#2=FOOT(1,2,3,4);#3=(EAST(3)TOP(1)WEST(2));#4=(TOP(1)WEST(2)ZZZ());";
    let (model, _) = Model::from_bytes(part21("INHERITANCE", data))?;
    let kinds = model.iter::<Top>().map(|top| format!("{:?}", top.kind(&model).unwrap()));
    assert_eq!(
        Vec::from_iter(kinds),
        ["Top(#1 (top))", "Foot(#2 (foot))", "Complex(#3 (top))", "West(#4 (west))"]
    );

    let both = model.find::<Top>(3).unwrap();
    assert!(matches!(model.kinds(both)?[..], [TopKind::East(_), TopKind::West(_)]));
    // What it is beside a west does not make it another kind of west.
    assert!(matches!(model.downcast::<West>(both).unwrap().kind(&model)?, WestKind::West(_)));
    assert!(both.kind(&Model::new()).is_err());
    Ok(())
}

#[test]
fn a_subtype_that_was_not_generated_is_matched_as_its_supertype() -> Result<()> {
    use only::*;
    let (model, _) = Model::from_bytes(part21("CONSTRAINTS", "#1=COVER('a',$,());"))?;
    assert!(matches!(model.find::<Part>(1).unwrap().kind(&model)?, PartKind::Part(_)));
    Ok(())
}

#[test]
fn the_names_of_kinds_give_way_to_those_of_the_schema() -> Result<()> {
    use names::*;
    let mut model = Model::new();
    let tool: Ref<Tool> = model.insert(Complex_::new(ToolKind("saw".into())))?.upcast();
    assert_eq!(tool.kind(&model)?, "saw");
    assert!(matches!(tool.kind_(&model)?, ToolKind_::Complex_(_)));
    Ok(())
}

#[test]
fn only_takes_subtypes_when_asked() {
    let schema = Loader::new().file("tests/features/inheritance.exp").load(None).unwrap().schema;
    let has = |subtypes| {
        let code = Config::new().only(["tray"]).subtypes(subtypes).generate(&schema).unwrap();
        ["Flat", "Rack", "Square", "Tool"].map(|name| code.contains(&format!("pub struct {name} ")))
    };
    assert_eq!([has(false), has(true)], [[true, false, false, false], [true, true, true, false]]);
}

#[test]
fn a_select_is_made_from_a_subtype_or_from_a_member_at_any_depth() -> Result<()> {
    use selects::*;
    let mut model = Model::new();
    let (pin, dowel) = (model.insert(Pin {})?, model.insert(Dowel {})?);
    assert_eq!(Fastening::from(dowel), Fastening::Pin(dowel.upcast()));
    assert_eq!([Outer::from(dowel), pin.into()], [Outer::Dowel(dowel), Outer::Inner(Inner::Pin(pin))]);
    assert_eq!(Outer::from(Mm(2.0)), Outer::Inner(Inner::Mm(Mm(2.0))));
    // With one entity in the select, the type between the two calls has always been inferred.
    assert_eq!(Inner::from(dowel.upcast()), Inner::Pin(dowel.upcast()));
    Ok(())
}

#[test]
fn plain_values_come_out_of_selects_and_defined_types() {
    use selects::*;
    let length = PositiveMm::from(2.5);
    assert_eq!((length.value(), vec_of::<PositiveMm>([2.5])), (2.5, vec![length]));
    let number = Outer::from(length);
    let hand = Outer::from(Hand::Cw);
    assert_eq!((number.as_f64(), hand.as_f64()), (Some(2.5), None));
    let tree = Tree::from(Branches(vec![Mm(1.0).into(), Branches(vec![]).into()]));
    assert_eq!(format!("{number:.2} {hand} {tree}"), "2.50 cw [1, []]");
}
