//! Product groups (ISO/TS 10303-1278), in the model of any schema that has `USE FROM Product_group_mim;`.
//!
//! Write [`with_groups!`](crate::with_groups) beside that schema's `include_schema!`. The functions also take
//! a [`Store`], where an instance is its name. One that fails changes nothing.
//!
//! ```
//! # #[cfg(feature = "product-group-mim")] {
//! use expressgen::modules::groups::{self, Group};
//! use expressgen::product_group_mim::{ApplicationContext, Model, Product, ProductContext};
//!
//! let mut model = Model::new();
//! let design = model.insert(ApplicationContext::new("design"))?;
//! let context = model.insert(ProductContext::new("", design, "mechanical"))?;
//! let bolt = model.insert(Product::new("M8", "Bolt", vec![context]))?;
//!
//! let bolts = groups::add(&mut model, &Group::new("G2", "Spare bolts").member(bolt))?;
//! let spares = groups::add(&mut model, &Group::new("G1", "Spare parts").subset(bolts))?;
//! assert_eq!(groups::members(&model, spares, |_| true)?, [bolt.into()]);
//! # }
//! # Ok::<(), expressgen::runtime::Error>(())
//! ```

use std::collections::{HashSet, VecDeque};

use express_runtime::{Bindings, Model, Result, Store};

use super::data::{Data, Key, Module};
use super::edit::transaction;
use super::links::{Link, LinkKind, effectivities_of};
use super::matching::Mim;
use super::reading::{FaultKind, Reading};
use super::record::Record;

const GROUP: &str = "Product_group";

/// A model whose schema has Product_group, or a [`Store`]. It says what stands for an instance there.
pub trait WithGroups: Data {
    /// A group: `Ref<ProductGroup>`.
    type Group: Key<Self>;
    /// A member: `ProductSelect`, with the entities that the schema has added to it.
    type Member: Key<Self>;
    /// A range of dates, serial numbers or lots: `Ref<Effectivity>`.
    type Effectivity: Key<Self>;
}

impl WithGroups for Store {
    type Group = u64;
    type Member = u64;
    type Effectivity = u64;
}

/// What `with_groups!` implements.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "these bindings have no product groups",
    note = "add `USE FROM Product_group_mim;` to the schema, and `expressgen::with_groups!();` after its `include_schema!`"
)]
pub trait GroupBindings: Bindings + Sized {
    type Group: Key<Model<Self>>;
    type Member: Key<Model<Self>>;
    type Effectivity: Key<Model<Self>>;
}

impl<B: GroupBindings> WithGroups for Model<B> {
    type Group = B::Group;
    type Member = B::Member;
    type Effectivity = B::Effectivity;
}

/// Lets the functions of [`modules::groups`](crate::modules::groups) take the model of a schema. Write it after
/// `include_schema!`. It does not compile unless the schema has Product_group.
///
/// ```text
/// express_runtime::include_schema!("plant");
/// expressgen::with_groups!();
/// ```
#[macro_export]
macro_rules! with_groups {
    () => {
        impl $crate::modules::groups::GroupBindings for Bindings {
            type Group = $crate::runtime::Ref<ProductGroup>;
            type Member = ProductSelect;
            type Effectivity = $crate::runtime::Ref<Effectivity>;
        }
    };
}

/// Products that are grouped for a purpose. `D` is the type of the model.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Group<D: WithGroups> {
    /// What identifies the group. It is empty if the file lacks it.
    pub id: String,
    /// What the group is.
    pub description: Option<String>,
    /// Why the group exists. It is empty if the file lacks it.
    pub purpose: String,
    /// What its members have in common.
    pub membership_rule: Option<String>,
    /// Where the group matters, such as a project.
    pub context: Option<String>,
    /// Its own members: products, versions, concepts, other groups, and what the schema adds to those.
    pub members: Vec<Effective<D::Member, D::Effectivity>>,
    /// The groups whose members are all members of this one too (4.3.3).
    pub subsets: Vec<Effective<D::Group, D::Effectivity>>,
}

/// A member or a subset of a group, and when it is one (4.2.2).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Effective<T, E> {
    /// The member or the subset.
    pub item: T,
    /// The dates, serial numbers or lots for which it belongs to the group. With none, it always does.
    pub effectivities: Vec<E>,
}

impl<D: WithGroups> Group<D> {
    /// A group with no members.
    pub fn new(id: impl Into<String>, purpose: impl Into<String>) -> Self {
        Group {
            id: id.into(),
            description: None,
            purpose: purpose.into(),
            membership_rule: None,
            context: None,
            members: Vec::new(),
            subsets: Vec::new(),
        }
    }

    /// Adds a member.
    pub fn member(self, member: impl Into<D::Member>) -> Self {
        self.member_during(member, [])
    }

    /// Adds a member that belongs to the group only for some dates, serial numbers or lots.
    pub fn member_during(
        mut self,
        member: impl Into<D::Member>,
        effectivities: impl IntoIterator<Item = D::Effectivity>,
    ) -> Self {
        self.members.push(Effective { item: member.into(), effectivities: Vec::from_iter(effectivities) });
        self
    }

    /// Adds a group whose members all belong to this one too.
    pub fn subset(mut self, subset: D::Group) -> Self {
        self.subsets.push(Effective { item: subset, effectivities: Vec::new() });
        self
    }

    fn record(&self) -> Record {
        Record::of(GROUP)
            .with("id", &self.id)
            .with("purpose", &self.purpose)
            .with_optional("description", self.description.as_ref())
            .with_optional("membership_rule", self.membership_rule.as_ref())
            .with_optional("product_group_context", self.context.as_ref())
    }

