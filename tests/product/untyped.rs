//! A model whose schema is known only at run time.

use std::sync::Arc;

use express_runtime::{
    Anchor, AttributeKind, Error, Format, Instance, Parameter, Record, Reference, Schema, Store,
};

use crate::support::*;

fn shop() -> Arc<Schema> {
    schema(
        "TYPE mm = REAL; END_TYPE; TYPE size = SELECT (mm, part); END_TYPE;
         ENTITY part; name : STRING; spare : OPTIONAL part;
         DERIVE twin : part := part(name + '!', SELF); spare_name : STRING := spare.name;
         INVERSE kits : SET OF kit FOR parts; END_ENTITY;
         ENTITY bolt SUBTYPE OF (part); length : size; DERIVE same : size := length; ratio : REAL := 1 / length; END_ENTITY;
         ENTITY kit; name : STRING; parts : LIST OF part; END_ENTITY;",
    )
}

fn names(instances: Vec<Instance>) -> Vec<u64> {
    instances.into_iter().map(Instance::name).collect()
}

#[test]
fn entities_and_their_attributes_can_be_listed() {
    let schema = shop();
    assert_eq!(format!("{:?}", Vec::from_iter(schema.entities())), "[bolt, kit, part]");
    let bolt = schema.entity("BOLT").unwrap();
    let part = bolt.supertypes().next().unwrap();
    assert_eq!(format!("{:?}", Vec::from_iter(part.subtypes())), "[bolt]");
    let attributes = bolt.attributes();
    let listed = attributes.iter().map(|one| format!("{}.{}: {}", one.entity, one.name, one.type_name));
    assert_eq!(
        Vec::from_iter(listed.take(3)),
        ["part.name: STRING", "part.spare: part", "bolt.length: size"]
    );
    assert_eq!((attributes[1].is_optional, attributes[5].kind), (true, AttributeKind::Inverse));
    assert_eq!(schema.entity("nut").unwrap_err().to_string(), "the schema s has no entity `nut`");
}

#[test]
fn any_attribute_can_be_read_and_a_slip_is_an_error() {
    let (store, _) =
        read_data(&shop(), "#1=BOLT('Ж',$,MM(0.)); #2=KIT('k',(#3,#1,#1)); #3=BOLT('short',#1);");
    let bolt = store.instance(1).unwrap();
    let get = |name| format!("{:#}", bolt.get(name).unwrap());
    assert_eq!(
        ["NAME", "part.name", "same", "twin", "kits"].map(get),
        ["'Ж'", "'Ж'", "MM(0.)", "PART('Ж!',#1)", "(#2)"]
    );
    assert_eq!(
        [bolt.get("spare").unwrap(), bolt.get("spare_name").unwrap()],
        [Parameter::Unset, Parameter::Unset]
    );
    assert!(
        matches!(bolt.get("nmae"), Err(Error::UnknownName(message)) if message.contains("it has name, spare, length"))
    );
    assert_has(&bolt.get("ratio").unwrap_err().to_string(), &["#1 bolt.ratio: cannot be derived"]);
    assert_has(&store.instance(3).unwrap().get("name").unwrap_err().to_string(), &["number of parameters"]);
    assert_eq!(
        (names(bolt.referrers()), names(store.instance(2).unwrap().references())),
        (vec![2, 3], vec![1, 3])
    );
}

#[test]
fn instances_are_added_changed_and_removed_by_name() {
    let mut store = Store::new(shop());
    let length = "MM(6)".parse().unwrap();
    let bolt = store.insert("Bolt", [("name", "M6".into()), ("length", length)]).unwrap();
    let parts = Parameter::List(vec![Parameter::Reference(bolt)]);
    let kit = store.insert("kit", [("parts", parts), ("name", "".into())]).unwrap();
    store.set(kit, "name", "Набор").unwrap();
    assert_eq!([shown(&store, bolt), shown(&store, kit)], ["#1=BOLT('M6',$,MM(6.))", "#2=KIT('Набор',(#1))"]);
    assert!(matches!(store.remove(bolt), Err(Error::Referenced { .. })));
    assert_eq!((store.remove_with_unused(kit).unwrap(), store.len()), (2, 0));
}

