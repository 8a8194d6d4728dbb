//! The attributes of a product group in the interpreted model (ISO/TS 10303-1278, 5.1.4 and 5.1.5).

use express_runtime::Result;

use super::mim::{Reading, Writing, fault, owned};
use crate::gost_r_2_525_with_modules::{self as mim, *};

/// Products that are grouped for a purpose.
#[derive(Debug, Clone, PartialEq)]
pub struct Group {
    /// What identifies it.
    pub id: String,
    /// What it is.
    pub description: Option<String>,
    /// Why it exists.
    pub purpose: String,
    /// What its members have in common.
    pub membership_rule: Option<String>,
    /// Where it matters, such as a project.
    pub context: Option<String>,
    /// Products, versions, concepts and other groups.
    pub members: Vec<ProductSelect>,
}

impl Group {
    /// One with no members.
    pub fn new(id: impl Into<String>, purpose: impl Into<String>) -> Group {
        Group {
            id: id.into(),
            description: None,
            purpose: purpose.into(),
            membership_rule: None,
            context: None,
            members: Vec::new(),
        }
    }
}

impl Writing<'_> {
    /// 5.1.4 and 5.1.4.1. Nothing gives its name, so that is its id.
    pub fn group(&mut self, group: &Group) -> Result<Ref<ProductGroup>> {
        let new = self.model.insert(ProductGroup {
            name: group.id.as_str().into(),
            description: group.description.as_deref().map(Into::into),
        })?;
        self.group_attributes(new, group).map(|()| new)
    }

    /// 5.1.4.2 to 5.1.4.5.
    pub fn group_attributes(&mut self, of: Ref<ProductGroup>, group: &Group) -> Result<()> {
        self.id(of, Some(&group.id))?;
        let model = &mut *self.model;
        let attributes = model.insert(ProductGroupAttributes::new(""))?;
        model.insert(ProductGroupAttributeSet::new(of, vec![attributes]))?;
        let purpose = model.insert(ProductGroupPurpose::new("purpose", group.purpose.as_str()))?;
        model.insert(ProductGroupAttributeAssignment::new(attributes, vec![purpose.into()]))?;
        let mut items = vec![purpose.upcast()];
        if let Some(context) = &group.context {
            let context = model.insert(ProductGroupContext::new("context", context.as_str()))?;
            model.insert(ProductGroupAttributeAssignment::new(attributes, vec![context.into()]))?;
            items.push(context.upcast());
        }
        if let Some(rule) = &group.membership_rule {
            let rules = model.insert(ProductGroupRules::new(""))?;
            let rule = model.insert(ProductGroupRule::new("membership rule", rule.as_str()))?;
            model.insert(ProductGroupMembershipRules::new(of, vec![rules]))?;
            model.insert(ProductGroupRuleAssignment::new(rules, vec![rule]))?;
            items.push(rule.upcast());
        }
        self.representation("product group", items).map(drop)
    }

    /// 5.1.5.
    pub fn membership(
        &mut self,
        group: Ref<ProductGroup>,
        member: ProductSelect,
    ) -> Result<Ref<ProductGroupMembership>> {
        self.model.insert(ProductGroupMembership::new("", group.upcast(), member))
    }
}

/// What the paths lead to. The ARM has one of each at most.
#[derive(Default)]
pub(super) struct Texts {
    pub purposes: Vec<Ref<DescriptiveRepresentationItem>>,
    pub contexts: Vec<Ref<DescriptiveRepresentationItem>>,
    pub rules: Vec<Ref<DescriptiveRepresentationItem>>,
}

impl Reading<'_> {
    /// 5.1.4.3 to 5.1.4.5. An assignment refers to its collection, so that step is followed backwards.
    pub fn texts(&mut self, group: Ref<ProductGroup>) -> Result<Texts> {
        let model = self.model;
        let mut texts = Texts::default();
        for set in model.referrers::<ProductGroupAttributeSet>(group)? {
            for attributes in self.take(set)?.product_group_attributes(model)? {
                for assignment in
                    model.referrers::<ProductGroupAttributeAssignment>(self.take(attributes)?)?
                {
                    for attribute in self.take(assignment)?.attributes(model)? {
                        match attribute {
                            AttributeSelect::ProductGroupPurpose(purpose) => {
                                texts.purposes.push(purpose.upcast())
                            }
                            AttributeSelect::ProductGroupContext(context) => {
                                texts.contexts.push(context.upcast())
                            }
                        }
                    }
                }
            }
        }
        for link in model.referrers::<ProductGroupMembershipRules>(group)? {
            for rules in self.take(link)?.product_group_rules(model)? {
                for assignment in model.referrers::<ProductGroupRuleAssignment>(self.take(rules)?)? {
                    texts.rules.extend(
                        self.take(assignment)?
                            .product_group_rules(model)?
                            .into_iter()
                            .map(Ref::upcast::<DescriptiveRepresentationItem>),
                    );
                }
            }
        }
        Ok(texts)
    }

    /// The first is taken, with the representations that only hold such texts.
    fn text(&mut self, all: &[Ref<DescriptiveRepresentationItem>]) -> Result<Option<String>> {
        let (model, Some(&first)) = (self.model, all.first()) else { return Ok(None) };
        let is_of_a_group = |&item: &Ref<RepresentationItem>| {
            model.inspect(item).is_ok_and(|item| {
                ["product_group_purpose", "product_group_context", "product_group_rule"]
                    .iter()
                    .any(|text| item.is(text))
            })
        };
        for holder in self
            .users(first, |holder: Ref<Representation>| Ok(holder.items(model)?.iter().all(is_of_a_group)))?
        {
            self.take(holder.context_of_items(model)?)?;
            self.take(holder)?;
        }
        Ok(Some(self.take(first)?.description(model)?.to_owned()))
    }

    /// Without its members. What it must have and lacks is returned beside it, and is empty in it.
    pub fn group(&mut self, group: Ref<ProductGroup>) -> Result<(Group, Vec<&'static str>)> {
        let id = self.id(group)?;
        let texts = self.texts(group)?;
        let purpose = self.text(&texts.purposes)?;
        let lacks = [
            (id.is_none(), "id_attribute for the id that the ARM requires (ISO/TS 10303-1278, 5.1.4.2)"),
            (purpose.is_none(), "purpose, which the ARM requires (ISO/TS 10303-1278, 5.1.4.5)"),
        ];
        let read = Group {
            description: owned(group.description(self.model)?),
            membership_rule: self.text(&texts.rules)?,
            context: self.text(&texts.contexts)?,
            ..Group::new(id.unwrap_or_default(), purpose.unwrap_or_default())
        };
        Ok((read, lacks.into_iter().filter(|lack| lack.0).map(|lack| lack.1).collect()))
    }

    pub fn memberships(&self, group: Ref<ProductGroup>) -> Result<Vec<Ref<ProductGroupMembership>>> {
        self.model.referrers_by(ProductGroupMembership::ASSIGNED_GROUP, group)
    }

    /// 5.1.5.7, 5.1.6.3 and 5.1.6.4 lead to any group.
    pub fn product_group(&self, group: Ref<mim::Group>) -> Result<Ref<ProductGroup>> {
        self.model.downcast(group).map_or_else(
            || fault(format!("its group {group} is no product_group (ISO/TS 10303-1278, 5.1.5.7 and 5.1.6)")),
            Ok,
        )
    }
}
