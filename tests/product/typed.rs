//! The generated types, and the model that holds them.

use express_runtime::{Error, Format};

use crate::golden::*;
use crate::support::*;

#[test]
fn clashing_names_stay_distinct() {
    use names::*;
    let mut model = Model::new();
    let option = model.insert(Option_ {}).unwrap();
    let it = model
        .insert(Model_ {
            r#match: 1,
            crate_: Some(option),
            super_: 2.0.into(),
            max: Result_::X_1,
            name: None,
        })
        .unwrap();
    let _ = (
        M_8 {},
        M8 {},
        Cap3d {},
        Cap3d_ {},
        Bolt { len: 1.0 },
        IfcWall { global_id: String::new(), global_id_: 1 },
    );
    assert_eq!((it.r#match(&model).unwrap(), it.max_(&model).unwrap()), (1, Result_::X_1));
    assert_eq!(
        (Result_::X1.to_string(), ".X_1.".parse(), "no".parse::<Result_>().is_err()),
        ("x1".to_owned(), Ok(Result_::X_1), true)
    );
    assert!(model.validate().is_valid());
}

#[test]
fn inherited_redeclared_and_renamed_attributes() {
    use inheritance::*;
    let data =
        "#1=FOOT(1,2,3,4);#2=DISC();#3=(DISC_TRAY()ONE_TRAY()TRAY(#2,*));#4=RACK(#2,5);#5=CALIPER(6,7.);";
    let (model, _) = Model::from_bytes(part21("INHERITANCE", data)).unwrap();
    let foot = model.find::<Foot>(1).unwrap();
    assert_eq!(
        (model.get(foot).unwrap(), foot.a(&model).unwrap(), foot.c(&model).unwrap()),
        (Foot { a: 1, b: 2, c: 3, d: 4 }, 1, 3)
    );
    assert_eq!(model.get(foot.upcast::<East>()).unwrap(), East { a: 1, c: 3 });

    let disc = model.find::<Disc>(2).unwrap();
    let trays = model.iter::<Tray>().collect::<Vec<_>>();
    assert_eq!(model.get(model.downcast::<DiscTray>(trays[0]).unwrap()).unwrap(), DiscTray { f: disc, n: 1 });
    assert_eq!(
        model.get(model.downcast::<Rack>(trays[1]).unwrap()).unwrap(),
        Rack { f: disc.upcast(), shelves: 5 }
    );
    assert_eq!((model.downcast::<Rack>(trays[0]), model.find::<Disc>(1)), (None, None));
    assert_eq!(
        (disc.trays(&model).unwrap(), model.referrers_by(Tray::F, disc).unwrap()),
        (trays.clone(), trays)
    );
    assert_eq!(
        model.get(model.find::<Caliper>(5).unwrap()).unwrap(),
        Caliper { tool_size: 6, gauge_size: 7.0 }
    );
}

#[test]
fn complex_instances_are_inserted_from_their_parts() {
    use inheritance::*;
    let mut model = Model::new();
    let painted =
        model.insert_complex(Complex::new(Painted::new("p", "red")).and(Heavy::new("p", 9.0))).unwrap();
    assert_eq!(model.inspect(painted).unwrap().to_string(), "#1=(HEAVY(9.)PAINTED('red')PART('p'))");
    assert_eq!(model.downcast::<Heavy>(painted).unwrap().mass(&model).unwrap(), 9.0);
    assert!(matches!(
        model.insert_complex(Complex::new(Painted::new("p", "red")).and(Heavy::new("q", 9.0))),
        Err(Error::Attribute { .. })
    ));
    assert!(matches!(
        model.insert_complex(Complex::new(Light::new("p")).and(Heavy::new("p", 9.0))),
        Err(Error::Combination(_))
    ));
    assert_eq!(model.len(), 1);
}

#[test]
fn a_select_takes_the_most_specific_member_and_writes_it_back() {
    use selects::*;
    let data = "#1=PIN();#2=DOWEL();#3=SLOT(#1);#4=SLOT(#2);#5=SLOT(POSITIVE_MM(2.));#6=SLOT(HAND(.CW.));#7=SLOT(PIN_PACK((#1)));#8=GAP(MM(3.));\
                #9=CAP();#10=KNOT(#9,BRANCHES((MM(1.),BRANCHES(()))),MM(4.));#11=THREAD(.CW.,.CCW.);";
    let (mut model, _) = Model::from_bytes(part21("SELECTS", data)).unwrap();
    let pin = model.find::<Pin>(1).unwrap();
    let before = model.to_text(Format::Part21).unwrap();
    let contents: Vec<_> = model.iter::<Slot>().map(|slot| slot.content(&model).unwrap()).collect();
    assert_eq!(
        contents,
        [
            Inner::Pin(pin).into(),
            Outer::Dowel(model.find(2).unwrap()),
            Inner::PositiveMm(2.0.into()).into(),
            Hand::Cw.into(),
            PinPack(vec![pin]).into(),
            Inner::Mm(Mm(3.0)).into()
        ]
    );
    for (slot, content) in model.iter::<Slot>().collect::<Vec<_>>().into_iter().zip(contents) {
        model.set(slot, Slot { content }).unwrap();
    }
    let knot = model.find::<Knot>(10).unwrap();
    let thread = model.find::<Thread>(11).unwrap();
    assert_eq!(knot.either(&model).unwrap(), Ping::from(Pong::Cap(model.find(9).unwrap())));
    model.set(knot, model.get(knot).unwrap()).unwrap();
    model.set(thread, Thread::new(Hand::Cw, Hand::Ccw)).unwrap();
    model.set(model.find(8).unwrap(), Gap::new(3.0)).unwrap();
    assert_eq!(model.to_text(Format::Part21).unwrap(), before);
}

#[test]
fn aggregates_and_simple_types() {
    use aggregates::*;
    let table = Table::new(
        1,
        vec![vec![0.5]],
        vec![Some(1), None, None, Some(2)],
        vec!["abc".into()],
        vec![Logical::Unknown],
        vec![true].into(),
        false,
        7.0,
    );
    let mut model = Model::new();
    let it = model.insert(table.clone()).unwrap();
    assert_eq!(shown(&model, 1), "#1=TABLE(1,((0.5)),(1,$,$,2),('abc'),(.U.),\"31\",.F.,7.)");
    assert_eq!(model.get(it).unwrap(), table);
    assert!(model.insert(Table { mass: f64::NAN, ..table }).is_err());
}

#[test]
fn derived_values_are_read_like_stored_ones() {
    use derivations::*;
    let mut model = Model::new();
    let origin = model.insert(Origin::new(0)).unwrap();
    let mark = model.get(origin.upcast::<Mark>()).unwrap();
    assert_eq!((origin.caption(&model).unwrap(), mark.caption.as_str()), ("origin 0", "origin 0"));
    assert_eq!(model.get(mark.place).unwrap(), Point { x: 0.0, y: 0.0 });
    assert_eq!(origin.axes(&model).unwrap()[1].finish(&model).unwrap().y(&model).unwrap(), 1.0);
    assert_has(
        &origin.reciprocal(&model).unwrap_err().to_string(),
        &["origin.reciprocal", "divides by zero"],
    );
    assert!(
        model.insert(Mark::new("copy", mark.place)).is_err()
            && matches!(model.remove(mark.place), Err(Error::Derived))
    );

    model.update(origin, |origin| origin.index = 2).unwrap();
    assert_eq!((origin.caption(&model).unwrap(), origin.reciprocal(&model).unwrap()), ("origin 2", 0.5));
    let lit =
        model.insert_complex(Complex::new(LitMark::new("", Ref::derived())).and(Origin::new(3))).unwrap();
    assert_eq!(model.inspect(lit).unwrap().to_string(), "#2=(LIT_MARK()MARK(*,*)ORIGIN(3))");
}

#[test]
fn editing_keeps_references_and_inverses_true() {
    use derivations::*;
    let mut model = Model::new();
    let first = model.insert(Wheel {}).unwrap();
    let second = model.insert(Wheel {}).unwrap();
    assert!(first.mount(&model).is_err());
    let axle = model.insert(Axle::new(first)).unwrap();
    assert!(
        model.inspect(first).unwrap().validate().is_valid()
            && !model.inspect(second).unwrap().validate().is_valid()
    );
    assert_eq!(model.remove(first).unwrap_err().to_string(), "#1 is still referred to by #3");

    model.update(axle, |axle| axle.w = second).unwrap();
    assert_eq!((second.mount(&model).unwrap(), model.referrers::<Axle>(first).unwrap()), (axle, vec![]));
    model.remove(first).unwrap();
    let third = model.insert(Wheel {}).unwrap();
    assert_eq!((third.to_string(), model.len()), ("#4".to_owned(), 3));
    assert!(
        matches!(model.get(first), Err(Error::Removed))
            && matches!(model.insert(Axle::new(first)), Err(Error::Removed))
    );
}

#[test]
fn a_reference_of_another_model_is_an_error() {
    use derivations::*;
    let mut ours = Model::new();
    let mut theirs = Model::new();
    ours.insert(Point::new(1.0, 1.0)).unwrap();
    let foreign = theirs.insert(Point::new(2.0, 2.0)).unwrap();
    let results = [
        foreign.x(&ours).map(drop),
        ours.get(foreign).map(drop),
        ours.insert(Mark::new("", foreign)).map(drop),
        ours.remove(foreign),
    ];
    assert!(
        results.iter().all(|result| matches!(result, Err(Error::ForeignRef)))
            && ours.downcast::<Point>(foreign).is_none()
    );
}

#[test]
fn missing_or_wrong_data_is_an_error_and_can_be_mended() {
    use constraints::*;
    let data = "#1=COVER($,$,());#2=COVER('a',1.#INF,());#3=COVER('a',$,(#99));#4=COVER('a',$,(#6));#5=COVER('a');#6=CRATE((2.));";
    let (mut model, _) = Model::from_bytes(part21("CONSTRAINTS", data)).unwrap();
    let covers: Vec<_> = model.iter::<Cover>().collect();
    assert!(
        covers.iter().all(|&cover| model.get(cover).is_err())
            && model.get(model.find::<Crate>(6).unwrap()).is_err()
    );
    assert_eq!(covers[0].id(&model).unwrap_err().to_string(), "#1 part.id: expected code, found no value");
    assert_eq!(covers[2].id(&model).unwrap(), "a");
    model.set(covers[4], Cover::new("b", vec![])).unwrap();
    assert_eq!(shown(&model, 5), "#5=COVER('b',$,())");
    assert_eq!(
        model.insert(Cover::new("c", vec![])).unwrap().to_string(),
        "#100",
        "the dangling #99 must not come to mean it"
    );
}

#[test]
fn update_leaves_other_values_as_they_were_written() {
    use aggregates::*;
    let (mut model, _) =
        Model::from_bytes(part21("AGGREGATES", "#1=TABLE(1,(),(),(),(),\"0\",.F.,9007199254740993);"))
            .unwrap();
    model.update(model.find::<Table>(1).unwrap(), |table| table.level = true).unwrap();
    assert_eq!(shown(&model, 1), "#1=TABLE(1,(),(),(),(),\"0\",.T.,9007199254740993)");
}

#[test]
fn serde_carries_references_by_name() {
    use no_rules::*;
    let mut model = Model::new();
    let inner = model.insert(Cover::new("a", vec![])).unwrap();
    let json = serde_json::to_string(&Sheet::new("b", vec![inner.upcast()], Grade::Good)).unwrap();
    assert_eq!(json, r##"{"id":"b","mass":null,"inside":["#1"],"quality":"good"}"##);
    let sheet = model.insert(serde_json::from_str::<Sheet>(&json).unwrap()).unwrap();
    assert_eq!(sheet.inside(&model).unwrap(), [inner.upcast()]);
    assert!(model.get(serde_json::from_str::<Ref<Crate>>("\"#1\"").unwrap()).is_err());
}

#[test]
fn models_and_errors_cross_threads() {
    fn shared<T: Send + Sync + 'static>(value: T) -> T {
        std::thread::spawn(move || value).join().unwrap()
    }
    assert!(shared(names::Model::new()).is_empty() && shared(names::Model::new().validate()).is_valid());
    let error: Box<dyn std::error::Error + Send + Sync> =
        shared(names::Model::read("no such file").unwrap_err().into());
    assert_has(&error.to_string(), &["no such file"]);
}
