//! Copying, merging and removing, and what edits must never do.

use std::collections::HashMap;

use express_runtime::{Copies, Error, Format, Parameter, Result, Store};
use expressgen::gost_r_2_525 as gost;

use crate::golden::*;
use crate::random::Random;
use crate::support::*;

/// Instances of `constraints.exp` that refer to each other at random, in circles too.
fn graph(random: &mut Random) -> constraints::Model {
    let size = 1 + random.below(25);
    let name = |at: usize| format!("#{}", 3 * at + 2);
    let record = |random: &mut Random| {
        let mass = format!("{}.5E{}", random.below(9), random.below(300));
        let mass = random.or_unset(mass);
        let inside = random.list(2, |random| name(random.below(size)));
        let part = format!("'{}',{mass},{inside}", "я''".repeat(random.below(9)));
        match random.below(5) {
            0 => format!("SHEET({part},.GOOD.)"),
            1 => format!("(COATED((9007199254740993,$))COVER()PART({part}))"),
            2 => format!("CRATE((KG(1.),{},CODE('c')))", name(random.below(size))),
            3 => format!("STRANGER(.NEW.,\"0F\",ODD(({inside})))"),
            _ => format!("COVER({part})"),
        }
    };
    let data: String = (0..size).map(|at| format!("{}={};", name(at), record(random))).collect();
    constraints::Model::from_bytes(part21("CONSTRAINTS", &data)).unwrap().0
}

/// Asserts that each copy reads as its original but for the names, and returns how many there are.
fn compare(from: &Store, to: &Store, copies: &Copies) -> usize {
    let renamed = |text: String| {
        let parts = text.split('#').skip(1).map(|part| {
            let (digits, rest) = part.split_at(part.find(|c: char| !c.is_ascii_digit()).unwrap());
            format!("#{}{rest}", copies.name(digits.parse().unwrap()).expect("what it refers to is copied"))
        });
        parts.collect::<String>()
    };
    let copied = from.instances().filter_map(|original| Some((original, copies.name(original.name())?)));
    copied.map(|(original, copy)| assert_eq!(shown(to, copy), renamed(original.to_string()))).count()
}

fn assert_whole(store: &Store) {
    let again = read(store.schema(), store.to_text(Format::Part21).unwrap()).0;
    let parameters = again.instances().flat_map(|one| one.records()).flat_map(|record| record.parameters);
    let mut names = parameters.flat_map(|parameter| parameter.references());
    assert!(again == *store && names.all(|name| again.instance(name).is_some()));
}

#[test]
fn import_and_merge_keep_every_value_and_leave_no_dangling_reference() -> Result<()> {
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let mut ours = graph(random);
        let theirs = graph(random);
        let before = Vec::from_iter(ours.instances().map(|instance| instance.to_string()));
        let root = theirs.instances().nth(random.below(theirs.len())).unwrap();
        let mut reached = HashMap::new();
        let mut pending = vec![root];
        while let Some(next) = pending.pop() {
            if reached.insert(next.name(), next).is_none() {
                pending.extend(next.references());
            }
        }

        let copies = ours.import_all(&theirs, [root.name()])?;
        assert_eq!(compare(&theirs, &ours, &copies), reached.len(), "seed {seed}");
        let copies = ours.merge(&theirs)?;
        assert_eq!(compare(&theirs, &ours, &copies), theirs.len(), "seed {seed}");
        assert_eq!(ours.len(), before.len() + reached.len() + theirs.len());
        assert!(ours.instances().zip(&before).all(|(now, before)| now.to_string() == *before));
        assert_whole(&ours);

        let some = ours.instances().nth(random.below(ours.len())).unwrap().name();
        let mut pruned = ours.into_store();
        if pruned.remove_with_unused(some).is_ok() {
            assert_whole(&pruned);
        }
    }
    Ok(())
}

#[test]
fn a_model_that_is_edited_200_000_times_stays_the_same_size() -> Result<()> {
    use constraints::*;
    let mut model = Model::new();
    let random = &mut Random::new(1);
    let mut covers = Vec::from_iter((0..50).map(|_| model.insert(Cover::new("c", vec![])).unwrap()));
    let fixed = model.insert(Cover::new("kept", vec![]))?;
    let mut heaviest = [0; 10];
    for turn in 0..200_000 {
        let at = random.below(covers.len());
        let id = "long text ".repeat(random.below(9));
        let inside = vec![fixed.upcast(); random.below(4)];
        match random.below(3) {
            0 => model.update(covers[at], |cover| (cover.id, cover.inside) = (id.into(), inside))?,
            1 => model.set(covers[at], Cover::new(id, inside))?,
            _ => {
                model.remove(covers[at])?;
                covers[at] = model.insert(Cover::new(id, inside))?;
            }
        }
        heaviest[turn / 20_000] = model.weight().max(heaviest[turn / 20_000]);
    }
    assert!(heaviest[9] * 10 <= heaviest[0] * 11, "{heaviest:?}");
    assert_eq!((model.len(), fixed.id(&model)?), (51, "kept"));
    Ok(())
}

