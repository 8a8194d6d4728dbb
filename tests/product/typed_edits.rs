//! A typed edit refuses what the instance's own entities rule out, and alters nothing that it has not touched.

use express_runtime::{Entity, Error, Format, Kind, Result, Store};

use crate::golden::narrowing::*;
use crate::random::Random;
use crate::support::*;

const PARTS: &str = "#1=BOLT('b');#2=NUT('n');#3=PART('p');";

/// A holder of each combination of entities.
const HOLDERS: &str = "
    #10=HOLDER(#3,$,3,(#1,#2),$,(1,2.5),SHORT_SPAN(2.),.U.);
    #11=BOLT_HOLDER(#1,'',3,(#1),$,(9007199254740993),MASS(1.),.U.);
    #12=COUNTED_HOLDER(#2,$,3,(),((#2,#2),(#2,#2)),(9007199254740993),#2,.T.);
    #13=SMALL_HOLDER(#1,'',3,(),$,*,#1,.F.,('a'));
    #14=(BOLT_HOLDER()COUNTED_HOLDER()HOLDER(#1,'',3,(#1),((#2,#2),(#2,#2)),(4),MASS(1.),.T.));";

fn model_of(data: &str) -> Model {
    Model::from_bytes(part21("NARROWING", &format!("{PARTS}{data}"))).unwrap().0
}

fn text(store: &Store) -> String {
    store.to_text(Format::Part21).unwrap()
}

fn holder(model: &Model, name: u64) -> Ref<Holder> {
    model.find(name).unwrap()
}

#[test]
fn an_edit_through_a_supertype_refuses_what_a_subtype_has_narrowed() {
    let mut model = model_of(HOLDERS);
    assert!(model.validate().is_valid());
    let before = text(&model);
    let [bolt, nut] = [1, 2].map(|name| model.find::<Part>(name).unwrap());
    type Edit<'e> = &'e dyn Fn(&mut Holder);
    let cases: [(u64, Edit, &str); 10] = [
        (11, &|it| it.item = nut, "item"),
        (11, &|it| it.note = None, "note"),
        (11, &|it| it.spares.push(nut), "spares"),
        (11, &|it| it.load = Span(1.0).into(), "load"),
        (11, &|it| it.load = Amount::Part(nut), "load"),
        (12, &|it| it.size = 1.5, "size"),
        (12, &|it| it.sizes.push(0.5), "sizes"),
        (12, &|it| it.grid = Some(vec![vec![nut, bolt]]), "grid"),
        (12, &|it| it.is_full = Logical::Unknown, "is_full"),
        (14, &|it| (it.item, it.size) = (bolt, 0.5), "size"),
    ];
    for (name, edit, attribute) in cases {
        let target = holder(&model, name);
        let mut value = model.get(target).unwrap();
        edit(&mut value);
        for error in [model.update(target, edit).unwrap_err(), model.set(target, value).unwrap_err()] {
            assert_has(&error.to_string(), &[&format!("#{name}"), attribute]);
        }
        assert_eq!(text(&model), before);
    }
}

#[test]
fn setting_what_was_read_changes_nothing() -> Result<()> {
    let mut model = model_of(HOLDERS);
    let before = text(&model);
    for target in Vec::from_iter(model.iter::<Holder>()) {
        model.set(target, model.get(target)?)?;
        model.update(target, |_| {})?;
    }
    assert_eq!(text(&model), before);
    Ok(())
}

#[test]
fn an_edit_of_a_list_keeps_the_other_elements_and_a_whole_number_fits_an_integer() -> Result<()> {
    let mut model = model_of(HOLDERS);
    model.update(holder(&model, 11), |it| it.sizes.push(0.5))?;
    assert_has(&shown(&model, 11), &["'',3,", "(9007199254740993,0.5)"]);
    model.update(holder(&model, 12), |it| {
        it.size = 4.0;
        it.sizes.insert(0, 7.0);
    })?;
    let counted = model.find::<CountedHolder>(12).unwrap();
    assert_eq!((counted.size(&model)?, counted.sizes(&model)?), (4, vec![7, 9007199254740993]));
    model.update(holder(&model, 10), |it| it.note = Some("x".into()))?;
    assert_has(&shown(&model, 10), &["(1,2.5),SHORT_SPAN(2.)"]);
    assert!(model.validate().is_valid());
    Ok(())
}

#[test]
fn a_surplus_value_of_a_faulty_record_is_never_lost() {
    let mut model = model_of("#4=BOLT('b','surplus');#5=BOLT();");
    let [long, short] = [4, 5].map(|name| model.find::<Bolt>(name).unwrap());
    assert!(model.set(long, Bolt::new("c")).is_err());
    assert!(model.update(long, |bolt| bolt.name = "c".into()).is_err());
    assert_eq!(shown(&model, 4), "#4=BOLT('b','surplus')");
    model.set(short, Bolt::new("mended")).unwrap();
    assert_eq!(shown(&model, 5), "#5=BOLT('mended')");
}

