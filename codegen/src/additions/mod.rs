//! What a user asks to have added to the generated types: derives, and attributes of their own.

mod attribute;
mod derives;
mod targets;

use express_sema::model::{Named, Schema};
use proc_macro2::TokenStream;
use quote::quote;
use rustc_hash::FxHashMap;

pub use derives::Derive;
pub(crate) use targets::Target;

use crate::Error;
use crate::context::Context;
use attribute::Attributes;
use derives::Derivable;

/// The additions as the user gave them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Requests {
    pub serde: bool,
    pub derives: Vec<Derive>,
    /// Each is a pattern for names, and the text of attributes.
    pub of_types: Vec<(String, String)>,
    pub of_fields: Vec<(String, String)>,
}

/// The additions, checked and tied to what they are for.
#[derive(Default)]
pub(crate) struct Additions {
    serde: bool,
    derivable: Derivable,
    /// The text of the attributes. It is parsed again where it is used, since tokens cannot be shared
    /// between threads.
    attributes: FxHashMap<Target, String>,
}

impl Additions {
    pub fn new(context: &Context, requests: &Requests) -> Result<Additions, Error> {
        let mut attributes = FxHashMap::<Target, String>::default();
        let mut add = |targets: Vec<Target>, text: &str| {
            // The text may end in a comment, so each gets a line of its own.
            targets.into_iter().for_each(|target| attributes.entry(target).or_default().extend([text, "\n"]));
        };
        let bad = |attribute: &String, reason| Error::BadAttribute { attribute: attribute.clone(), reason };
        for (pattern, text) in &requests.of_types {
            Attributes::parse(text).map_err(|reason| bad(text, reason))?;
            add(targets::types(context, pattern)?, text);
        }
        for (pattern, text) in &requests.of_fields {
            if !Attributes::parse(text).map_err(|reason| bad(text, reason))?.derives.is_empty() {
                return Err(bad(text, "only a type can derive a trait, and this is for a field".to_owned()));
            }
            add(targets::fields(context, pattern)?, text);
        }
        let derivable = Derivable::new(context.schema, &requests.derives);
        Ok(Additions { serde: requests.serde, derivable, attributes })
    }

    fn given_for(&self, target: Target) -> Attributes {
        let parse = |text: &String| Attributes::parse(text).expect("`new` has checked it");
        self.attributes.get(&target).map(parse).unwrap_or_default()
    }

    /// All attributes of a struct or enum of the schema, which derives the traits `always` in any case.
    pub fn for_type(&self, schema: &Schema, named: Named, always: &[&'static str]) -> TokenStream {
        let mut derived = always.to_vec();
        derived.extend(self.derivable.for_type(schema, named).filter(|name| !always.contains(name)));
        // An entity's `Debug` comes from a macro.
        let mut implemented = vec!["Debug"];
        implemented.extend(self.serde.then_some(["Serialize", "Deserialize"]).into_iter().flatten());
        let (derive, others) = self.given_for(Target::Type(named)).merged_with(&derived, &implemented);
        let serde = self.serde.then(|| {
            quote! {
                #[derive(rt::serde::Serialize, rt::serde::Deserialize)]
                #[serde(crate = "rt::serde")]
            }
        });
        quote!(#derive #serde #others)
    }

    /// The attributes of the enum of an entity's subtypes, beside those that its macro gives it.
    pub fn for_kinds(&self, target: Target) -> TokenStream {
        let derived = self.derivable.for_kinds();
        let (derive, others) = self.given_for(target).merged_with(&derived, &["Debug", "Clone", "Copy"]);
        quote!(#derive #others)
    }

    /// Whether serde is to call the variant at `position` by its item's name, since the user has given it no other.
    pub fn keeps_item_name(&self, owner: Named, position: usize) -> bool {
        self.serde
            && !self.given_for(Target::Type(owner)).has_serde_option("rename_all")
            && !self.given_for(Target::Field(owner, position)).has_serde_option("rename")
    }

    /// The attributes of the field or variant at `position`.
    pub fn for_field(&self, owner: Named, position: usize) -> TokenStream {
        self.given_for(Target::Field(owner, position)).others
    }
}
