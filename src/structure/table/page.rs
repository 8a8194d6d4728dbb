//! A page that prints on A4.

use express_tools::html::{Shell, Style, Text};
use maud::{Markup, html};

use super::{Cell, Line, Table};

impl Table {
    /// Whether it needs the long side of the paper.
    pub(super) fn is_wide(&self) -> bool {
        self.width() > 190
    }

    fn width(&self) -> usize {
        self.columns.iter().map(|column| usize::from(column.millimetres)).sum()
    }

    /// A page that prints on A4, with the headings on each sheet.
    pub fn to_html(&self) -> String {
        let title = self.language.translate(self.title);
        let share = |column: &super::Column| f64::from(column.millimetres) * 100.0 / self.width() as f64;
        let (side, width) = if self.is_wide() { ("landscape", 272) } else { ("portrait", 185) };
        let style = format!(
            "@page {{ size: A4 {side}; }}\nbody {{ max-width: {width}mm; }}\n{}",
            include_str!("page.css")
        );
        let shell = Shell {
            language: self.language.code(),
            title: &format!("{}. {title}", self.subject),
            style: Style::Inline(&style),
            is_for_print: true,
        };
        shell.around(html! {
            h1 { (Text(&self.subject)) } "\n"
            h2 { (title) } "\n"
            table { "\n"
                colgroup { @for column in &self.columns { col style=(format!("width:{:.2}%", share(column))); } } "\n"
                thead {
                    tr {
                        @for (column, text) in self.columns.iter().zip(self.headings()) {
                            @if column.has_upright_heading() { th.upright { span { (text) } } } @else { th { (text) } }
                        }
                    }
                } "\n"
                tbody { "\n" @for line in &self.lines { (self.html_row(line)) "\n" } } "\n"
            } "\n"
        })
    }

    fn html_row(&self, line: &Line) -> Markup {
        match line {
            Line::Cells(cells) => html! {
                tr {
                    @for (cell, column) in cells.iter().zip(&self.columns) {
                        @let is_short = matches!(cell, Cell::Number(_)) || column.millimetres <= 10;
                        td class=[is_short.then_some("short")] { (Text(&cell.text(self.language))) }
                    }
                }
            },
            Line::Section(text) if self.is_form => html! {
                tr.section { @for column in &self.columns { td { @if column.key == "name" { (Text(text)) } } } }
            },
            Line::Section(text) => html! { tr.section { td colspan=(self.columns.len()) { (Text(text)) } } },
        }
    }
}
