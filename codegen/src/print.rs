//! From tokens to text. syn parses the tokens and prettyplease prints them, item by item, so that all
//! cores can share the work. Nothing else here changes more than white space.

use proc_macro2::TokenStream;

const INDENT: &str = "    ";

fn parse(tokens: TokenStream) -> syn::File {
    syn::parse2(tokens).unwrap_or_else(|error| panic!("a template of the generator is not Rust: {error}"))
}

/// Items for the top level of the file, with no empty lines between them.
pub(crate) fn outermost(tokens: TokenStream) -> String {
    prettyplease::unparse(&parse(tokens))
}

/// Items for a [`module`], with an empty line before each, and between the members of an `impl`.
pub(crate) fn items(tokens: TokenStream) -> String {
    let mut file = parse(tokens);
    let mut text = String::new();
    for item in std::mem::take(&mut file.items) {
        file.items = vec![item];
        let printed = prettyplease::unparse(&file);
        let printed = match file.items[0] {
            syn::Item::Impl(_) => with_members_apart(&printed),
            syn::Item::Fn(_) => without_stranded_words(&printed),
            _ => printed,
        };
        text.push('\n');
        push_indented(&mut text, &printed);
    }
    text
}

/// Items of one line each for a [`module`], as one paragraph.
pub(crate) fn paragraph(tokens: TokenStream) -> String {
    if tokens.is_empty() {
        return String::new();
    }
    let mut text = "\n".to_owned();
    push_indented(&mut text, &outermost(tokens));
    text
}

/// The module that `head` declares with its imports, and `printed` items after those.
pub(crate) fn module(head: TokenStream, printed: &[impl AsRef<str>]) -> String {
    let mut text = outermost(head);
    text.truncate(text.len() - "}\n".len());
    text.reserve(printed.iter().map(|item| item.as_ref().len()).sum::<usize>() + "}\n".len());
    text.extend(printed.iter().map(AsRef::as_ref));
    text + "}\n"
}

fn push_indented(text: &mut String, item: &str) {
    for line in item.lines() {
        if !line.is_empty() {
            text.push_str(INDENT);
            text.push_str(line);
        }
        text.push('\n');
    }
}

fn with_members_apart(implementation: &str) -> String {
    let mut text = String::with_capacity(implementation.len());
    let mut follows_member = false;
    for line in implementation.lines() {
        let in_impl = line.strip_prefix(INDENT).filter(|rest| !rest.starts_with(' '));
        if follows_member && in_impl.is_some() {
            text.push('\n');
        }
        follows_member = in_impl.is_some_and(|rest| rest.ends_with([';', '}']) && !rest.starts_with("///"));
        text.push_str(line);
        text.push('\n');
    }
    text
}

/// prettyplease breaks a long call after `cx`, and a long `&=` or `|=` after its target, which leaves one
/// short word alone. This takes such a break back, and the indentation that it gave to the arguments.
fn without_stranded_words(function: &str) -> String {
    let mut text = String::with_capacity(function.len());
    let mut open_calls = Vec::<JoinedCall>::new();
    let mut last_indentation = 0;
    let mut follows_call = false;
    for line in function.lines() {
        let code = line.trim_ascii_start();
        let indentation = line.len() - code.len();
        let is_method = code.starts_with('.') && (follows_call || text.ends_with("cx\n"));
        follows_call = false;
        if is_method || code.starts_with("&= ") || code.starts_with("|= ") {
            text.pop();
            text.extend([if is_method { "" } else { " " }, code]);
            if code.ends_with('(') {
                open_calls
                    .push(JoinedCall { indentation, shift: indentation.saturating_sub(last_indentation) });
            }
        } else {
            let shift = open_calls.last().map_or(0, |call| call.shift.min(indentation));
            text.push_str(&line[shift..]);
            last_indentation = indentation - shift;
            follows_call = open_calls.pop_if(|call| call.indentation == indentation).is_some();
        }
        text.push('\n');
    }
    text
}

/// A call that was joined to the line above, and whose arguments have lines of their own.
struct JoinedCall {
    /// What it had before, and what its closing bracket has.
    indentation: usize,
    /// How far its arguments move to the left.
    shift: usize,
}

#[cfg(test)]
mod tests {
    use quote::quote;

    use super::*;

    #[test]
    fn empty_lines_stand_between_items_and_members_and_are_not_indented() {
        let printed = items(quote! {
            struct A;
            impl A {
                const B: u8 = 1;
                #[doc = " Ends like a member;"]
                fn c() { d(); }
            }
        });
        let expected = "mod m {
    use x;

    struct A;

    impl A {
        const B: u8 = 1;

        /// Ends like a member;
        fn c() {
            d();
        }
    }
}
";
        assert_eq!(module(quote! { mod m { use x; } }, &[printed]), expected);
    }

    #[test]
    fn a_long_call_breaks_only_inside_its_brackets() {
        let [long, longer] = [65, 75].map(|length| quote::format_ident!("{}", "a".repeat(length)));
        let printed = items(quote! {
            fn f() {
                let first = cx.attribute(#long);
                let second = cx.attribute(this, #longer).is_true();
                both &= cx.is_a(this, #longer);
            }
        });
        let expected = format!(
            "
    fn f() {{
        let first = cx.attribute({long});
        let second = cx.attribute(
            this,
            {longer},
        ).is_true();
        both &= cx.is_a(
            this,
            {longer},
        );
    }}
"
        );
        assert_eq!(printed, expected);
    }
}
