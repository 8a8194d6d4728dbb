//! Taking an instance out of what holds it, and removing it with what depends on it.

use express_runtime::{Format, RemoveOptions, Result, Store};

use crate::random::Random;
use crate::support::*;

const DECLARATIONS: &str = "
    ENTITY part; END_ENTITY;
    ENTITY mark; on : part; END_ENTITY;
    ENTITY note; about : OPTIONAL part; END_ENTITY;
    ENTITY kit; parts : LIST [1:?] OF part; END_ENTITY;
    ENTITY pair; parts : OPTIONAL LIST [2:?] OF part; END_ENTITY;
    ENTITY rack; slots : ARRAY [1:2] OF OPTIONAL part; END_ENTITY;
    ENTITY joint; a, b : OPTIONAL part; WHERE has_one : EXISTS(a) OR EXISTS(b); END_ENTITY;
    ENTITY shape; INVERSE owners : SET [1:?] OF body FOR form; END_ENTITY;
    ENTITY body; of_part : part; form : shape; END_ENTITY;";

fn store(data: &str) -> Store {
    read_data(&schema(DECLARATIONS), &format!("#1=PART();#2=PART();{data}")).0
}

fn text(store: &Store) -> String {
    store.to_text(Format::Part21).unwrap()
}

fn dependents() -> RemoveOptions {
    RemoveOptions::new().dependents(true)
}

#[test]
fn detaching_changes_only_what_can_do_without_the_instance() -> Result<()> {
    let mut store =
        store("#3=MARK(#1);#4=NOTE(#1);#5=KIT((#1,#2,#1));#6=KIT((#1));#7=PAIR((#1,#2));#8=RACK((#1,#2));");
    assert_eq!(store.detach(1)?, [4, 5, 8]);
    let records = Vec::from_iter((3..=8).map(|name| shown(&store, name))).join(";");
    assert_eq!(records, "#3=MARK(#1);#4=NOTE($);#5=KIT((#2));#6=KIT((#1));#7=PAIR((#1,#2));#8=RACK(($,#2))");
    assert!(store.remove(1).is_err() && store.detach(99).is_err());
    Ok(())
}

#[test]
fn dependents_are_those_that_lose_a_required_value_or_break_a_rule() -> Result<()> {
    let mut store = store(
        "#3=MARK(#1);#4=NOTE(#1);#5=KIT((#1,#2));#6=KIT((#1));#7=JOINT(#1,$);#8=JOINT(#1,#2);
         #9=SHAPE();#10=BODY(#1,#9);#11=SHAPE();#12=BODY(#1,#11);#13=BODY(#2,#11);#14=JOINT($,$);",
    );
    let before = text(&store);
    let preview = store.preview_removal(1, &dependents())?;
    assert_eq!(text(&store), before);
    assert_eq!((&preview.removed[..], &preview.changed[..]), (&[1, 3, 6, 7, 9, 10, 12][..], &[4, 5, 8][..]));
    assert_eq!(store.remove_with(1, &dependents())?, preview);
    assert_eq!(brief(store.validate().errors()), ["#14 joint.has_one"], "an old fault is no reason to go");
    Ok(())
}

#[test]
fn a_removal_that_would_leave_a_dangling_reference_changes_nothing() {
    let mut store = store("#3=MARK(#1);#4=STRANGER(#3);");
    let before = text(&store);
    assert_has(&store.preview_removal(1, &dependents()).unwrap_err().to_string(), &["#3", "#4"]);
    assert_has(&store.remove_with(1, &dependents()).unwrap_err().to_string(), &["#3", "#4"]);
    assert_eq!(text(&store), before);
}