#[test]
fn an_edit_that_does_not_fit_says_why_and_changes_nothing() {
    let (mut store, _) = read_data(&shop(), "#1=PART('p',$); #2=KIT('k',(#1)); #3=KIT('short');");
    let before = (store.clone(), store.weight());
    for (name, attribute, value, said) in [
        (1, "name", "1.5", "#1 part.name: expected STRING, found 1.5"),
        (1, "name", "$", "a value is required"),
        (1, "spare", "#2", "expected part, found #2 (kit)"),
        (2, "parts", "(#1,#9)", "#9 is not defined"),
        (1, "twin", "#1", "it is computed"),
        (1, "nmae", "'x'", "has no attribute `nmae`"),
        (3, "name", "'x'", "does not fit its entities"),
        (4, "name", "'x'", "there is no instance #4"),
    ] {
        let error = store.set(name, attribute, value.parse::<Parameter>().unwrap()).unwrap_err();
        assert_has(&format!("{error:?}"), &[said]);
    }
    assert_has(
        &store.insert("kit", [("name", "k".into())]).unwrap_err().to_string(),
        &["kit.parts: a value is required"],
    );
    assert!(store.insert("kit+nut", []).is_err() && "'a' 'b'".parse::<Parameter>().is_err());
    assert_eq!((&store, store.weight()), (&before.0, before.1));
}

#[test]
fn a_merge_renames_anchors_and_references_to_other_files_too() {
    let file = |anchor: &str| {
        let sections = format!("ENDSEC;ANCHOR;<{anchor}>=#1;ENDSEC;REFERENCE;#2=<{anchor}.stp>;ENDSEC;DATA;");
        read(&shop(), part21("S", "#1=PART('p',#2);").replace("ENDSEC;DATA;", &sections)).0
    };
    let mut store = file("a");
    assert_eq!(store.merge(&file("b")).unwrap().name(1), Some(3));
    assert_has(&store.to_text(Format::Part21).unwrap(), &["<b>=#3;", "#4=<b.stp>;", "#3=PART('p',#4);"]);
    assert_has(&store.merge(&file("a")).unwrap_err().to_string(), &["the anchor <a>: both models have it"]);
    assert_eq!(store.remove(3).unwrap_err().to_string(), "#3 is still referred to by an anchor");

    store.header_mut().references.push(Reference::new(Parameter::Reference(5), "c.stp"));
    store.header_mut().anchors.push(Anchor::new("c", Parameter::Reference(5)));
    store.header_mut().other_entities.push(Record::new("!mine", ["x".into()]));
    assert_eq!(store.insert("part", [("name", "q".into())]).unwrap(), 6);
    assert_has(&store.to_text(Format::Part21).unwrap(), &["<c>=#5;", "#5=<c.stp>;", "!MINE('x');"]);
}

#[test]
fn a_copy_needs_every_reference_and_in_another_schema_the_same_attributes() {
    let (from, _) = read_data(&shop(), "#1=PART('p',#2); #2=PART('q',$); #3=PART('r',#9); #4=KIT('k',());");
    let mut other = Store::new(schema(
        "ENTITY part; name : STRING; spare : OPTIONAL part; END_ENTITY; ENTITY kit; END_ENTITY;",
    ));
    for (root, said) in
        [(3, "cannot copy #3 part: #9 is not defined"), (4, "it has (name, parts), and in the schema s ()")]
    {
        assert_has(&other.import_all(&from, [1, root]).unwrap_err().to_string(), &[said]);
    }
    other.import_all(&from, [1, 2]).unwrap();
    assert_eq!(
        Vec::from_iter(other.instances().map(|one| one.to_string())),
        ["#1=PART('p',#2)", "#2=PART('q',$)"]
    );
}

#[test]
fn a_name_that_can_mean_two_attributes_is_never_guessed() {
    let schema = schema(
        "ENTITY a; size : REAL; END_ENTITY; ENTITY b; size : REAL; END_ENTITY; ENTITY c SUBTYPE OF (a, b); END_ENTITY;",
    );
    let mut store = read_data(&schema, "#1=C(1.,2.);#2=C(3.,3.);").0;
    assert_has(&store.instance(1).unwrap().get("size").unwrap_err().to_string(), &["`a.size` or `b.size`"]);
    assert_eq!(store.instance(2).unwrap().get("size").unwrap().as_f64(), Some(3.0));
    assert!(store.set(2, "SIZE", 5.0).is_err());
    store.set(1, "a.size", 5.0).unwrap();
    assert_eq!(store.instance(1).unwrap().get("b.size").unwrap().as_f64(), Some(2.0));

    let twice = store.insert("a", [("size", 1.0.into()), ("SIZE", 2.0.into())]);
    assert_has(&twice.unwrap_err().to_string(), &["a.size", "two values"]);
}