    /// Its members and its subsets, by the names of their instances.
    fn links(&self, data: &D) -> Result<[(LinkKind, Vec<Link>); 2]> {
        let store = Module::ProductGroup.require(data)?;
        let members = (LinkKind::Membership, moved(&self.members, data, store)?);
        Ok([members, (LinkKind::Subset, moved(&self.subsets, data, store)?)])
    }
}

fn moved<D, E, T: Key<E>, U: Key<E>>(
    links: &[Effective<impl Key<D>, impl Key<D>>],
    from: &D,
    to: &E,
) -> Result<Vec<Effective<T, U>>> {
    let mut all = Vec::new();
    for link in links {
        let effectivities = link.effectivities.iter().map(|it| it.moved(from, to)).collect::<Result<_>>()?;
        all.push(Effective { item: link.item.moved(from, to)?, effectivities });
    }
    Ok(all)
}

/// Files often lack an id or a purpose, which `review` reports and `set` can add.
fn read(mim: &Mim, name: u64) -> Result<Reading> {
    mim.read(name, GROUP)?.tolerating(&[FaultKind::Missing, FaultKind::Several])
}

/// Adds a group with its members and subsets.
///
/// # Errors
///
/// The schema lacks the module, or a reference is foreign, stale or of an entity that cannot be a member.
pub fn add<D: WithGroups>(data: &mut D, group: &Group<D>) -> Result<D::Group> {
    let links = group.links(data)?;
    let name = transaction(data.store_mut(), |edit| {
        let name = edit.add(&group.record())?;
        links.iter().try_for_each(|(kind, wanted)| kind.set(edit, name, wanted)).map(|()| name)
    })?;
    Key::named(name, data)
}

/// One group.
///
/// # Errors
///
/// The schema lacks the module, the reference is foreign or stale, or an instance of the group cannot be read.
pub fn get<D: WithGroups>(data: &D, which: D::Group) -> Result<Group<D>> {
    let mim = Mim::new(Module::ProductGroup.require(data)?);
    let name = which.name_in(data)?;
    let record = read(&mim, name)?.record;
    Ok(Group {
        id: record.text("id")?.unwrap_or_default(),
        description: record.text("description")?,
        purpose: record.text("purpose")?.unwrap_or_default(),
        membership_rule: record.text("membership_rule")?,
        context: record.text("product_group_context")?,
        members: moved(&LinkKind::Membership.get(&mim, name)?, mim.store, data)?,
        subsets: moved(&LinkKind::Subset.get(&mim, name)?, mim.store, data)?,
    })
}

/// All groups, in the order of the file.
///
/// # Errors
///
/// As for [`get`].
pub fn list<D: WithGroups>(data: &D) -> Result<Vec<(D::Group, Group<D>)>> {
    let names = Mim::new(Module::ProductGroup.require(data)?).all(GROUP);
    let with_content = |name| Ok((Key::named(name, data)?, get(data, Key::named(name, data)?)?));
    names.into_iter().map(with_content).collect()
}

/// Gives a group other attributes, members and subsets. A membership that stays keeps all that refers to it.
///
/// # Errors
///
/// As for [`add`] and [`get`]; or something other than its effectivities refers to a membership that is to go.
pub fn set<D: WithGroups>(data: &mut D, which: D::Group, group: &Group<D>) -> Result<()> {
    let links = group.links(data)?;
    let name = which.name_in(data)?;
    transaction(data.store_mut(), |edit| {
        let reading = read(&edit.mim(), name)?;
        edit.change(&reading, &group.record())?;
        links.iter().try_for_each(|(kind, wanted)| kind.set(edit, name, wanted))
    })
}

/// Removes a group with its memberships. Its members, its subsets and the effectivities stay.
///
/// # Errors
///
/// As for [`get`]; or something else refers to the group, such as another that has it as a member or a subset.
pub fn remove<D: WithGroups>(data: &mut D, which: D::Group) -> Result<()> {
    Module::ProductGroup.require(data)?;
    let name = which.name_in(data)?;
    transaction(data.store_mut(), |edit| {
        let reading = read(&edit.mim(), name)?;
        LinkKind::Membership.set(edit, name, &[])?;
        LinkKind::Subset.set(edit, name, &[])?;
        edit.remove(&reading.found)
    })
}

/// All members of a group, each once: its own, and at any depth those of its subsets and of the groups that are
/// members. Groups may contain each other.
///
/// `holds` is given the effectivities of each group, membership or subset that has any, and says whether that
/// counts. With `|_| true` all do.
///
/// # Errors
///
/// As for [`get`].
pub fn members<D: WithGroups>(
    data: &D,
    which: D::Group,
    mut holds: impl FnMut(&[D::Effectivity]) -> bool,
) -> Result<Vec<D::Member>> {
    let mim = Mim::new(Module::ProductGroup.require(data)?);
    let mut counts = |effectivities: &[u64]| -> Result<bool> {
        let typed = effectivities.iter().map(|&name| Key::named(name, data)).collect::<Result<Vec<_>>>()?;
        Ok(typed.is_empty() || holds(&typed))
    };
    let mut pending = VecDeque::from([read(&mim, which.name_in(data)?)?.found.name]);
    let (mut visited, mut listed, mut members) = (HashSet::new(), HashSet::new(), Vec::new());
    while let Some(group) = pending.pop_front() {
        if !visited.insert(group) || !counts(&effectivities_of(&mim, group)?)? {
            continue;
        }
        for kind in [LinkKind::Membership, LinkKind::Subset] {
            for Effective { item, effectivities } in kind.get(&mim, group)? {
                if !counts(&effectivities)? {
                    continue;
                }
                if kind == LinkKind::Membership && listed.insert(item) {
                    members.push(Key::named(item, data)?);
                }
                pending.extend(mim.is(item, GROUP).then_some(item));
            }
        }
    }
    Ok(members)
}