#[test]
fn a_complex_instance_is_refused_if_one_part_rules_out_the_value_of_another() {
    let mut model = model_of("");
    let bolt = model.find::<Bolt>(1).unwrap();
    let nuts = vec![vec![model.find::<Nut>(2).unwrap(); 2]; 2];
    let counted = CountedHolder::new(bolt.upcast(), 1, vec![], nuts, vec![], Mass(1.0), true);
    let of_bolts = BoltHolder::new(bolt, "", 1.0, vec![], vec![], Mass(1.0), Logical::True);
    assert!(model.insert_complex(Complex::new(counted).and(of_bolts)).is_err());
    assert_eq!(model.len(), 3);
}

#[test]
fn a_deserialized_reference_of_the_wrong_type_says_so_everywhere() {
    use crate::golden::no_rules::*;
    let (model, _) = Model::from_bytes(part21("CONSTRAINTS", "#1=COVER('lid',$,());")).unwrap();
    let wrong: Ref<Sheet> = serde_json::from_str("\"#1\"").unwrap();
    for error in [wrong.id(&model).unwrap_err(), model.get(wrong).unwrap_err()] {
        assert!(matches!(error, Error::WrongEntity { .. }));
        assert_eq!(error.to_string(), "#1 (cover) is no sheet");
    }
    assert!(!wrong.is::<Part>(&model));
}

/// Random values for the attributes of holders.
struct Values<'r> {
    random: &'r mut Random,
    parts: Vec<Ref<Part>>,
    bolt: Ref<Bolt>,
    nut: Ref<Nut>,
}

impl Values<'_> {
    fn one_of<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.below(choices.len())].clone()
    }

    fn part(&mut self) -> Ref<Part> {
        self.one_of(&self.parts.clone())
    }

    fn number(&mut self) -> f64 {
        self.one_of(&[0.0, 2.0, 1.5, -7.0, 1e30, f64::NAN])
    }

    fn grid(&mut self) -> Option<Vec<Vec<Ref<Part>>>> {
        let nut = self.nut.upcast();
        let grid = vec![vec![nut, nut], vec![nut, self.part()]];
        self.one_of(&[None, Some(grid)])
    }

    fn amount(&mut self) -> Amount {
        let part = Amount::Part(self.part());
        self.one_of(&[part, Mass(1.0).into(), Span(2.0).into(), Label::from("x").into()])
    }

    fn logical(&mut self) -> Logical {
        self.one_of(&[Logical::True, Logical::False, Logical::Unknown])
    }

    fn edit_holder(&mut self, it: &mut Holder) {
        match self.random.below(8) {
            0 => it.item = self.part(),
            1 => it.note = self.one_of(&[None, Some("note".to_owned())]),
            2 => it.size = self.number(),
            3 => it.spares.push(self.part()),
            4 => it.grid = self.grid(),
            5 => it.sizes.push(self.number()),
            6 => it.load = self.amount(),
            _ => it.is_full = self.logical(),
        }
    }

    fn edit_bolt_holder(&mut self, it: &mut BoltHolder) {
        match self.random.below(5) {
            0 => it.size = self.number(),
            1 => it.grid = self.grid(),
            2 => it.sizes.push(self.number()),
            3 => it.load = self.one_of(&[Weight::Bolt(self.bolt), Mass(3.0).into()]),
            _ => it.is_full = self.logical(),
        }
    }

    fn edit_counted_holder(&mut self, it: &mut CountedHolder) {
        match self.random.below(4) {
            0 => it.item = self.part(),
            1 => it.note = self.one_of(&[None, Some("note".to_owned())]),
            2 => it.spares.push(self.part()),
            _ => it.load = self.amount(),
        }
    }

    /// Edits some instance of `T`, by `update` or by `set`.
    fn apply<T: Entity<Bindings = Bindings>>(
        &mut self,
        model: &mut Model,
        edit: fn(&mut Self, &mut T),
    ) -> Result<()> {
        let target = self.one_of(&Vec::from_iter(model.iter::<T>()));
        if self.random.below(2) == 0 {
            return model.update(target, |value| edit(self, value));
        }
        let mut value = model.get(target).expect("edits leave every instance readable");
        edit(self, &mut value);
        model.set(target, value)
    }
}

