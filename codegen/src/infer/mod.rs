//! Finds the values that each variable, parameter and result can have, so that it can get a plain Rust type.
//!
//! A declaration does not settle that. EXPRESS lets an `INTEGER` variable hold what `n / 2` gives, a generic
//! function may only ever be called with instances, and an instance that lacks an attribute is asked for one
//! of its name. So values are followed through the whole schema, from the attributes and literals that they
//! start at, until nothing grows any more. The result holds for any file, however faulty.
//!
//! A plain value has lost its defined type, which `TYPEOF` can ask for. So it is also found which values
//! must stay *exact*: those that are asked, or are put in an aggregate or entity value.

mod declared;
mod effects;
mod expression;
pub(crate) mod values;

use std::collections::BTreeSet;

use express_sema::ir::{Body, Expr, RoutineKind, Variable};
use express_sema::model::*;
use rustc_hash::{FxHashMap, FxHashSet};

use declared::{Declared, anything_stored};
pub(crate) use effects::literals;
use values::*;

/// A routine or a function: its position among the routines, and then the functions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BodyId(usize);

/// What is known of something that is given values.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Holder {
    pub values: Values,
    /// Whether its values must keep their defined types.
    pub is_exact: bool,
}

/// A position in [`Inference::holders`].
type HolderId = usize;

/// The attributes that have one name.
#[derive(Default)]
struct Namesakes {
    /// What any of them holds in an instance of the model.
    read: HolderId,
    /// What rules give them in entity values that they construct.
    constructed: HolderId,
    derivations: Vec<RoutineId>,
}

pub(crate) struct Inference<'s> {
    schema: &'s Schema,
    holders: Vec<Holder>,
    /// By body, the holder of its `SELF`. That of its result follows, and then those of its variables.
    first_holders: Vec<HolderId>,
    /// With all that redeclare each.
    attributes: FxHashMap<AttributeId, HolderId>,
    namesakes: FxHashMap<&'s str, Namesakes>,
    /// The attributes that a subtype has renamed, each with its new name.
    renamed: Vec<(AttributeId, &'s str)>,
    /// The attribute that each derivation is for.
    derived: FxHashMap<RoutineId, &'s Attribute>,
    /// The types that an attribute and its redeclarations have.
    declared_types: FxHashMap<AttributeId, Vec<&'s Type>>,
    /// The expressions whose values must stay exact, by address.
    exact: FxHashSet<usize>,
    /// The functions that the runtime calls, which take and give `Val`s.
    helpers: FxHashSet<FunctionId>,
    /// By holder, the bodies that must be looked at again when it changes.
    dependents: Vec<Vec<BodyId>>,
    pending: BTreeSet<BodyId>,
}

impl<'s> Inference<'s> {
    pub fn new(schema: &'s Schema) -> Self {
        let inference = Inference::with_text(schema, TEXT);
        let mut constants =
            (0..).map(RoutineId).zip(&schema.routines).filter(|entry| entry.1.kind == RoutineKind::Constant);
        if constants.any(|(id, _)| inference.result(inference.routine(id)).values.has_at_any_depth(MADE_TEXT))
        {
            return Inference::with_text(schema, TEXT | MADE_TEXT);
        }
        inference
    }

    fn with_text(schema: &'s Schema, text: Sorts) -> Self {
        let mut inference = Inference {
            schema,
            holders: Vec::new(),
            first_holders: Vec::new(),
            attributes: FxHashMap::default(),
            namesakes: FxHashMap::default(),
            renamed: Vec::new(),
            derived: FxHashMap::default(),
            declared_types: FxHashMap::default(),
            exact: FxHashSet::default(),
            helpers: FxHashSet::default(),
            dependents: Vec::new(),
            pending: (0..schema.routines.len() + schema.functions.len()).map(BodyId).collect(),
        };
        for at in 0..inference.pending.len() {
            let first = inference.new_holders(2 + inference.body(BodyId(at)).variables.len());
            inference.first_holders.push(first);
            inference.dependents[first..].fill(vec![BodyId(at)]);
        }
        let declared = Declared::new(schema, text);
        inference.start_attributes(&declared);
        inference.start_routines(&declared);
        // Functions are last, and so are looked at first: most rules then need only one look.
        while let Some(body) = inference.pending.pop_last() {
            inference.follow(body);
        }
        inference
    }

    /// Returns the first.
    fn new_holders(&mut self, count: usize) -> HolderId {
        let first = self.holders.len();
        self.holders.resize(first + count, Holder::default());
        self.dependents.resize(first + count, Vec::new());
        first
    }

