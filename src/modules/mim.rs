//! What reading and writing the interpreted model always need.

use std::collections::HashMap;

use express_runtime::{Entity, Error, Result};

use crate::gost_r_2_525_with_modules::*;

/// An entity of the interpreted model.
pub(super) trait Mim: Entity<Bindings = Bindings> {}

impl<T: Entity<Bindings = Bindings>> Mim for T {}

pub(super) fn fault<T>(message: impl Into<String>) -> Result<T> {
    Err(Error::Input(message.into()))
}

pub(super) fn owned(text: Option<&str>) -> Option<String> {
    text.map(str::to_owned)
}

/// Follows paths, and keeps the names of the instances that they go through.
pub(super) struct Reading<'m> {
    pub model: &'m Model,
    pub taken: Vec<u64>,
}

impl<'m> Reading<'m> {
    pub fn new(model: &'m Model) -> Self {
        Reading { model, taken: Vec::new() }
    }

    pub fn take<T: Mim>(&mut self, instance: Ref<T>) -> Result<Ref<T>> {
        self.taken.push(self.model.inspect(instance)?.name());
        Ok(instance)
    }

    /// The instances of `T` that refer to `target` and pass a test.
    pub fn users<T: Mim>(
        &self,
        target: Ref<impl Mim>,
        test: impl Fn(Ref<T>) -> Result<bool>,
    ) -> Result<Vec<Ref<T>>> {
        let users = self.model.referrers::<T>(target)?.into_iter();
        users.filter_map(|user| test(user).map(|passes| passes.then_some(user)).transpose()).collect()
    }

    /// The first of them, which is taken.
    pub fn user<T: Mim>(
        &mut self,
        target: Ref<impl Mim>,
        test: impl Fn(Ref<T>) -> Result<bool>,
    ) -> Result<Option<Ref<T>>> {
        self.users(target, test)?.first().map(|&user| self.take(user)).transpose()
    }

    pub fn id(&mut self, of: Ref<impl Mim>) -> Result<Option<&'m str>> {
        self.user::<IdAttribute>(of, |_| Ok(true))?.map(|id| id.attribute_value(self.model)).transpose()
    }

    pub fn name(&mut self, of: Ref<impl Mim>) -> Result<Option<&'m str>> {
        self.user::<NameAttribute>(of, |_| Ok(true))?.map(|name| name.attribute_value(self.model)).transpose()
    }

    pub fn description(&mut self, of: Ref<impl Mim>) -> Result<Option<&'m str>> {
        self.user::<DescriptionAttribute>(of, |_| Ok(true))?
            .map(|text| text.attribute_value(self.model))
            .transpose()
    }

    pub fn context_name(&self, definition: Ref<ProductDefinition>) -> Result<&'m str> {
        definition.frame_of_reference(self.model)?.name(self.model)
    }

    /// The relationships of that name that lead to a definition.
    pub fn links_to(
        &self,
        definition: Ref<ProductDefinition>,
        name: &str,
    ) -> Result<Vec<Ref<ProductDefinitionRelationship>>> {
        let model = self.model;
        self.users(definition, |link: Ref<ProductDefinitionRelationship>| {
            Ok(link.name(model)? == name && link.related_product_definition(model)? == definition)
        })
    }

    /// The items of a definition's representation of that name. All on the way to them is taken.
    pub fn items(
        &mut self,
        definition: Ref<ProductDefinition>,
        name: &str,
    ) -> Result<Vec<Ref<RepresentationItem>>> {
        let model = self.model;
        for property in model.referrers::<PropertyDefinition>(definition)? {
            let is_named = |link: Ref<PropertyDefinitionRepresentation>| {
                Ok(link.used_representation(model)?.name(model)? == name)
            };
            if let Some(link) = self.user(property, is_named)? {
                let representation = self.take(link.used_representation(model)?)?;
                self.take(property)?;
                self.take(representation.context_of_items(model)?)?;
                return representation.items(model);
            }
        }
        Ok(Vec::new())
    }

    /// The one among `items` that is a `T` and has that name, which is taken.
    pub fn item<T: Mim>(&mut self, items: &[Ref<RepresentationItem>], name: &str) -> Result<Option<Ref<T>>> {
        let named = items.iter().filter(|item| item.name(self.model).is_ok_and(|own| own == name));
        named.filter_map(|&item| self.model.downcast(item)).next().map(|item| self.take(item)).transpose()
    }
}