#[test]
fn no_random_edit_that_succeeds_adds_a_fault_and_none_that_fails_changes_anything() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..150 {
        let mut model = model_of(HOLDERS);
        let (bolt, nut) = (model.find(1).unwrap(), model.find(2).unwrap());
        let mut values = Values { random: &mut Random::new(seed), parts: model.iter().collect(), bolt, nut };
        for _ in 0..20 {
            let before = text(&model);
            let outcome = match values.random.below(4) {
                0 => values.apply(&mut model, Values::edit_bolt_holder),
                1 => values.apply(&mut model, Values::edit_counted_holder),
                _ => values.apply(&mut model, Values::edit_holder),
            };
            if outcome.is_err() {
                refused += 1;
                assert_eq!(text(&model), before, "seed {seed}");
                continue;
            }
            accepted += 1;
            let (again, reading) = Model::from_bytes(text(&model)).unwrap();
            let report = again.validate().with_findings_of_reading(reading);
            assert!(report.errors().all(|error| error.kind != Kind::Structure), "seed {seed}: {report}");
        }
    }
    assert!(accepted > 1000 && refused > 500, "{accepted} accepted, {refused} refused");
}

#[test]
fn a_model_is_edited_by_name_too() -> Result<()> {
    let mut model = model_of(HOLDERS);
    let name = model.insert_by_name("nut", [("name", "m6".into())])?;
    let borrowed: &String = &"m8".to_owned();
    model.set_by_name(name, "name", borrowed)?;
    assert_eq!(model.find::<Nut>(name).unwrap().name(&model)?, "m8");
    assert!(model.set_by_name(11, "item", express_runtime::Parameter::Reference(name)).is_err());

    // What was derived before an edit is derived again.
    assert_eq!(holder(&model, 13).sizes(&model)?, [3.0, 1.0]);
    model.set_by_name(13, "size", 5)?;
    assert_eq!(holder(&model, 13).sizes(&model)?, [5.0, 1.0]);
    model.remove_by_name(name)?;
    assert!(model.instance(name).is_none());
    Ok(())
}

#[test]
fn a_store_of_an_equal_schema_becomes_a_model() -> Result<()> {
    let (store, _) = read_data(&feature("narrowing"), &format!("{PARTS}{HOLDERS}"));
    let model = Model::from_store(store)?;
    assert_eq!(model, model_of(HOLDERS));

    let bolt = model.find::<Bolt>(1).unwrap();
    assert_eq!(bolt.name(&Model::from_store(model.into_store())?)?, "b");

    let other =
        std::fs::read_to_string("tests/features/narrowing.exp").unwrap().replace("note :", "remark :");
    let other = load(&other.replace("holder.note", "holder.remark"));
    assert_has(&Model::from_store(Store::new(other)).unwrap_err().to_string(), &["differs", "holder`"]);
    Ok(())
}

#[test]
fn a_migration_carries_a_model() -> Result<()> {
    use expressgen::migrate::{Loader, Migration, Plan};
    let old = std::fs::read_to_string("tests/features/narrowing.exp").unwrap();
    let new = old.replace("name : label;", "name, code : label;");
    let [old, new] = [old, new].map(|text| Loader::new().text("narrowing.exp", text));
    let plan = Plan::parse("plan.toml", "version = 1\n[default]\n'part.code' = 'name + name'").unwrap();
    let migration = Migration::new(&old, &new, &plan).unwrap();
    let model = model_of(HOLDERS);
    let carried = migration.carry(&model)?;
    assert_eq!(shown(&carried, 1), "#1=BOLT('b','bb')");
    assert!(migration.new_violations(&model, &carried).is_valid());
    assert!(migration.carry(&carried).is_err());
    Ok(())
}

#[test]
fn a_component_is_added_in_one_call() -> Result<()> {
    use expressgen::gost_r_2_525::*;
    let (mut model, _) = Model::read("samples/vise.stp")?;
    let first = model.iter::<NextAssemblyUsageOccurrence>().next().unwrap();
    let (assembly, part) =
        (first.relating_product_definition(&model)?, first.related_product_definition(&model)?);
    let piece = model.iter::<EskdUnit>().next().unwrap();

    let size = model.len();
    assert!(add_component(&mut model, assembly, part, "9", f64::NAN, piece).is_err());
    let (other, _) = Model::read("samples/vise.stp")?;
    assert!(add_component(&mut model, other.iter().next().unwrap(), part, "9", 1.0, piece).is_err());
    assert_eq!(model.len(), size);

    for (position, id) in [("8", "2"), ("9", "3")] {
        let usage = add_component(&mut model, assembly, part, position, 4.0, piece)?;
        assert_eq!((usage.id(&model)?, usage.reference_designator(&model)?), (id, Some(position)));
        let quantified = model.downcast::<QuantifiedAssemblyComponentUsage>(usage).unwrap();
        assert_eq!(quantified.quantity(&model)?.value_component(&model)?.as_f64(), Some(4.0));
    }
    let report = model.validate();
    assert!(report.is_valid(), "{report}");
    Ok(())
}
