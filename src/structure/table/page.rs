//! A page that prints on A4.

use super::{Cell, Line, Table};
use crate::html::escape;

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
        let subject = escape(&self.subject);
        let share = |column: &super::Column| f64::from(column.millimetres) * 100.0 / self.width() as f64;
        let columns: String = self
            .columns
            .iter()
            .map(|column| format!("<col style=\"width:{:.2}%\">", share(column)))
            .collect();
        let heading = |(column, text): (&super::Column, &str)| {
            if column.has_upright_heading() {
                format!("<th class=\"upright\"><span>{text}</span></th>")
            } else {
                format!("<th>{text}</th>")
            }
        };
        let head: String = self.columns.iter().zip(self.headings()).map(heading).collect();
        let cell = |(cell, column): (&Cell, &super::Column)| {
            let class = if matches!(cell, Cell::Number(_)) || column.millimetres <= 10 {
                " class=\"short\""
            } else {
                ""
            };
            format!("<td{class}>{}</td>", escape(&cell.text(self.language)))
        };
        let line = |line: &Line| match line {
            Line::Cells(cells) => {
                format!("<tr>{}</tr>\n", cells.iter().zip(&self.columns).map(cell).collect::<String>())
            }
            Line::Section(text) if self.is_form => {
                let cells = self.columns.iter().map(|column| {
                    format!("<td>{}</td>", if column.key == "name" { escape(text) } else { String::new() })
                });
                format!("<tr class=\"section\">{}</tr>\n", cells.collect::<String>())
            }
            Line::Section(text) => format!(
                "<tr class=\"section\"><td colspan=\"{}\">{}</td></tr>\n",
                self.columns.len(),
                escape(text)
            ),
        };
        let (side, width) = if self.is_wide() { ("landscape", 272) } else { ("portrait", 185) };
        format!(
            r#"<!DOCTYPE html>
<html lang="{language}">
<head>
<meta charset="utf-8">
<title>{subject}. {title}</title>
<style>
@page {{ size: A4 {side}; }}
body {{ max-width: {width}mm; }}
{style}</style>
</head>
<body>
<h1>{subject}</h1>
<h2>{title}</h2>
<table>
<colgroup>{columns}</colgroup>
<thead><tr>{head}</tr></thead>
<tbody>
{body}</tbody>
</table>
</body>
</html>
"#,
            language = self.language.code(),
            style = include_str!("page.css"),
            body = self.lines.iter().map(line).collect::<String>(),
        )
    }
}
