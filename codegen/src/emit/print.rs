//! Tokens to formatted text. Items are printed one by one, which puts blank lines between them and
//! lets all cores share the work.

use std::sync::atomic::{AtomicUsize, Ordering};

use proc_macro2::TokenStream;

use super::{Context, Emitter, Uses};

pub(super) fn print(tokens: TokenStream) -> String {
    let file: syn::File = syn::parse2(tokens).expect("the generator makes valid Rust");
    let text = prettyplease::unparse(&file);
    let mut spaced = String::with_capacity(text.len() + text.len() / 32);
    let mut closed = None;
    for line in text.lines() {
        let code = line.trim_start();
        let indent = line.len() - code.len();
        let starts_item = ["///", "#[", "impl", "pub ", "fn "].iter().any(|start| code.starts_with(start));
        if closed == Some(indent) && (starts_item || indent == 0 && !code.starts_with("use ")) {
            spaced.push('\n');
        }
        spaced.extend([line, "\n"]);
        closed = (code.ends_with(['}', ';']) && !code.starts_with("///")).then_some(indent);
    }
    spaced
}

pub(super) fn print_all<'c, T: Copy + Sync>(
    context: &'c Context<'c>,
    subjects: &[T],
    uses: &mut Uses,
    emit: fn(&mut Emitter<'c>, T) -> String,
) -> Vec<String> {
    const ITEMS_PER_THREAD: usize = 50;
    let next = AtomicUsize::new(0);
    let work = || {
        let (mut emitter, mut printed) = (Emitter { context, uses: Uses::default() }, Vec::new());
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && let Some(&subject) = subjects.get(index)
        {
            printed.push((index, emit(&mut emitter, subject)));
        }
        (printed, emitter.uses)
    };
    let threads =
        std::thread::available_parallelism().map_or(1, usize::from).min(subjects.len() / ITEMS_PER_THREAD);
    let shares: Vec<_> = std::thread::scope(|scope| {
        let spawn =
            |_| std::thread::Builder::new().spawn_scoped(scope, || express_sema::with_deep_stack(work)).ok();
        let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
        let joined = helpers
            .into_iter()
            .map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        [work()].into_iter().chain(joined).collect()
    });
    let mut all = Vec::new();
    for (printed, used) in shares {
        all.extend(printed);
        uses.extend(used);
    }
    all.sort_unstable_by_key(|item| item.0);
    all.into_iter().map(|item| item.1).collect()
}

pub(super) fn module(
    attributes: &str,
    head: &str,
    imports: &str,
    items: impl IntoIterator<Item = String>,
) -> String {
    let mut text =
        if attributes.is_empty() { format!("{head} {{") } else { format!("{attributes}\n{head} {{") };
    for item in [imports.to_owned()].into_iter().chain(items).filter(|item| !item.is_empty()) {
        text.push('\n');
        item.lines().for_each(|line| text.extend([if line.is_empty() { "" } else { "    " }, line, "\n"]));
    }
    text + "}\n"
}
