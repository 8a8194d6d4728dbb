//! Groups and solutions in their own terms, in programs and in trees and bills.

use express_runtime::Result;
use expressgen::gost_r_2_525_with_modules::{self as mim, *};
use expressgen::modules::{Element, Group, Modules, Solution};

use crate::support::*;

fn sample() -> Model {
    Model::read("samples/vise.stp").unwrap().0
}

fn item(model: &Model, name: &str) -> Ref<ProductDefinition> {
    let name_of = |it: Ref<ProductDefinition>| it.formation(model)?.of_product(model)?.name(model);
    model.iter().find(|&it| name_of(it).unwrap() == name).unwrap()
}

fn text(model: &Model) -> Vec<String> {
    model.instances().map(|instance| instance.to_string()).collect()
}

fn spares(model: &Model) -> Result<Group> {
    let plate = item(model, "Накладка").formation(model)?;
    let screw = item(model, "Винт М5").formation(model)?.of_product(model)?;
    Ok(Group {
        context: Some("service".into()),
        members: vec![plate.into(), screw.into()],
        ..Group::new("G", "spares")
    })
}

fn offer(model: &mut Model) -> Result<Solution> {
    let elements =
        vec![Element::new(item(model, "Накладка"), 2.0), Element::new(item(model, "Рукоятка"), 1.0)];
    let supplier = Some(model.insert(Organization::new("<b>Works</b>"))?);
    Ok(Solution { supplier, rate: Some(0.5), elements, ..Solution::new("S", item(model, "Губка")) })
}

#[test]
fn a_group_is_added_listed_changed_and_removed() -> Result<()> {
    let mut model = sample();
    let before = text(&model);
    let mut group = spares(&model)?;
    let added = model.add_group(&group)?;
    assert_eq!(model.groups()?, [(added, group.clone())]);
    assert!(model.validate().is_valid());

    let kept = model.iter::<ProductGroupMembership>().next();
    group.members.pop();
    group.id = "H".into();
    group.context = None;
    group.membership_rule = Some("wears".into());
    model.set_group(added, &group)?;
    assert_eq!(model.groups()?, [(added, group)]);
    assert_eq!(Vec::from_iter(model.iter::<ProductGroupMembership>()), Vec::from_iter(kept));
    assert!(model.validate().is_valid());

    model.remove_group(added)?;
    assert_eq!(text(&model), before);
    Ok(())
}

#[test]
fn a_solution_is_added_listed_changed_and_removed() -> Result<()> {
    let mut model = sample();
    let mut solution = offer(&mut model)?;
    let added = model.add_solution(&solution)?;
    assert_eq!(model.solutions()?, [(added, solution.clone())]);
    assert!(model.validate().is_valid());

    solution.elements.remove(0);
    solution.supplier = None;
    solution.rate = None;
    solution.version = Some("2".into());
    solution.description = Some("cast".into());
    model.set_solution(added, &solution)?;
    assert_eq!(model.solutions()?, [(added, solution.clone())]);
    assert!(model.validate().is_valid() && model.iter::<MeasureRepresentationItem>().count() == 0);

    model.remove_solution(added)?;
    assert!(model.solutions()?.is_empty() && model.validate().is_valid());
    // What makes an item a base or a part stays; all else is gone.
    let size = model.len();
    let again = model.add_solution(&solution)?;
    model.remove_solution(again)?;
    assert_eq!(model.len(), size);
    assert!(text(&model).iter().all(|record| !record.contains("'S'") && !record.contains("realization")));
    Ok(())
}

#[test]
fn a_call_that_fails_changes_nothing() -> Result<()> {
    let mut model = sample();
    let group = spares(&model)?;
    let solution = offer(&mut model)?;
    let inner = model.add_group(&group)?;
    let first = model.add_solution(&solution)?;
    model.add_group(&Group { members: vec![inner.into()], ..Group::new("outer", "") })?;
    let refined = model.add_solution(&Solution::new("refined", first))?;
    let before = text(&model);
    let foreign = spares(&sample())?;

    let failures = [
        (model.add_group(&foreign).err(), "another model"),
        (model.set_group(inner, &foreign).err(), "another model"),
        (model.remove_group(inner).err(), "is still referred to"),
        (model.add_solution(&solution).err(), "of that version already"),
        (model.add_solution(&Solution { rate: Some(7.0), ..solution.clone() }).err(), "from 0 to 1"),
        (model.add_solution(&Solution { supplier: None, ..solution.clone() }).err(), "has a rate"),
        (model.set_solution(first, &Solution { base: refined, ..solution.clone() }).err(), "refine itself"),
        (model.remove_solution(first).err(), "is still referred to"),
        (model.remove_solution(solution.base).err(), "is no solution"),
    ];
    for (error, cause) in failures {
        assert_has(&error.expect(cause).to_string(), &[cause]);
    }
    assert_eq!(text(&model), before);
    Ok(())
}

fn offered() -> Result<Folder> {
    let mut model = sample();
    let group = spares(&model)?;
    let solution = offer(&mut model)?;
    let inner = model.add_group(&group)?;
    let handle = item(&model, "Рукоятка").formation(&model)?;
    model.add_group(&Group { members: vec![inner.into(), handle.into()], ..Group::new("outer", "") })?;
    model.add_solution(&solution)?;
    model.add_solution(&Solution { id: "bought".into(), elements: Vec::new(), ..solution })?;
    assert_eq!(
        model.iter::<mim::Group>().filter(|&it| model.downcast::<ProductGroup>(it).is_some()).count(),
        2
    );
    let folder = Folder::with(&[]).and_sample();
    model.write(folder.path("offered.stp"))?;
    Ok(folder)
}

#[test]
fn a_tree_shows_groups_and_solutions() -> Result<()> {
    let folder = offered()?;
    folder.expect("tree offered.stp", 0, &["group G", "solution", "supplier <b>Works</b>, rate 0.5"]);
    let page = folder.expect("tree offered.stp --format html", 0, &["group G", "&lt;b&gt;Works"]).out;
    assert!(!page.contains("<b>Works"));
    let rows = folder.run("tree offered.stp --format json").json();
    assert_eq!((&rows[1]["solutions"][0]["rate"], &rows[2]["groups"][0]), (&0.5.into(), &"G".into()));
    assert_eq!(rows[1]["solutions"][0]["elements"][0]["quantity"], 2);
    Ok(())
}

#[test]
fn a_bill_is_limited_to_a_group_or_totals_a_solution() -> Result<()> {
    let folder = offered()?;
    let bill = |flags| folder.rows(format!("bom offered.stp {flags}").trim(), "name quantity");
    assert_eq!(bill(""), folder.rows("bom vise.stp", "name quantity"));
    assert_eq!(bill("--group G"), ["Винт М5|6", "Накладка|2"]);
    assert_eq!(bill("--group outer"), ["Рукоятка|1", "Винт М5|6", "Накладка|2"]);
    assert_eq!(bill("--solution S --group G"), ["Накладка|4"]);
    assert!(bill("--solution bought --purchased").contains(&"Губка|2".to_owned()));
    folder.expect("bom offered.stp --solution S --solution bought", 1, &["exclude each other"]);
    folder.expect("bom offered.stp --group none", 2, &["none", "outer"]);
    Ok(())
}