#[test]
fn the_preview_shows_that_a_usage_takes_a_product_with_it() -> Result<()> {
    use expressgen::gost_r_2_525::*;
    let (mut model, _) = Model::read("samples/vise.stp")?;
    let unused = RemoveOptions::new().unused(true);
    let takes_a_product = |usage: &Ref<NextAssemblyUsageOccurrence>| {
        let removed = model.preview_removal(*usage, &unused).map(|removal| removal.removed);
        removed.is_ok_and(|names| names.iter().any(|&name| model.find::<Product>(name).is_some()))
    };
    let usage = model.iter().find(takes_a_product).unwrap();
    let preview = model.preview_removal(usage, &unused)?;
    assert_eq!(model.remove_with_unused(usage)?, preview.removed.len());
    Ok(())
}

#[test]
fn a_valid_store_stays_valid_and_loses_just_what_the_preview_names() -> Result<()> {
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let mut data = "#3=PART();".to_owned();
        for name in (10..).step_by(2).take(random.below(12)) {
            let [a, b] = [(); 2].map(|()| 1 + random.below(3));
            data += &match random.below(7) {
                0 => format!("#{name}=MARK(#{a});"),
                1 => format!("#{name}=NOTE(#{a});"),
                2 => format!("#{name}=KIT((#{a},#{b}));"),
                3 => format!("#{name}=PAIR((#{a},#{b}));"),
                4 => format!("#{name}=RACK((#{a},#{b}));"),
                5 => format!("#{name}=JOINT(#{a},#{b});"),
                _ => format!("#{name}=BODY(#{a},#{0});#{0}=SHAPE();", name + 1),
            };
        }
        let mut store = store(&data);
        let before = store.clone();
        let root = before.instances().nth(random.below(before.len())).unwrap().name();
        let options = dependents().unused(random.below(2) == 0);
        let removal = store.remove_with(root, &options)?;
        assert_eq!(removal, before.preview_removal(root, &options)?, "seed {seed}");
        assert!(read(store.schema(), text(&store)).0.validate().is_valid(), "seed {seed}");
        for old in before.instances() {
            let new = store.instance(old.name()).map(|new| new.to_string());
            assert_eq!(new.is_none(), removal.removed.contains(&old.name()), "seed {seed}");
            let is_changed = new.is_some_and(|new| new != old.to_string());
            assert_eq!(is_changed, removal.changed.contains(&old.name()), "seed {seed}");
        }
    }
    Ok(())
}

#[test]
fn detaching_makes_no_new_fault() {
    let schema = schema(
        "ENTITY part; END_ENTITY;
         ENTITY sized; least : INTEGER; parts : LIST [least:?] OF part; spares : LIST OF part; END_ENTITY;
         ENTITY rows; all : SET OF LIST OF part; END_ENTITY;",
    );
    let data = "#1=PART();#2=PART();#3=SIZED(2,(#1,#2),(#1));#4=SIZED(1,(#1,#2),());#5=ROWS(((#1,#2),(#2)));";
    let mut store = read_data(&schema, data).0;
    assert_eq!(store.detach(1).unwrap(), [3, 4]);
    assert_has(&text(&store), &["SIZED(2,(#1,#2),())", "SIZED(1,(#2),())", "ROWS(((#1,#2),(#2)))"]);
}

#[test]
fn an_instance_whose_rule_reads_a_changed_one_is_a_dependent() {
    let schema = schema(
        "ENTITY part; END_ENTITY; ENTITY kit; parts : SET [1:?] OF part; END_ENTITY;
         ENTITY order; of_kit : kit; END_ENTITY;
         ENTITY bulk; placed : order; WHERE w : SIZEOF(placed.of_kit.parts) > 1; END_ENTITY;
         ENTITY twin SUBTYPE OF (part); INVERSE set_in : kit FOR parts; WHERE w : SIZEOF(set_in.parts) > 1; END_ENTITY;",
    );
    for (data, removed) in [
        ("#1=PART();#2=PART();#3=KIT((#1,#2));#4=ORDER(#3);#5=BULK(#4);", vec![1, 5]),
        ("#1=PART();#2=TWIN();#3=KIT((#1,#2));", vec![1, 2, 3]),
    ] {
        let mut store = read_data(&schema, data).0;
        assert_eq!(store.remove_with(1, &dependents()).unwrap().removed, removed);
        assert!(store.validate().is_valid());
    }
}
