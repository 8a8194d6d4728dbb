//! Value and instance comparison (ISO 10303-11, 12.2).

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::aggregate::Items;
use super::{Cx, Data, Operand, Val, with_stack};
use crate::Logical::{self, False, True, Unknown};
use crate::schema::{AggregateKind, Base};

/// The `AND` of all, which stops at the first `FALSE`.
pub(super) fn all(mut verdicts: impl Iterator<Item = Logical>) -> Logical {
    verdicts.try_fold(True, |all, one| (one != False).then_some(all.min(one))).unwrap_or(False)
}

/// How entity values are compared: by identity, or by content.
enum Mode {
    Instance,
    Value(Assumed),
}

/// The pairs that are being compared or were found equal, in order. One that turns out unequal
/// takes the later ones with it, since they may rest on it.
#[derive(Default)]
struct Assumed {
    pairs: FxHashSet<(usize, usize)>,
    order: Vec<(usize, usize)>,
}

/// Distinct for distinct instances, stored or built: addresses are even.
fn identity(value: &Val) -> Option<usize> {
    match &value.data {
        Data::Instance(id) => Some(id.index() << 1 | 1),
        Data::Built(built) => Some(Rc::as_ptr(built).addr()),
        _ => None,
    }
}

/// Exact, also for integers that no real holds.
#[inline]
fn compare_numbers(left: &Val, right: &Val) -> Option<Ordering> {
    let rough = left.as_real()?.partial_cmp(&right.as_real()?)?;
    Some(rough.then_with(|| {
        left.as_integer().zip(right.as_integer()).map_or(rough, |(left, right)| left.cmp(&right))
    }))
}

impl<'m> Cx<'m> {
    /// `=`.
    #[inline]
    pub fn eq(&self, left: impl Operand<'m>, right: impl Operand<'m>) -> Logical {
        let (left, right) = (&*left.val(), &*right.val());
        match (&left.data, &right.data) {
            (Data::Integer(left), Data::Integer(right)) => (left == right).into(),
            (Data::Real(left), Data::Real(right)) => (left == right).into(),
            (Data::Text(left), Data::Text(right)) => (left == right).into(),
            _ => self.equal_values(left, right),
        }
    }

    #[inline(never)]
    fn equal_values(&self, left: &Val<'m>, right: &Val<'m>) -> Logical {
        self.equal(left, right, &mut Mode::Value(Assumed::default()))
    }

    /// `x\entity = other`, which holds if `other` equals all of `x`, or just its `part`.
    pub fn eq_as_group(&self, whole: &Val<'m>, part: &Val<'m>, other: &Val<'m>) -> Logical {
        if self.eq(part, other).is_true() { True } else { self.eq(whole, other) }
    }

    /// `<>`.
    pub fn ne(&self, left: impl Operand<'m>, right: impl Operand<'m>) -> Logical {
        !self.eq(left, right)
    }

    /// `:=:`.
    #[inline]
    pub fn same(&self, left: &Val<'m>, right: &Val<'m>) -> Logical {
        match (&left.data, &right.data) {
            (Data::Instance(left), Data::Instance(right)) => (left == right).into(),
            _ => self.equal(left, right, &mut Mode::Instance),
        }
    }

    /// `:<>:`.
    pub fn not_same(&self, left: &Val<'m>, right: &Val<'m>) -> Logical {
        !self.same(left, right)
    }

    fn equal(&self, left: &Val<'m>, right: &Val<'m>, mode: &mut Mode) -> Logical {
        match (&left.data, &right.data) {
            _ if left.tag.is_selected()
                && right.tag.is_selected()
                && matches!(mode, Mode::Instance)
                && self.are_apart(left, right) =>
            {
                False
            }
            (Data::Integer(left), Data::Integer(right)) => (left == right).into(),
            (Data::Text(left), Data::Text(right)) => (left == right).into(),
            (Data::Item(left), Data::Item(right)) => (left == right).into(),
            (Data::Unset, _) | (_, Data::Unset) => Unknown,
            (Data::Name(left), Data::Name(right)) => (left == right).into(),
            (Data::Name(name), _) => {
                (self.text_of(right).and_then(|text| self.schema.resolve(text)) == Some(*name)).into()
            }
            (_, Data::Name(_)) => self.equal(right, left, mode),
            (Data::Instance(_) | Data::Built(_), Data::Instance(_) | Data::Built(_)) => {
                self.equal_entities(left, right, mode)
            }
            _ => match (self.items(left), self.items(right)) {
                (Some(left), Some(right)) => with_stack(|| self.equal_aggregates(left, right, mode)),
                _ => (self.order(left, right) == Some(Ordering::Equal)).into(),
            },
        }
    }

