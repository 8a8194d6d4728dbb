//! The instances of one file, through the typed view of ISO 10303-41 and -44, under whatever schema
//! it was read. It notes what is read, so that all of that can be checked.

use std::borrow::Cow;
use std::cell::RefCell;
use std::sync::Arc;

use express_runtime::internal::Members;
use express_runtime::{Finding, Instance, Kind, Parameter, Schema, Store};
use rustc_hash::{FxHashMap, FxHashSet};

use super::view::foreign::{self, Foreign};
use super::view::sort::{Refers, Sort};
use super::view::{AnyAttribute, Attribute, Entity, View};

/// How the headers of CAD exports start.
const PROTOCOLS: [&str; 6] =
    ["ap2", "automotive_design", "config_control", "integrated_cnc", "pdm_schema", "structural_analysis"];

/// The instances that have one set of entities.
pub(super) struct Class<'s> {
    /// Its entities that the schema lacks, but whose attributes are known.
    pub foreign: Vec<&'static Foreign>,
    /// Those of which nothing is known.
    pub unknown: Vec<String>,
    pub members: Members<'s>,
    /// For each [`Entity`], whether they are instances of it.
    is_of_entity: [bool; Entity::ALL.len()],
}

impl<'s> Class<'s> {
    /// `entities` are joined by `+`.
    fn new(view: &View, entities: &str, members: Members<'s>) -> Self {
        let member = members.first();
        let lacking = || entities.split('+').filter(|entity| !member.is(entity));
        let unknown =
            lacking().filter(|entity| foreign::named(entity).is_none()).map(str::to_owned).collect();
        let foreign: Vec<_> = lacking().filter_map(foreign::named).collect();
        let is_a = |entity| view.is_a(member, entity) || foreign.iter().any(|one| one.is_a(entity));
        let is_of_entity = std::array::from_fn(|at| is_a(Entity::ALL[at]));
        Class { foreign, unknown, members, is_of_entity }
    }

    fn is_a(&self, entity: Entity) -> bool {
        self.is_of_entity[entity as usize]
    }
}

pub(super) struct Data<'s> {
    pub store: &'s Store,
    view: Arc<View>,
    /// Whether it is a CAD export, most of whose entities have nothing to do with the structure.
    pub is_cad: bool,
    pub classes: FxHashMap<Cow<'s, str>, Class<'s>>,
    pub read: RefCell<FxHashSet<u64>>,
    pub findings: RefCell<Vec<Finding>>,
}

impl<'s> Data<'s> {
    pub fn new(store: &'s Store) -> Self {
        let view = View::of(store.schema());
        let class = |(entities, members): (Cow<'s, str>, Members<'s>)| {
            let class = Class::new(&view, &entities, members);
            (entities, class)
        };
        let classes = store.classes().map(class).collect();
        let mut data = Data {
            store,
            view,
            is_cad: false,
            classes,
            read: RefCell::default(),
            findings: RefCell::default(),
        };
        data.is_cad = PROTOCOLS.iter().any(|protocol| data.names_schema(protocol));
        data
    }

    pub fn names_schema(&self, start: &str) -> bool {
        self.store.header().schemas.iter().any(|name| Schema::name_in(name).starts_with(start))
    }

    /// The instances of an entity and its subtypes, in the order of the file.
    pub fn all(&self, entity: Entity) -> Vec<Node<'_>> {
        let classes = self.classes.values().filter(|class| class.is_a(entity));
        let mut found: Vec<_> =
            classes.flat_map(|class| class.members.iter().map(move |member| (member, class))).collect();
        found.sort_unstable_by_key(|(member, _)| member.0);
        found
            .into_iter()
            .map(|(member, class)| Node { data: self, instance: member.1, class, is_strict: true })
            .collect()
    }

    pub fn node(&self, name: u64) -> Option<Node<'_>> {
        let instance = self.store.instance(name)?;
        Some(Node { data: self, instance, class: &self.classes[&instance.entity_name()], is_strict: true })
    }

    /// What to say of an entity that the schema lacks.
    pub fn lacks(&self, entity: &str) -> String {
        let schema = self.store.schema();
        let named = &self.store.header().schemas;
        let advice = match named.first().filter(|_| !named.iter().any(|name| schema.accepts(name))) {
            Some(name) => format!("; give the file's schema, {}, with `--schema`", name.escape_debug()),
            None => String::new(),
        };
        format!("the schema {} has no entity {entity}{advice}", schema.name())
    }
}

/// An instance, which is read by the constants of [`view`](super::view).
#[derive(Clone, Copy)]
pub(super) struct Node<'d> {
    pub data: &'d Data<'d>,
    pub instance: Instance<'d>,
    pub class: &'d Class<'d>,
    /// Whether a fault in it, or in what it leads to, is an error.
    is_strict: bool,
}