/// Adds instances, and shares those that say nothing of their own.
pub(super) struct Writing<'m> {
    pub model: &'m mut Model,
    application: Option<Ref<ApplicationContext>>,
    product_context: Option<Ref<ProductContext>>,
    contexts: HashMap<&'static str, Ref<ProductDefinitionContext>>,
}

impl<'m> Writing<'m> {
    /// It shares the contexts that the model has.
    pub fn new(model: &'m mut Model) -> Self {
        let product_context = model.iter().next();
        let application = model
            .iter::<ProductDefinitionContext>()
            .next()
            .and_then(|context| context.frame_of_reference(model).ok());
        let names = [
            crate::module_words::SOLUTION_CONTEXT,
            crate::module_words::PHYSICAL_CONTEXT,
            crate::module_words::OCCURRENCE_CONTEXT,
        ];
        let named = |name| {
            model
                .iter::<ProductDefinitionContext>()
                .find(|context| context.name(model).is_ok_and(|own| own == name))
        };
        let contexts = names.into_iter().filter_map(|name| Some((name, named(name)?))).collect();
        Writing { model, application, product_context, contexts }
    }

    pub fn application(&mut self) -> Result<Ref<ApplicationContext>> {
        let application =
            self.application.map_or_else(|| self.model.insert(ApplicationContext::new("")), Ok)?;
        Ok(*self.application.insert(application))
    }

    pub fn context(&mut self, name: &'static str) -> Result<Ref<ProductDefinitionContext>> {
        if let Some(&known) = self.contexts.get(name) {
            return Ok(known);
        }
        let context = ProductDefinitionContext::new(name, self.application()?, "");
        let context = self.model.insert(context)?;
        Ok(*self.contexts.entry(name).or_insert(context))
    }

    pub fn product(&mut self, id: &str, name: &str, description: Option<&str>) -> Result<Ref<Product>> {
        if self.product_context.is_none() {
            let context = ProductContext::new("", self.application()?, "");
            self.product_context = Some(self.model.insert(context)?);
        }
        self.model.insert(Product {
            description: description.map(Into::into),
            ..Product::new(id, name, Vec::from_iter(self.product_context))
        })
    }

    pub fn categorize(&mut self, product: Ref<Product>, category: &str) -> Result<()> {
        self.model.insert(ProductRelatedProductCategory::new(category, vec![product])).map(drop)
    }

    pub fn id(&mut self, of: impl Into<IdAttributeSelect>, id: Option<&str>) -> Result<()> {
        id.map(|id| self.model.insert(IdAttribute::new(id, of))).transpose().map(drop)
    }

    pub fn name(&mut self, of: impl Into<NameAttributeSelect>, name: Option<&str>) -> Result<()> {
        name.map(|name| self.model.insert(NameAttribute::new(name, of))).transpose().map(drop)
    }

    pub fn description(
        &mut self,
        of: impl Into<DescriptionAttributeSelect>,
        text: Option<&str>,
    ) -> Result<()> {
        text.map(|text| self.model.insert(DescriptionAttribute::new(text, of))).transpose().map(drop)
    }

    /// An item must be in one (ISO 10303-43).
    pub fn representation(
        &mut self,
        name: &str,
        items: Vec<Ref<RepresentationItem>>,
    ) -> Result<Ref<Representation>> {
        let context = self.model.insert(RepresentationContext::new("", ""))?;
        self.model.insert(Representation::new(name, items, context))
    }

    pub fn property(
        &mut self,
        of: Ref<ProductDefinition>,
        [name, representation]: [&str; 2],
        items: Vec<Ref<RepresentationItem>>,
    ) -> Result<()> {
        let representation = self.representation(representation, items)?;
        let property =
            self.model.insert(PropertyDefinition::new(name, CharacterizedProductDefinition::from(of)))?;
        self.model.insert(PropertyDefinitionRepresentation::new(property, representation)).map(drop)
    }

    /// Of length, mass and time.
    pub fn dimensions(&mut self, [length, mass, time]: [f64; 3]) -> Result<Ref<DimensionalExponents>> {
        self.model.insert(DimensionalExponents::new(length, mass, time, 0.0, 0.0, 0.0, 0.0))
    }
}