    /// A set of a select can hold `WIDTH(1.)` and `HEIGHT(1.)`: they are two values.
    fn are_apart(&self, left: &Val, right: &Val) -> bool {
        left.tag.ty().zip(right.tag.ty()).is_some_and(|(left, right)| {
            !self.schema.is_kind_of(left, right) && !self.schema.is_kind_of(right, left)
        })
    }

    /// A pair that is met again inside its own comparison is taken as equal, so cycles end.
    fn equal_entities(&self, left: &Val<'m>, right: &Val<'m>, mode: &mut Mode) -> Logical {
        let (Some(pair), Some(ours), Some(theirs)) =
            (identity(left).zip(identity(right)), self.shape_of(left), self.shape_of(right))
        else {
            return Unknown;
        };
        let Mode::Value(assumed) = mode else { return (pair.0 == pair.1).into() };
        if pair.0 == pair.1 || ours.leaves != theirs.leaves {
            return (pair.0 == pair.1).into();
        }
        // Entities that the schema does not have cannot be looked into.
        if ours.leaves.is_empty() || !self.spend(1 + ours.slots.len()) {
            return Unknown;
        }
        if !assumed.pairs.insert(pair) {
            return True;
        }
        let earlier = assumed.order.len();
        assumed.order.push(pair);
        // Two partial values have nothing to say of the attributes of their supertypes.
        let lacks = |value: &Val, attribute| matches!(&value.data, Data::Built(built) if built.get(attribute).is_none());
        let compared = ours
            .slots
            .iter()
            .filter(|slot| !(slot.derived || lacks(left, slot.attribute) && lacks(right, slot.attribute)));
        let mut verdicts = compared.map(|slot| {
            self.equal(&self.attribute(left, slot.attribute), &self.attribute(right, slot.attribute), mode)
        });
        let verdict = with_stack(|| all(&mut verdicts));
        if let (Mode::Value(assumed), False | Unknown) = (mode, verdict) {
            for pair in assumed.order.drain(earlier..) {
                assumed.pairs.remove(&pair);
            }
        }
        verdict
    }

    fn equal_aggregates(&self, left: Items<'_, 'm>, right: Items<'_, 'm>, mode: &mut Mode) -> Logical {
        let is_unordered = |items: Items| matches!(items.kind, Some(AggregateKind::Bag | AggregateKind::Set));
        let are_arrays = left.kind == Some(AggregateKind::Array) && right.kind == left.kind;
        if left.len() != right.len() || are_arrays && left.first_index() != right.first_index() {
            return False;
        }
        if !is_unordered(left) && !is_unordered(right) {
            return all(left.iter().zip(right.iter()).map(|(left, right)| self.equal(&left, &right, mode)));
        }
        // Hashing pairs off the identical elements; only the rest need comparing each with each.
        let unpaired = self.pair_off(left, right.iter().collect()).1;
        let mut candidates =
            if unpaired.is_empty() { Vec::new() } else { self.pair_off(right, left.iter().collect()).1 };
        all(unpaired.iter().map(|item| {
            let mut best = False;
            for at in (0..candidates.len()).take_while(|_| self.spend(1)) {
                best = best.max(self.equal(item, &candidates[at], mode));
                if best == True {
                    candidates.swap_remove(at);
                    break;
                }
            }
            best
        }))
    }

    #[inline]
    fn order(&self, left: &Val<'m>, right: &Val<'m>) -> Option<Ordering> {
        match (&left.data, &right.data) {
            (Data::Integer(left), Data::Integer(right)) => Some(left.cmp(right)),
            (Data::Real(left), Data::Real(right)) => left.partial_cmp(right),
            _ => self.order_of_other_types(left, right),
        }
    }

    fn order_of_other_types(&self, left: &Val<'m>, right: &Val<'m>) -> Option<Ordering> {
        match (&left.data, &right.data) {
            (Data::Integer(_) | Data::Real(_), _) => compare_numbers(left, right),
            (Data::Logical(left), Data::Logical(right)) => Some(left.cmp(right)),
            (Data::Binary(left), Data::Binary(right)) => Some(left.cmp(right)),
            (Data::Item(ours), Data::Item(theirs)) => {
                [left.tag.ty(), right.tag.ty()].into_iter().flatten().find_map(|ty| {
                    let Base::Enumeration(items) = self.schema.base_of_type(ty) else { return None };
                    let position = |wanted| items.iter().position(|item| item == wanted);
                    Some(position(ours)?.cmp(&position(theirs)?))
                })
            }
            _ => Some(self.text_of(left)?.cmp(self.text_of(right)?)),
        }
    }

    /// `<`.
    #[inline]
    pub fn lt(&self, left: impl Operand<'m>, right: impl Operand<'m>) -> Logical {
        let (left, right) = (&*left.val(), &*right.val());
        self.order(left, right).map(Ordering::is_lt).into()
    }