    fn start_attributes(&mut self, declared: &Declared) {
        let schema = self.schema;
        for attribute in schema.entities.iter().flat_map(|entity| &entity.attributes) {
            if !self.attributes.contains_key(&attribute.id) {
                let holder = self.new_holders(1);
                self.attributes.insert(attribute.id, holder);
            }
            for name in [&attribute.name, &schema[attribute.id].name] {
                if !self.namesakes.contains_key(name.as_str()) {
                    let read = self.new_holders(2);
                    self.namesakes
                        .insert(name, Namesakes { read, constructed: read + 1, derivations: Vec::new() });
                }
            }
            if attribute.name != schema[attribute.id].name {
                self.renamed.push((attribute.id, &attribute.name));
            }
            self.declared_types.entry(attribute.id).or_default().push(&attribute.ty);
            let ValueSource::Derived(routine) = attribute.source else {
                self.add_to_attribute(attribute, declared.values(&attribute.ty));
                continue;
            };
            self.derived.insert(routine, attribute);
            for name in BTreeSet::from([&*attribute.name, &schema[attribute.id].name]) {
                self.namesakes.entry(name).or_default().derivations.push(routine);
            }
        }
    }

    /// Gives each routine its `SELF`, and marks the results that the runtime needs exact.
    fn start_routines(&mut self, declared: &Declared) {
        let schema = self.schema;
        for entity in schema.entity_ids() {
            let derivations =
                schema[entity].attributes.iter().filter_map(|attribute| match attribute.source {
                    ValueSource::Derived(routine) => Some(routine),
                    _ => None,
                });
            for routine in schema[entity].rules.iter().map(|rule| rule.routine).chain(derivations) {
                self.add(self.first_holders[routine.index()], Values::instance_of(entity));
            }
        }
        for ty in schema.type_ids() {
            for rule in &schema[ty].rules {
                self.add(self.first_holders[rule.routine.index()], declared.values(&Type::Defined(ty)));
            }
        }
        for (id, routine) in (0..).map(RoutineId).zip(&schema.routines) {
            let body = self.routine(id);
            // A select's value is written with its type.
            let is_open = |ty: &&Type| declared.values(ty) == anything_stored();
            match routine.kind {
                RoutineKind::Bound => self.add(self.first_holders[body.0], anything_stored() | BUILT),
                RoutineKind::Constant => self.make_exact(self.result_holder(body)),
                RoutineKind::Derivation if self.types_of_derivation(id).iter().any(is_open) => {
                    self.make_exact(self.result_holder(body))
                }
                _ => {}
            }
        }
    }

    fn types_of_derivation(&self, routine: RoutineId) -> Vec<&'s Type> {
        self.derived.get(&routine).map_or(Vec::new(), |attribute| self.declared_types[&attribute.id].clone())
    }

    fn add_to_attribute(&mut self, attribute: &Attribute, values: Values) {
        self.add(self.attributes[&attribute.id], values);
        for name in [&attribute.name, &self.schema[attribute.id].name] {
            self.add(self.namesakes[name.as_str()].read, values);
        }
    }

    fn add(&mut self, holder: HolderId, values: Values) {
        self.change(holder, Holder { values: self.holders[holder].values | values, ..self.holders[holder] });
    }

    fn make_exact(&mut self, holder: HolderId) {
        self.change(holder, Holder { is_exact: true, ..self.holders[holder] });
    }

    fn change(&mut self, holder: HolderId, new: Holder) {
        if std::mem::replace(&mut self.holders[holder], new) != new {
            self.pending.extend(&self.dependents[holder]);
        }
    }

    fn depend(&mut self, body: BodyId, holder: HolderId) {
        if !self.dependents[holder].iter().rev().take(4).any(|&known| known == body) {
            self.dependents[holder].push(body);
        }
    }

    fn result_holder(&self, body: BodyId) -> HolderId {
        self.first_holders[body.0] + 1
    }

    fn variable_holder(&self, body: BodyId, variable: Variable) -> HolderId {
        self.first_holders[body.0] + 2 + variable
    }

    pub fn routine(&self, routine: RoutineId) -> BodyId {
        BodyId(routine.index())
    }

    pub fn function(&self, function: FunctionId) -> BodyId {
        BodyId(self.schema.routines.len() + function.index())
    }

    pub fn body(&self, body: BodyId) -> &'s Body {
        match body.0.checked_sub(self.schema.routines.len()) {
            None => &self.schema.routines[body.0].body,
            Some(function) => &self.schema.functions[function].body,
        }
    }

    pub fn this(&self, body: BodyId) -> Holder {
        self.holders[self.first_holders[body.0]]
    }

    pub fn result(&self, body: BodyId) -> Holder {
        self.holders[self.result_holder(body)]
    }

    pub fn variable(&self, body: BodyId, variable: Variable) -> Holder {
        self.holders[self.variable_holder(body, variable)]
    }

    /// `expr` must be a part of the schema, and no copy of one.
    pub fn is_exact(&self, expr: &Expr) -> bool {
        self.exact.contains(&std::ptr::from_ref(expr).addr())
    }

    pub fn is_helper(&self, function: FunctionId) -> bool {
        self.helpers.contains(&function)
    }
}
