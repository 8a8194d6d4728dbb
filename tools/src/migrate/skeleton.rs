//! The start of a plan, from the changes between two schemas.

use express_sema::{Change, Subject};

use super::Plan;

impl Plan {
    /// The text of a plan for these changes. Each question is a comment, and so does nothing until a
    /// person has answered it. That holds for renames too, which are only ever guessed.
    pub fn skeleton(changes: &[Change]) -> String {
        let lines = |line: fn(&Change) -> Option<String>| String::from_iter(changes.iter().filter_map(line));
        let drops = lines(|change| {
            let question = "OPEN: may it be lost, or was it renamed?";
            change.needs.drop.then(|| format!("  # \"{}\", # {question}\n", change.name))
        });
        let renames = lines(|change| {
            let new = change
                .renamed_to
                .as_ref()
                .filter(|_| change.needs.rename || change.subject == Subject::Type)?;
            Some(format!("# \"{}\" = \"{new}\" # OPEN: a guess; does it mean the same?\n", change.name))
        });
        let defaults = lines(|change| {
            let (name, ty) = change.needs.default.as_ref()?;
            Some(format!("# \"{name}\" = \"\" # OPEN: an expression of type {ty}\n"))
        });
        format!(
            "# A plan for `expressgen migrate`. Only the questions that your files raise need an answer.\n\
             version = 2\n\ndrop = [\n{drops}]\n\n[rename]\n{renames}\n[default]\n{defaults}"
        )
    }
}
