//! The front page of `--help`. clap would list all commands under one heading.

use std::fmt::Write;

use clap::Command;

/// A command that is in none of these is listed after them.
const GROUPS: [(&str, &[&str]); 3] = [
    ("Schemas", &["generate", "check", "fmt", "doc", "diff", "schemas"]),
    ("Data", &["validate", "show", "convert", "migrate", "plan", "map", "sign", "verify"]),
    ("Product structures", &["import", "tree", "bom", "compare"]),
];

/// clap adds `help` only as it builds all commands, which every run would then pay for.
const ABOUT_HELP: &str = "Print this message or the help of the given subcommand(s)";

pub fn with_groups(program: Command) -> Command {
    let names = Vec::from_iter(program.get_subcommands().map(Command::get_name).chain(["help"]));
    let is_grouped = |name: &&str| GROUPS.iter().any(|(_, names)| names.contains(name));
    let others = Vec::from_iter(names.iter().copied().filter(|name| !is_grouped(name)));
    let width = names.iter().map(|name| name.len()).max().unwrap_or(0);
    let header = program.get_styles().get_header();
    let literal = program.get_styles().get_literal();

    let mut template = "{about}\n\n{usage-heading} {usage}\n".to_owned();
    for (title, names) in GROUPS.into_iter().chain([("Other", &others[..])]) {
        let _ = writeln!(template, "\n{header}{title}:{header:#}");
        for name in names {
            let about = program
                .find_subcommand(name)
                .and_then(Command::get_about)
                .map_or(ABOUT_HELP.into(), Clone::clone);
            let _ = writeln!(template, "  {literal}{name:width$}{literal:#}  {about}");
        }
    }
    let _ = write!(template, "\n{header}Options:{header:#}\n{{options}}{{after-help}}");
    program.help_template(template)
}
