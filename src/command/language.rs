//! `--lang`, and what it is by default.

use expressgen::structure::Language;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Code {
    En,
    Ru,
}

#[derive(clap::Args)]
pub struct LanguageFlag {
    /// The language of headings and notes [default: the locale's for text and HTML; Russian for a printed document]
    #[arg(long, value_enum)]
    lang: Option<Code>,
}

/// The first of the variables that is set decides, as POSIX has it.
pub fn of_locale() -> Language {
    let locale = ["LC_ALL", "LC_MESSAGES", "LANG"]
        .into_iter()
        .filter_map(|name| std::env::var(name).ok())
        .find(|value| !value.is_empty());
    let is_russian = locale.is_some_and(|locale| locale.split(['_', '.', '-', '@']).next() == Some("ru"));
    if is_russian { Language::Russian } else { Language::English }
}

impl LanguageFlag {
    pub fn or(&self, default: Language) -> Language {
        self.lang.map_or(default, |code| match code {
            Code::En => Language::English,
            Code::Ru => Language::Russian,
        })
    }
}