    /// `>`.
    #[inline]
    pub fn gt(&self, left: impl Operand<'m>, right: impl Operand<'m>) -> Logical {
        self.lt(right, left)
    }

    /// `<=`, which for aggregates is the subset operator (12.6.5).
    pub fn le(&self, left: impl Operand<'m>, right: impl Operand<'m>) -> Logical {
        let (left, right) = (&*left.val(), &*right.val());
        self.order(left, right).map(Ordering::is_le).or_else(|| self.is_subset(left, right)).into()
    }

    fn is_subset(&self, left: &Val<'m>, right: &Val<'m>) -> Option<bool> {
        let (ours, theirs) = (self.items(left)?, self.items(right)?);
        Some(match (&left.data, &right.data) {
            (Data::Aggregate(_), Data::Aggregate(all)) if ours.kind == Some(AggregateKind::Set) => {
                ours.iter().all(|item| all.find(self, &item).is_some())
            }
            _ => self.pair_off(ours, theirs.iter().collect()).1.is_empty(),
        })
    }

    /// `>=`, which for aggregates is the superset operator.
    pub fn ge(&self, left: impl Operand<'m>, right: impl Operand<'m>) -> Logical {
        self.le(right, left)
    }

    /// `{low < item < high}`, with `<=` for each bound that is `included`. Unlike an `AND` of the
    /// two comparisons, it is unknown if either is (12.2.4).
    pub fn within(
        &self,
        low: impl Operand<'m>,
        item: impl Operand<'m>,
        high: impl Operand<'m>,
        included: [bool; 2],
    ) -> Logical {
        let low = &*low.val();
        let item = &*item.val();
        let high = &*high.val();
        let below =
            |left, right, included| if included { self.le(left, right) } else { self.lt(left, right) };
        let lower = below(low, item, included[0]);
        let upper = below(item, high, included[1]);
        if lower == Unknown || upper == Unknown { Unknown } else { lower.min(upper) }
    }

    /// Equal for values that are `:=:`.
    pub(crate) fn hash(&self, value: &Val<'m>) -> u64 {
        self.hash_with(value, &|entity| FxBuildHasher.hash_one(identity(entity)))
    }

    /// Equal for values that are `=`. It looks one level into entities.
    pub(super) fn value_hash(&self, value: &Val<'m>) -> u64 {
        self.deep_value_hash(value, 1)
    }

    /// Likewise, for so many levels.
    pub(super) fn deep_value_hash(&self, value: &Val<'m>, levels: u32) -> u64 {
        let of_attributes = |entity: &Val<'m>| {
            let slots =
                self.shape_of(entity).into_iter().flat_map(|shape| &shape.slots).filter(|slot| !slot.derived);
            slots.fold(0, |hash, slot| {
                let inner = self.deep_value_hash(&self.attribute(entity, slot.attribute), levels - 1);
                FxBuildHasher.hash_one((hash, inner))
            })
        };
        self.hash_with(value, &|entity| match entity.as_instance() {
            _ if levels == 0 => 0,
            Some(id) => self.remembered_hash(id, levels, || of_attributes(entity)),
            None => of_attributes(entity),
        })
    }

    fn hash_with(&self, value: &Val<'m>, of_entity: &dyn Fn(&Val<'m>) -> u64) -> u64 {
        let hasher = FxBuildHasher;
        match &value.data {
            Data::Unset | Data::Path(_) => 0,
            Data::Instance(_) | Data::Built(_) => of_entity(value),
            Data::Logical(value) => hasher.hash_one(value),
            Data::Integer(_) | Data::Real(_) => match value.as_integer() {
                Some(whole) => hasher.hash_one(whole),
                None => hasher.hash_one(value.as_real().map(|real| real.to_bits().swap_bytes())),
            },
            Data::Item(item) => hasher.hash_one(item),
            Data::Binary(bits) => hasher.hash_one(bits),
            Data::Name(name) => hasher.hash_one(name),
            Data::Text(_) | Data::MadeText(_) => {
                let text = self.text_of(value).unwrap_or_default();
                self.schema.resolve(text).map_or_else(|| hasher.hash_one(text), |name| hasher.hash_one(name))
            }
            // A sum, since order does not count in every kind of aggregate.
            Data::Stored(..) | Data::Extent(_) | Data::Few(_) | Data::Aggregate(_) => {
                let items = self.items(value).into_iter().flat_map(Items::iter);
                let mixed = items
                    .map(|item| self.hash_with(&item, of_entity))
                    .map(|hash| (hash ^ hash >> 29).wrapping_mul(hash | 1));
                mixed.fold(1, u64::wrapping_add)
            }
        }
    }
}
