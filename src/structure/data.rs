//! The instances of one file, by the names that ISO 10303-41 and -44 give to entities and attributes,
//! under whatever schema it was read. It notes what is read, so that all of that can be checked.

use std::borrow::Cow;
use std::cell::RefCell;

use express_runtime::__private::Members;
use express_runtime::{Finding, Instance, Kind, Parameter, Schema, Store};
use rustc_hash::{FxHashMap, FxHashSet};

use super::foreign::{self, Foreign};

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
    /// The few entities that it has been asked about, with the answers.
    answers: RefCell<Vec<(Box<str>, bool)>>,
}

impl Class<'_> {
    fn is(&self, entity: &str) -> bool {
        if let Some(answer) = self.answers.borrow().iter().find(|answer| *answer.0 == *entity) {
            return answer.1;
        }
        let is_foreign = |one: &&Foreign| one.name == entity || one.supertypes.contains(&entity);
        let answer = self.members.first().is(entity) || self.foreign.iter().any(is_foreign);
        self.answers.borrow_mut().push((entity.into(), answer));
        answer
    }
}

pub(super) struct Data<'s> {
    pub store: &'s Store,
    /// Whether it is a CAD export, most of whose entities have nothing to do with the structure.
    pub is_cad: bool,
    pub classes: FxHashMap<Cow<'s, str>, Class<'s>>,
    pub read: RefCell<FxHashSet<u64>>,
    pub findings: RefCell<Vec<Finding>>,
}

impl<'s> Data<'s> {
    pub fn new(store: &'s Store) -> Self {
        let class = |(entities, members): (Cow<'s, str>, Members<'s>)| {
            let lacking = || entities.split('+').filter(|entity| !members.first().is(entity));
            let unknown =
                lacking().filter(|entity| foreign::named(entity).is_none()).map(str::to_owned).collect();
            let foreign = lacking().filter_map(foreign::named).collect();
            (entities, Class { foreign, unknown, members, answers: RefCell::default() })
        };
        let classes = store.classes().map(class).collect();
        let mut data =
            Data { store, is_cad: false, classes, read: RefCell::default(), findings: RefCell::default() };
        data.is_cad = PROTOCOLS.iter().any(|protocol| data.names_schema(protocol));
        data
    }

    pub fn names_schema(&self, start: &str) -> bool {
        self.store.header().schemas.iter().any(|name| Schema::name_in(name).starts_with(start))
    }

    /// The instances of an entity and its subtypes, in the order of the file.
    pub fn all(&self, entity: &str) -> Vec<Node<'_>> {
        let classes = self.classes.values().filter(|class| class.is(entity));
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

/// An instance. Attributes are given as `entity.attribute`, with the entity that declares them.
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

    pub fn is(self, entity: &str) -> bool {
        self.class.is(entity)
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
        express_runtime::__private::locate(self.instance, finding)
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

    pub fn get(self, path: &str) -> Parameter {
        if self.is_strict {
            self.data.read.borrow_mut().insert(self.name());
        }
        let has_entity = path.split_once('.').is_some_and(|(entity, _)| self.is(entity));
        let known = has_entity.then(|| self.instance.attribute(path)).flatten();
        known.or_else(|| self.foreign_value(path)).unwrap_or(Parameter::Unset)
    }

    fn foreign_value(self, path: &str) -> Option<Parameter> {
        let attributes = self.class.foreign.iter().find(|one| one.attributes.contains(&path))?.attributes;
        let (entity, attribute) = path.split_once('.')?;
        let mut records = self.instance.records();
        let in_record = if records.len() == 1 {
            attributes
                .iter()
                .position(|&one| one == path)
                .and_then(|at| records.remove(0).parameters.into_iter().nth(at))
        } else {
            let own = attributes
                .iter()
                .filter(|one| one.split('.').next() == Some(entity))
                .position(|&one| one == path);
            let record = records.into_iter().find(|record| record.keyword.eq_ignore_ascii_case(entity));
            record.zip(own).and_then(|(record, at)| record.parameters.into_iter().nth(at))
        };
        let by_key = || self.instance.strays().into_iter().find(|(key, _)| [path, attribute].contains(key));
        in_record.or_else(|| Some(by_key()?.1))
    }

    /// Empty if there is none: CAD systems write `$` for the labels that they do not use.
    pub fn text(self, path: &str) -> String {
        if let Parameter::String(text) = self.get(path) { text } else { String::new() }
    }

    pub fn integer(self, path: &str) -> Option<i64> {
        if let Parameter::Integer(value) = self.get(path) { Some(value) } else { None }
    }

    pub fn item(self, path: &str) -> Option<String> {
        if let Parameter::Enumeration(item) = self.get(path) { Some(item) } else { None }
    }

    /// The instance that an attribute must refer to, which is of one of `entities`; of any if that is empty.
    pub fn required(self, path: &str, entities: &[&str]) -> Option<Node<'d>> {
        self.follow(path, &self.get(path), entities)
    }

    pub fn optional(self, path: &str, entities: &[&str]) -> Option<Node<'d>> {
        self.follow(path, &Some(self.get(path)).filter(|value| *value != Parameter::Unset)?, entities)
    }

    pub fn each(self, path: &str, entities: &[&str]) -> Vec<Node<'d>> {
        match self.get(path) {
            Parameter::List(items) => {
                items.iter().filter_map(|item| self.follow(path, item, entities)).collect()
            }
            one => Vec::from_iter(self.follow(path, &one, entities)),
        }
    }

    fn follow(self, path: &str, value: &Parameter, entities: &[&str]) -> Option<Node<'d>> {
        let wanted = entities.first().unwrap_or(&"an instance");
        let target = match *value {
            Parameter::Reference(name) => self.data.node(name),
            Parameter::Unset => return self.fail(path, format!("a value is required: expected {wanted}")),
            _ => return self.fail(path, format!("expected {wanted}, found {value:#}")),
        };
        match target {
            None => self.fail(path, format!("{value} is not defined")),
            Some(target) if entities.is_empty() || entities.iter().any(|entity| target.is(entity)) => {
                Some(Node { is_strict: self.is_strict, ..target })
            }
            Some(target) => match target.class.unknown.first() {
                Some(unknown) => {
                    Node { is_strict: self.is_strict, ..target }.fail("", self.data.lacks(unknown))
                }
                None => self
                    .fail(path, format!("expected {wanted}, found {value} ({})", target.instance.entity())),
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
