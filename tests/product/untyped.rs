//! A model whose schema is known only at run time.

use std::sync::Arc;

use express_runtime::{AttributeKind, Error, Instance, Parameter, Schema};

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
