//! Where each declaration's page is, and what refers to it.

use std::collections::{BTreeMap, HashMap};

use express_sema::ir::RoutineKind;
use express_sema::model::*;
use express_sema::rust_names::TypeNames;
use maud::{Markup, html};

pub(super) struct Index<'s> {
    pub schema: &'s Schema,
    pub rust: TypeNames,
    subtypes: HashMap<EntityId, Vec<EntityId>>,
    /// The explicit attributes of that type, by entity and position.
    referrers: HashMap<Named, Vec<(EntityId, &'s Attribute)>>,
    /// The selects that list it, and the types that are made of it.
    users: HashMap<Named, Vec<TypeId>>,
    /// By name in lower case.
    pub named: HashMap<&'s str, Named>,
    /// By name: functions, constants and global rules. Several schemas, or algorithms, may each have one.
    pub algorithms: BTreeMap<&'s str, Vec<Algorithm<'s>>>,
}

pub(super) enum Algorithm<'s> {
    Function(&'s express_sema::ir::Function),
    Constant(&'s express_sema::ir::Routine),
    Rule(&'s GlobalRule),
}

impl Algorithm<'_> {
    pub fn kind(&self) -> &'static str {
        match self {
            Algorithm::Function(_) => "function",
            Algorithm::Constant(_) => "constant",
            Algorithm::Rule(_) => "rule",
        }
    }

    pub fn remarks(&self) -> &str {
        match self {
            Algorithm::Function(function) => &function.remarks,
            Algorithm::Constant(constant) => &constant.remarks,
            Algorithm::Rule(rule) => &rule.remarks,
        }
    }
}

pub(super) fn kind_of(named: Named) -> &'static str {
    if matches!(named, Named::Entity(_)) { "entity" } else { "type" }
}

fn listed<'m, K: std::hash::Hash + Eq, V>(map: &'m HashMap<K, Vec<V>>, key: &K) -> &'m [V] {
    map.get(key).map_or(&[], Vec::as_slice)
}

impl<'s> Index<'s> {
    pub fn new(schema: &'s Schema) -> Self {
        let mut index = Index {
            schema,
            rust: TypeNames::new(schema),
            subtypes: HashMap::new(),
            referrers: HashMap::new(),
            users: HashMap::new(),
            named: HashMap::new(),
            algorithms: BTreeMap::new(),
        };
        for named in index.all() {
            index.named.insert(&schema.naming(named).name, named);
            match named {
                Named::Entity(entity) => index.enter_entity(entity),
                Named::Type(ty) => {
                    index.parts(ty).into_iter().for_each(|part| index.users.entry(part).or_default().push(ty))
                }
            }
        }
        let constants = schema.routines.iter().filter(|routine| routine.kind == RoutineKind::Constant);
        let algorithms =
            (schema.functions.iter().map(|function| (&function.name, Algorithm::Function(function))))
                .chain(constants.map(|constant| (&constant.name, Algorithm::Constant(constant))))
                .chain(schema.global_rules.iter().map(|rule| (&rule.name, Algorithm::Rule(rule))));
        algorithms.for_each(|(name, algorithm)| index.algorithms.entry(name).or_default().push(algorithm));
        index
    }

    fn enter_entity(&mut self, entity: EntityId) {
        let declaration = &self.schema[entity];
        for &supertype in &declaration.supertypes {
            self.subtypes.entry(supertype).or_default().push(entity);
        }
        for attribute in declaration.attributes.iter().filter(|own| own.source.is_explicit()) {
            if let Some(named) = attribute.ty.named() {
                self.referrers.entry(named).or_default().push((entity, attribute));
            }
        }
    }

    /// The entities and types, by name.
    pub fn all(&self) -> Vec<Named> {
        let schema = self.schema;
        let mut all =
            Vec::from_iter(schema.entity_ids().map(Named::Entity).chain(schema.type_ids().map(Named::Type)));
        all.sort_by_key(|&named| &schema.naming(named).name);
        all
    }

    /// The members of a select, or what another type is made of.
    pub fn parts(&self, ty: TypeId) -> Vec<Named> {
        match &self.schema[ty].underlying {
            Underlying::Select(members) => members.clone(),
            Underlying::Type(underlying) => Vec::from_iter(underlying.named()),
            Underlying::Enumeration(_) => Vec::new(),
        }
    }

    pub fn subtypes(&self, entity: EntityId) -> &[EntityId] {
        listed(&self.subtypes, &entity)
    }

    pub fn referrers(&self, named: Named) -> &[(EntityId, &'s Attribute)] {
        listed(&self.referrers, &named)
    }

    pub fn users(&self, named: Named) -> &[TypeId] {
        listed(&self.users, &named)
    }

    /// The name of the schema that declares it.
    pub fn home(&self, named: Named) -> &'s str {
        self.schema.naming(named).qualified.split('.').next().unwrap_or_default()
    }

    pub fn source(&self, name: &str) -> Option<&'s SourceSchema> {
        self.schema.sources.iter().find(|source| source.naming.name == name)
    }

    pub fn page(&self, named: Named) -> String {
        format!("{}.{}.html", kind_of(named), self.schema.naming(named).name)
    }

    pub fn algorithm_page(&self, name: &str) -> Option<String> {
        Some(format!("{}.{name}.html", self.algorithms.get(name)?.first()?.kind()))
    }

    pub fn schema_page(&self, name: &str) -> String {
        if name == self.schema.name() { "index.html".to_owned() } else { format!("schema.{name}.html") }
    }

    pub fn link(&self, named: Named) -> Markup {
        html! { a class=(kind_of(named)) href=(self.page(named)) { (self.schema.naming(named).spelled) } }
    }

    pub fn attribute_link(&self, owner: EntityId, attribute: &Attribute) -> Markup {
        let page = self.page(Named::Entity(owner));
        html! { a href={ (page) "#" (attribute.name) } { (self.schema[owner].naming.spelled) "." (attribute.spelled) } }
    }
}