#[test]
fn a_failed_edit_changes_nothing() {
    use constraints::*;
    let foreign: Ref<Part> = Model::new().insert(Cover::new("", vec![])).unwrap().upcast();
    let dangling =
        Model::from_bytes(part21("CONSTRAINTS", "#1=COVER('a',$,());#2=COVER('b',$,(#1,#9));")).unwrap().0;
    let mut failures = [0; 7];
    for seed in 0..700 {
        let random = &mut Random::new(seed);
        let mut model = graph(random);
        let Some(cover) = model.iter::<Cover>().last() else { continue };
        let before = model.clone();
        let weight = model.weight();
        let edit = random.below(7);
        let result = match edit {
            0 => model.insert(Cover::new("a text that takes room", vec![cover.upcast(), foreign])).map(drop),
            1 => model.update(cover, |it| (it.id, it.mass) = ("another text".into(), Some(f64::NAN.into()))),
            2 => model.set(cover, Cover::new("a text that takes room", vec![foreign])),
            3 => model.remove(cover),
            4 => model.remove_with_unused(cover).map(drop),
            5 => model.import_all(&dangling, [1, 2]).map(drop),
            _ => model.merge(&dangling).map(drop),
        };
        if result.is_err() {
            failures[edit] += 1;
            assert_eq!((&model, model.weight()), (&before, weight), "seed {seed}");
            let next = |mut model: Model| model.insert(Cover::new("", vec![])).unwrap().to_string();
            assert_eq!(next(model), next(before));
        }
    }
    assert!(failures.iter().all(|&count| count > 10), "{failures:?}");
}

#[test]
fn a_duplicate_keeps_the_subtype_and_a_clone_is_apart() -> Result<()> {
    use inheritance::*;
    let mut model = Model::new();
    let part: Ref<Part> = model.insert(Painted::new("p", "red"))?.upcast();
    let second = model.duplicate(part)?;
    let mut clone = model.clone();
    assert_eq!(model.inspect(second)?.to_string(), "#2=PAINTED('p','red')");
    clone.update(part, |part| part.name = "q".into())?;
    assert_eq!((part.name(&model)?, part.name(&clone)?), ("p", "q"));

    let ours = model.insert(Part::new("ours"))?;
    let theirs = clone.insert(Part::new("theirs"))?;
    assert!(ours != theirs && matches!(ours.name(&clone), Err(Error::ForeignRef)));
    let imported = model.import(&clone, theirs)?;
    assert_eq!(imported.name(&model)?, "theirs");
    Ok(())
}

#[test]
fn a_change_to_what_a_subtype_derives_is_an_error() -> Result<()> {
    use inheritance::*;
    let (mut model, _) = Model::from_bytes(part21("INHERITANCE", "#1=DISC();#2=DISC();#3=ONE_TRAY(#1,*);"))?;
    let tray = model.find::<Tray>(3).unwrap();
    let other = model.find(2).unwrap();
    let error = model.update(tray, |tray| (tray.f, tray.n) = (other, 5)).unwrap_err();
    assert_eq!(format!("{error:?}"), "#3 tray.n: one_tray derives it, so it cannot be changed");
    assert_eq!(shown(&model, 3), "#3=ONE_TRAY(#1,*)");
    model.update(tray, |tray| tray.f = other)?;
    assert_eq!(model.inspect(tray)?.get("f")?, Parameter::Reference(2));
    Ok(())
}

#[test]
fn a_reference_equals_itself_after_serde() -> Result<()> {
    use no_rules::*;
    let cover = Model::new().insert(Cover::new("a", vec![]))?;
    let again: Ref<Cover> = serde_json::from_str(&serde_json::to_string(&cover).unwrap()).unwrap();
    assert!(again == cover && std::collections::HashSet::from([cover]).contains(&again));
    Ok(())
}

#[test]
fn a_derived_value_that_is_absent_is_told_from_a_fault() -> Result<()> {
    use gost::*;
    let (mut model, _) = Model::read("samples/vise.stp")?;
    let definition = model.iter::<ProductDefinition>().next().unwrap();
    assert_eq!(definition.name(&model).optional()?, None);
    model.insert(NameAttribute::new("main", definition))?;
    assert_eq!(definition.name(&model).optional()?, Some("main"));
    assert!(definition.name(&Model::new()).optional().is_err());
    Ok(())
}

#[test]
fn a_file_of_another_schema_is_an_error() {
    let error = gost::Model::from_bytes(part21("IFC4", "#1=IFCWALL();")).unwrap_err();
    assert_has(&error.to_string(), &["of the schema IFC4, and has no entity of gost_r_2_525"]);
}
