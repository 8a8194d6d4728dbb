//! Reading with no copy, asking what an instance is, and asking what a report covers.

use express_runtime::{AnyRef, Parameter, Result, ValidateOptions};

use crate::golden::narrowing::*;
use crate::golden::{constraints, no_rules};
use crate::support::*;

fn model() -> Model {
    let data = "#1=BOLT('b');#2=NUT('n');
        #10=HOLDER(#1,$,3,(#1,#2),((#1,#2),(#2,#2,#1)),(1,2.5),SHORT_SPAN(2.),.U.);
        #11=SMALL_HOLDER(#1,'',3,(),$,*,#1,.F.,('a','b'));
        #12=(BOLT_HOLDER()COUNTED_HOLDER()HOLDER(#1,'',3,(#1),((#2,#2),(#2,#2)),(4),MASS(1.),.T.));
        #13=HOLDER(#1,$,3,(#1,#10),$,(1,'two'),LABEL('x'),.U.);";
    Model::from_bytes(part21("NARROWING", data)).unwrap().0
}

#[test]
fn lent_elements_equal_the_copied_ones() -> Result<()> {
    let model = model();
    for holder in model.iter::<Holder>().take(3) {
        assert_eq!(Vec::from_iter(holder.sizes_iter(&model)?), holder.sizes(&model)?);
        assert_eq!(Vec::from_iter(holder.spares_iter(&model)?), holder.spares(&model)?);
        let grid = holder.grid_iter(&model)?.map(|rows| Vec::from_iter(rows.map(Vec::from_iter)));
        assert_eq!(grid, holder.grid(&model)?);
    }
    let tags = model.find::<SmallHolder>(11).unwrap().tags_iter(&model)?.unwrap();
    assert_eq!((tags.len(), tags.get(1), tags.get(2)), (2, Some("b"), None));
    assert_eq!(Vec::from_iter(tags.rev()), ["b", "a"]);
    Ok(())
}

#[test]
fn a_faulty_element_is_the_same_error_whether_it_is_lent_or_copied() {
    let model = model();
    let faulty = model.find::<Holder>(13).unwrap();
    let lent = [faulty.sizes_iter(&model).unwrap_err(), faulty.spares_iter(&model).unwrap_err()];
    let copied = [faulty.sizes(&model).unwrap_err(), faulty.spares(&model).unwrap_err()];
    assert_eq!(lent.map(|error| error.to_string()), copied.map(|error| error.to_string()));
}

#[test]
fn a_reference_tells_its_name_and_each_of_its_entities() {
    let model = model();
    let complex = model.find::<Holder>(12).unwrap();
    assert!(matches!(complex.kind(&model), Ok(HolderKind::Complex(_))));
    assert!(complex.is::<BoltHolder>(&model) && complex.is::<CountedHolder>(&model));
    assert!(!complex.is::<SmallHolder>(&model) && !complex.is::<Holder>(&Model::new()));
    assert_eq!(complex.instance_name(), Some(12));
}

#[test]
fn references_of_several_types_are_imported_in_one_call() -> Result<()> {
    let from = model();
    let (holder, nut) = (from.find::<SmallHolder>(11).unwrap(), from.find::<Nut>(2).unwrap());
    let mut to = Model::new();
    let copies = to.import_refs(&from, [AnyRef::from(holder), nut.into()])?;
    assert_eq!((to.len(), copies.get(nut).unwrap().name(&to)?), (3, "n"));
    assert!(to.import_refs(&model(), [nut]).is_err());
    Ok(())
}

#[test]
fn by_name_a_typed_value_gives_its_content_and_a_misspelt_entity_is_an_error() -> Result<()> {
    let model = model();
    let load = |name| model.instance(name).unwrap().get("load");
    assert!(matches!(load(10)?, Parameter::Typed(..)));
    assert_eq!((load(10)?.as_f64(), load(13)?.as_str(), load(13)?.as_f64()), (Some(2.0), Some("x"), None));
    assert_eq!(Vec::from_iter(model.instances_of("Bolt_Holder")?.map(|one| one.name())), [11, 12]);
    assert_has(&model.instances_of("holdre").err().unwrap().to_string(), &["no entity `holdre`"]);
    Ok(())
}

#[test]
fn a_borrowed_string_makes_a_defined_type() {
    let name = "m8".to_owned();
    assert_eq!(Bolt::new(&name).name, Label::from("m8"));
}

#[test]
fn a_report_prints_itself_and_says_whether_every_rule_ran() {
    let file = part21("CONSTRAINTS", "#1=COVER('lid',2.,(#2));#2=SHEET('tin',1.,(),.GOOD.);");
    let (model, _) = constraints::Model::from_bytes(file.clone()).unwrap();
    let report = model.validate();
    assert!(report.all_rules_ran() && !report.is_valid());
    assert_has(&report.to_string(), &[&report.errors().next().unwrap().to_string(), " violated, "]);

    let violated = report.errors().find_map(|error| error.rule.clone()).unwrap();
    // The rule `balanced` divides by the number of parts inside.
    let failing = part21("CONSTRAINTS", "#1=COVER('lid',2.,());");
    let partial = [
        constraints::Model::from_bytes(failing).unwrap().0.validate(),
        model.validate_with(&ValidateOptions::new().rules(false)),
        model.validate_with(&ValidateOptions::new().skip_rule(&violated)),
        no_rules::Model::from_bytes(file).unwrap().0.validate(),
    ];
    for report in partial {
        assert!(!report.all_rules_ran() && report.to_string().ends_with("not every rule ran"), "{report}");
    }
}
