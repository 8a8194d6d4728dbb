//! What all parts of the generated file are made from.

use std::sync::OnceLock;

use express_sema::model::*;
use proc_macro2::TokenStream;
use quote::quote;
use rustc_hash::FxHashSet;

use crate::additions::Additions;
use crate::hierarchy::Hierarchy;
use crate::infer::Inference;
use crate::names::Names;
use crate::selection::Selection;
use crate::uses::Uses;

/// What is known of the whole schema. All threads share it, so it holds no tokens, which are not `Sync`.
pub(crate) struct Context<'s> {
    pub schema: &'s Schema,
    pub selection: &'s Selection,
    pub names: Names,
    pub hierarchy: Hierarchy,
    /// The names of the attributes that some entity derives.
    pub derived_names: FxHashSet<&'s str>,
    /// Only rules need it, so it is made while the declarations are printed.
    pub inference: OnceLock<Inference<'s>>,
    pub additions: Additions,
}

impl<'s> Context<'s> {
    pub fn new(schema: &'s Schema, selection: &'s Selection) -> Self {
        let attributes = schema.entities.iter().flat_map(|entity| &entity.attributes);
        let derived = attributes.filter(|attribute| matches!(attribute.source, ValueSource::Derived(_)));
        Context {
            schema,
            selection,
            names: Names::new(schema),
            hierarchy: Hierarchy::new(schema, selection),
            derived_names: derived.flat_map(|one| [&*one.name, &*schema[one.id].name]).collect(),
            inference: OnceLock::new(),
            additions: Additions::default(),
        }
    }

    pub fn inference(&self) -> &Inference<'s> {
        self.inference.get_or_init(|| Inference::new(self.schema))
    }
}

/// Makes items on one thread, and notes what they use.
pub(crate) struct Emitter<'c> {
    pub context: &'c Context<'c>,
    pub uses: Uses,
}

impl<'c> std::ops::Deref for Emitter<'c> {
    type Target = &'c Context<'c>;

    fn deref(&self) -> &Self::Target {
        &self.context
    }
}

/// The ways to name an entry of the tables. The module `ids` gets a constant for each that is named.
impl Emitter<'_> {
    /// `BOLT`, inside `ids`.
    pub fn id(&mut self, named: Named) -> proc_macro2::Ident {
        self.uses.named.insert(named);
        self.names.id(named)
    }

    /// `bolt::SIZE`, inside `ids`.
    pub fn attribute_id(&mut self, id: AttributeId) -> TokenStream {
        self.uses.attributes.insert(id);
        let entity = self.names.id_module(id.entity);
        let attribute = self.names.attribute_id(id);
        quote!(#entity::#attribute)
    }

    /// `ids::BOLT`.
    pub fn id_path(&mut self, named: Named) -> TokenStream {
        let id = self.id(named);
        quote!(ids::#id)
    }

    /// `ids::bolt::SIZE`.
    pub fn attribute_path(&mut self, id: AttributeId) -> TokenStream {
        let id = self.attribute_id(id);
        quote!(ids::#id)
    }

    /// `ids::Function::VOLUME`.
    pub fn function_id_path(&mut self, function: FunctionId) -> TokenStream {
        self.uses.remembered.insert(function);
        let id = self.names.function_id(function);
        quote!(ids::Function::#id)
    }

    /// `ids::Constant::HEAVIEST`.
    pub fn constant_path(&mut self, routine: RoutineId) -> TokenStream {
        self.uses.constants.insert(routine);
        self.uses.routines.insert(routine);
        let constant = self.names.constant(routine);
        quote!(ids::Constant::#constant)
    }
}
