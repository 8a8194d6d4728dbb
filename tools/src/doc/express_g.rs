//! The symbols of EXPRESS-G (ISO 10303-11, annex D), in SVG. Its texts are names, which need no escaping.

use crate::layout::{self, Rectangle};

/// Of the fixed-width font, in tenths of a pixel.
const CHARACTER: i32 = 73;
const RADIUS: i32 = 4;

const STYLE: &str = "<style>.express-g{background:#fff}\
.express-g text{font:12px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:#111}\
.express-g :is(rect,path,circle){fill:none;stroke:#111}.express-g :is(rect,circle){fill:#fff}\
.express-g .dashed{stroke-dasharray:5 3}.express-g .thick{stroke-width:3}\
.express-g .name{text-anchor:middle}.express-g .label{text-anchor:end;fill:#335}\
.express-g .focus>rect:first-child{fill:#fff2c4}.express-g a:hover>rect{fill:#dce9ff}</style>";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symbol {
    Entity,
    Simple,
    Defined,
    Select,
    Enumeration,
    Schema,
    /// A declaration of another schema, which is interfaced by `USE` or else by `REFERENCE`.
    Foreign {
        is_used: bool,
    },
    /// Stands for what is drawn or listed elsewhere.
    Elsewhere,
}

pub(super) struct Node {
    pub symbol: Symbol,
    /// One line, or two.
    pub text: String,
    pub href: String,
    pub is_focus: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Stroke {
    #[default]
    Plain,
    /// An optional attribute, or `REFERENCE FROM`.
    Dashed,
    /// To a subtype; with whether it excludes its siblings of that kind.
    Thick { is_one_of: bool },
    /// To a select's member.
    Branch,
}

/// It has a circle at the end that it leads to.
#[derive(Clone, Default)]
pub(super) struct Line {
    pub stroke: Stroke,
    pub label: String,
    /// The inverse, on the other side of the line.
    pub below: String,
}

#[derive(Default)]
pub(super) struct Diagram {
    pub nodes: Vec<Node>,
    pub lines: Vec<(usize, usize, Line)>,
}

fn width(text: &str) -> i32 {
    text.lines().map(|line| line.chars().count() as i32 * CHARACTER / 10).max().unwrap_or(0)
}

impl Node {
    fn size(&self) -> (i32, i32) {
        let height = match self.symbol {
            Symbol::Schema => 40,
            Symbol::Foreign { .. } => 46,
            _ => 26,
        };
        (width(&self.text) + 30, height)
    }

    fn svg(&self, Rectangle { x, y, width, height }: Rectangle) -> String {
        let rectangle = |inset: i32, more: &str| {
            format!(
                "<rect x=\"{x}\" y=\"{}\" width=\"{width}\" height=\"{}\"{more}/>",
                y + inset,
                height - 2 * inset
            )
        };
        let solid = rectangle(0, "");
        let dashed = rectangle(0, " class=\"dashed\"");
        let bar = |at: i32, class: &str| format!("<path class=\"{class}\" d=\"M{at} {y}v{height}\"/>");
        let middle = y + height / 2;
        let lines = self.text.lines().count() as i32;
        let outline = match self.symbol {
            Symbol::Entity => solid,
            Symbol::Simple => solid + &bar(x + width - 7, "solid"),
            Symbol::Defined => dashed,
            Symbol::Select => dashed + &bar(x + 7, "dashed"),
            Symbol::Enumeration => dashed + &bar(x + width - 7, "dashed"),
            Symbol::Schema => solid + &format!("<path d=\"M{x} {middle}h{width}\"/>"),
            Symbol::Foreign { is_used } => {
                (if is_used { solid } else { dashed }) + &rectangle(6, " rx=\"14\"")
            }
            Symbol::Elsewhere => rectangle(0, " rx=\"13\""),
        };
        let first = if self.symbol == Symbol::Schema { middle - 6 } else { middle + 11 - 7 * lines };
        let texts = self.text.lines().zip(0..).map(|(line, at)| {
            format!("<text class=\"name\" x=\"{}\" y=\"{}\">{line}</text>", x + width / 2, first + 14 * at)
        });
        format!(
            "<a href=\"{}\"{}>{outline}{}</a>\n",
            self.href,
            if self.is_focus { " class=\"focus\"" } else { "" },
            String::from_iter(texts)
        )
    }
}

impl Line {
    fn edge(&self, from: usize, to: usize) -> layout::Edge {
        let room = |text: &str| if text.is_empty() { RADIUS + 2 } else { 17 };
        let trunk = match self.stroke {
            Stroke::Thick { is_one_of } => Some(u8::from(is_one_of)),
            Stroke::Branch => Some(2),
            Stroke::Plain | Stroke::Dashed => None,
        };
        layout::Edge {
            from,
            to,
            label: layout::LabelRoom {
                width: width(&self.label).max(width(&self.below)),
                above: room(&self.label),
                below: room(&self.below),
            },
            trunk,
        }
    }

    fn svg(&self, corners: &[(i32, i32)]) -> String {
        let class = match self.stroke {
            Stroke::Plain | Stroke::Branch => "",
            Stroke::Dashed => " class=\"dashed\"",
            Stroke::Thick { .. } => " class=\"thick\"",
        };
        let (x, y) = corners[corners.len() - 1];
        let label = |text: &str, y| {
            if text.is_empty() {
                String::new()
            } else {
                format!("<text class=\"label\" x=\"{}\" y=\"{y}\">{text}</text>", x - 3 * RADIUS)
            }
        };
        let path = layout::path(corners);
        let labels = label(&self.label, y - 5) + &label(&self.below, y + 13);
        format!(
            "<path{class} d=\"{path}\"/><circle cx=\"{}\" cy=\"{y}\" r=\"{RADIUS}\"/>{labels}\n",
            x - RADIUS
        )
    }
}

impl Diagram {
    pub fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// `None` if there is nothing to draw, or too much.
    pub fn svg(&self) -> Option<String> {
        let edges = Vec::from_iter(self.lines.iter().map(|(from, to, line)| line.edge(*from, *to)));
        let layout = layout::arrange(&Vec::from_iter(self.nodes.iter().map(Node::size)), &edges)
            .filter(|_| !self.nodes.is_empty())?;
        let lines = self.lines.iter().zip(&layout.lines);
        let one_ofs =
            lines.clone().filter(|((.., line), _)| line.stroke == Stroke::Thick { is_one_of: true });
        let starts = std::collections::BTreeSet::from_iter(one_ofs.map(|(_, corners)| corners[0]));
        let ones =
            starts.into_iter().map(|(x, y)| format!("<text x=\"{}\" y=\"{}\">1</text>\n", x + 4, y - 3));
        let boxes = self.nodes.iter().zip(&layout.boxes).map(|(node, &area)| node.svg(area));
        let content =
            String::from_iter(lines.map(|((.., line), corners)| line.svg(corners)).chain(ones).chain(boxes));
        let (width, height) = layout.size;
        Some(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"express-g\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" style=\"min-width:{}px\">{STYLE}\n{content}</svg>\n",
            width * 3 / 4
        ))
    }
}
