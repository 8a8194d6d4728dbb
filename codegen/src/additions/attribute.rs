//! Parses the attributes that a user gives, so that a mistake in one is our error and not rustc's.

use proc_macro2::{Group, Literal, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, ExprLit, Lit, Meta, Path, Token};

/// Outer attributes, with the derives taken apart.
#[derive(Default)]
pub(super) struct Attributes {
    pub derives: Vec<Path>,
    pub others: TokenStream,
}

/// How to write one, for the end of an error.
const FORM: &str = "write it as in Rust, such as `#[derive(Default)]`";

impl Attributes {
    /// The error is the reason why `text` will not do.
    pub fn parse(text: &str) -> Result<Attributes, String> {
        let parse_all = |input: ParseStream| match Attribute::parse_outer(input)? {
            attributes if input.is_empty() && !attributes.is_empty() => Ok(attributes),
            _ => Err(input.error("expected `#[`")),
        };
        let mut parsed = Attributes::default();
        let mut seen = Vec::new();
        for attribute in parse_all.parse_str(text).map_err(|error| format!("{error}; {FORM}"))? {
            match &attribute.meta {
                meta if meta.path().is_ident("derive") => {
                    let paths = |input: ParseStream| {
                        Punctuated::<Path, Token![,]>::parse_terminated_with(input, Path::parse_mod_style)
                    };
                    let derives = attribute.parse_args_with(paths);
                    parsed
                        .derives
                        .extend(derives.map_err(|_| format!("`derive` takes traits' names; {FORM}"))?);
                }
                meta if meta.path().is_ident("cfg") => {
                    return Err(
                        "`cfg` would remove what other generated code needs; try `cfg_attr`".to_owned()
                    );
                }
                Meta::NameValue(pair) if !matches!(pair.value, Expr::Lit(_) | Expr::Macro(_)) => {
                    return Err("the value after `=` must be a literal".to_owned());
                }
                // As one block comment, its later lines would be indented, and so become a doc test.
                Meta::NameValue(pair)
                    if pair.path.is_ident("doc")
                        && let Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) = &pair.value =>
                {
                    let text = text.value();
                    let lines = text.split('\n').map(|line| line.trim_end_matches('\r'));
                    parsed.others.extend(quote!(#(#[doc = #lines])*));
                }
                _ => {
                    // A name and `*` may both bring an attribute, which serde would refuse to have twice.
                    let tokens = on_one_line(attribute.to_token_stream());
                    if !seen.contains(&tokens.to_string()) {
                        seen.push(tokens.to_string());
                        parsed.others.extend(tokens);
                    }
                }
            }
        }
        Ok(parsed)
    }

    /// Whether there is a `#[serde(..)]` with this option.
    pub fn has_serde_option(&self, option: &str) -> bool {
        let attributes = Attribute::parse_outer.parse2(self.others.clone()).unwrap_or_default();
        let of_serde = attributes.iter().filter(|attribute| attribute.path().is_ident("serde"));
        let mut tokens =
            of_serde.filter_map(|one| one.meta.require_list().ok()).flat_map(|list| list.tokens.clone());
        tokens.any(|token| matches!(token, TokenTree::Ident(name) if name == option))
    }

    /// One `derive` attribute with `ours` and then the user's traits, and the other attributes. A trait
    /// that is there twice, or is `implemented` in another way, is derived once or not at all.
    pub fn merged_with(self, ours: &[&str], implemented: &[&str]) -> (Option<TokenStream>, TokenStream) {
        let mut seen: Vec<_> = ours.iter().chain(implemented).map(|&name| name.to_owned()).collect();
        let mut traits: Vec<_> =
            ours.iter().map(|name| format_ident!("{name}").into_token_stream()).collect();
        for path in self.derives {
            let name = trait_name(&path);
            if !seen.contains(&name) {
                seen.push(name);
                traits.push(path.into_token_stream());
            }
        }
        ((!traits.is_empty()).then(|| quote!(#[derive(#(#traits),*)])), self.others)
    }
}

/// The same tokens, with `\n` for each line break in a string. Indenting the output would add to such a string.
fn on_one_line(tokens: TokenStream) -> TokenStream {
    let escaped = |token| match token {
        TokenTree::Group(group) => Group::new(group.delimiter(), on_one_line(group.stream())).into(),
        TokenTree::Literal(literal) if literal.to_string().contains('\n') => {
            match Lit::new(literal.clone()) {
                Lit::Str(text) => Literal::string(&text.value()).into(),
                Lit::ByteStr(bytes) => Literal::byte_string(&bytes.value()).into(),
                _ => literal.into(),
            }
        }
        other => other,
    };
    tokens.into_iter().map(escaped).collect()
}

/// `Hash` for `std::hash::Hash`. A derive of any crate but these keeps its path, since it may be another one.
fn trait_name(path: &Path) -> String {
    let names: Vec<_> = path.segments.iter().map(|segment| segment.ident.to_string()).collect();
    match &names[..] {
        [first, .., last] if ["core", "serde", "std"].contains(&first.as_str()) => last.clone(),
        _ => names.join("::"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_outer_attributes_are_taken() {
        assert!(Attributes::parse("#[a] /// b\n#[c = \"d\"] #[e(f = 1)] // g").is_ok());
        for bad in
            ["", "derive(A)", "#[a", "#![a]", "#[a] struct B;", "#[derive]", "#[derive(A B)]", "#[a = b]"]
        {
            assert!(Attributes::parse(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn strings_keep_their_lines_and_no_attribute_stands_twice() {
        let given = Attributes::parse("#[doc = \"a\n\nb\"] #[c(d = \"e\nf\")] #[g] #[g]").unwrap();
        let expected = quote!(#[doc = "a"] #[doc = ""] #[doc = "b"] #[c(d = "e\nf")] #[g]);
        assert_eq!(given.others.to_string(), expected.to_string());
    }

    #[test]
    fn no_trait_is_derived_twice() {
        let given = Attributes::parse("#[a] #[derive(Debug, std::hash::Hash, x::Clone)] #[derive(Eq, Eq)]");
        let (derive, others) = given.unwrap().merged_with(&["Clone", "Hash"], &["Debug"]);
        assert_eq!(quote!(#derive #others).to_string(), "# [derive (Clone , Hash , x :: Clone , Eq)] # [a]");
    }
}