impl<'d> Node<'d> {
    pub fn name(self) -> u64 {
        self.instance.name()
    }

    /// Whether it is an instance of that entity, or of a subtype.
    pub fn is_a(self, entity: Entity) -> bool {
        self.class.is_a(entity)
    }

    pub fn is_any_of(self, entities: &[Entity]) -> bool {
        entities.iter().any(|&entity| self.is_a(entity))
    }

    /// For what does not change a bill, and that CAD systems write in many ways.
    pub fn lenient_in_cad(self) -> Self {
        Node { is_strict: self.is_strict && !self.data.is_cad, ..self }
    }

    pub fn strict(self) -> Self {
        Node { is_strict: true, ..self }
    }

    pub fn lenient(self) -> Self {
        Node { is_strict: false, ..self }
    }

    pub fn locate(self, finding: Finding) -> Finding {
        express_runtime::internal::locate(self.instance, finding)
    }

    pub fn warn(self, message: impl Into<String>) {
        self.data.findings.borrow_mut().push(self.locate(Finding::warning(Kind::Structure, message)));
    }

    /// Reports a fault, in an attribute unless `path` is empty.
    pub fn fail<T>(self, path: &str, message: impl Into<String>) -> Option<T> {
        let mut finding = self.locate(Finding::error(Kind::Structure, message));
        finding.path = path.split_once('.').map(|(_, attribute)| attribute.to_owned());
        if self.is_strict {
            self.data.findings.borrow_mut().push(finding);
        }
        None
    }

    /// Reports a fault in an attribute.
    pub fn fail_at<T, S>(self, attribute: Attribute<S>, message: impl Into<String>) -> Option<T> {
        self.fail(&attribute.any.path(), message)
    }

    /// The value of an attribute, in the type that its sort has.
    pub fn get<S: Sort>(self, attribute: Attribute<S>) -> S::Value<'d> {
        S::read(self, attribute, self.parameter(attribute.any))
    }

    /// The value as the file has it. It is unset if the instance has no such attribute.
    pub fn parameter(self, attribute: AnyAttribute) -> Parameter {
        if self.is_strict {
            self.data.read.borrow_mut().insert(self.name());
        }
        let known =
            self.is_a(attribute.entity).then(|| self.data.view.value(self.instance, attribute)).flatten();
        known
            .or_else(|| foreign::value(&self.class.foreign, self.instance, attribute))
            .unwrap_or(Parameter::Unset)
    }

    /// The instance that `value` refers to, if it is one that `attribute` takes.
    pub fn follow(self, attribute: Attribute<impl Refers>, value: &Parameter) -> Option<Node<'d>> {
        let entities = attribute.targets;
        let wanted = entities.first().map_or("an instance", |entity| entity.name());
        let fail = |message: String| self.fail_at(attribute, message);
        let target = match *value {
            Parameter::Reference(name) => self.data.node(name),
            Parameter::Unset => return fail(format!("a value is required: expected {wanted}")),
            _ => return fail(format!("expected {wanted}, found {value:#}")),
        };
        match target {
            None => fail(format!("{value} is not defined")),
            Some(target) if entities.is_empty() || target.is_any_of(entities) => {
                Some(Node { is_strict: self.is_strict, ..target })
            }
            Some(target) => match target.class.unknown.first() {
                Some(unknown) => {
                    Node { is_strict: self.is_strict, ..target }.fail("", self.data.lacks(unknown))
                }
                None => fail(format!("expected {wanted}, found {value} ({})", target.instance.entity())),
            },
        }
    }
}

/// What `pairs` gives for each of `nodes`, by the name of the instance that it is given for.
pub(super) fn by_instance<'d, T, P: IntoIterator<Item = (Node<'d>, T)>>(
    nodes: Vec<Node<'d>>,
    pairs: impl Fn(Node<'d>) -> P,
) -> ByInstance<T> {
    nodes.into_iter().flat_map(pairs).collect()
}

impl<'d, T> FromIterator<(Node<'d>, T)> for ByInstance<T> {
    fn from_iter<I: IntoIterator<Item = (Node<'d>, T)>>(pairs: I) -> Self {
        let mut all = FxHashMap::<_, Vec<_>>::default();
        for (node, value) in pairs {
            all.entry(node.name()).or_default().push(value);
        }
        ByInstance(all)
    }
}

pub(super) struct ByInstance<T>(FxHashMap<u64, Vec<T>>);

impl<T> ByInstance<T> {
    pub fn of(&self, node: Node) -> &[T] {
        self.0.get(&node.name()).map_or(&[], Vec::as_slice)
    }
}
