//! Draws a graph without cycles from left to right, for product structures and EXPRESS-G alike.
//!
//! Boxes stand in columns. A line runs only in the gaps between them, or through a place that is kept
//! for it in a column, and its label stands over its last stretch. So nothing overlaps.

mod columns;
mod tracks;

use columns::Grid;

/// What is to be drawn.
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: LabelRoom,
    /// Edges from one box that have the same start as one line, which then branches.
    pub trunk: Option<u8>,
}

/// The room that the label at the end of a line needs.
#[derive(Clone, Copy, Default)]
pub struct LabelRoom {
    pub width: i32,
    pub above: i32,
    pub below: i32,
}

#[derive(Clone, Copy, Default)]
pub struct Rectangle {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

pub struct Layout {
    /// A box may have grown, to part its lines.
    pub boxes: Vec<Rectangle>,
    /// The corners of each edge's line. It starts and ends level.
    pub lines: Vec<Vec<(i32, i32)>>,
    pub size: (i32, i32),
}

const MARGIN: i32 = 10;
/// From a column to the first track after it, and between tracks.
const STUB: i32 = 18;
const TRACK_PITCH: i32 = 9;

/// `sizes` has the width and least height of each box. `None` for a graph with a cycle, or with too many lines to read.
pub fn arrange(sizes: &[(i32, i32)], edges: &[Edge]) -> Option<Layout> {
    let mut grid = Grid::new(sizes, edges)?;
    grid.settle();
    let mut x = MARGIN;
    let mut lines = vec![Vec::new(); edges.len()];
    for column in 0..grid.columns.len() {
        let members = &grid.columns[column];
        members.iter().for_each(|&place| grid.places[place].area.x = x);
        let right = x + members.iter().map(|&place| grid.places[place].area.width).max().unwrap_or(0);
        let stretches =
            Vec::from_iter(members.iter().flat_map(|&place| grid.places[place].outgoing.iter().copied()));
        let heights = Vec::from_iter(stretches.iter().map(|&stretch| grid.heights(stretch)));
        let tracks = tracks::assign(&heights);
        let track_x = |track: usize| right + STUB + TRACK_PITCH * track as i32;
        let labels = stretches.iter().map(|&stretch| grid.stretches[stretch].label.width).max();
        let next = labels.map_or(right, |widest| {
            track_x(tracks.iter().copied().max().unwrap_or(0)) + STUB + widest + MARGIN
        });
        for ((stretch, (start, end)), track) in stretches.into_iter().zip(heights).zip(tracks) {
            let stretch = &grid.stretches[stretch];
            let bend = track_x(track);
            let from = grid.places[stretch.from].area;
            lines[stretch.edge].extend([
                (from.x + from.width, start),
                (bend, start),
                (bend, end),
                (next, end),
            ]);
        }
        x = next;
    }
    let bottom = grid.places.iter().map(|place| place.area.y + place.area.height).max().unwrap_or(0);
    let boxes = grid.places[..sizes.len()].iter().map(|place| place.area).collect();
    Some(Layout { boxes, lines, size: (x + MARGIN, bottom + MARGIN) })
}

/// The `d` of a line's path in SVG.
pub fn path(corners: &[(i32, i32)]) -> String {
    let step = |pair: &[(i32, i32)]| match (pair[0], pair[1]) {
        (from, to) if from == to => String::new(),
        (from, to) if from.1 == to.1 => format!("H{}", to.0),
        (_, to) => format!("V{}", to.1),
    };
    let start = corners.first().map(|(x, y)| format!("M{x} {y}"));
    start.into_iter().chain(corners.windows(2).map(step)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn overlap(a: Rectangle, b: Rectangle) -> bool {
        a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height
    }

    #[test]
    fn no_box_or_label_meets_another_or_a_line() {
        for seed in 1..60_usize {
            let sizes = Vec::from_iter((0..20).map(|node| (40 + (node * seed % 7) as i32 * 20, 24)));
            let pairs =
                (0..30).map(|at| (at * seed % 19, (at * at + seed) % 20)).filter(|pair| pair.0 < pair.1);
            let edges = Vec::from_iter(pairs.map(|(from, to)| Edge {
                from,
                to,
                label: LabelRoom { width: 60, above: 14, below: 4 },
                trunk: (to % 2 == 0).then_some(0),
            }));
            let layout = arrange(&sizes, &edges).unwrap();
            let labels = layout.lines.iter().map(|line| line[line.len() - 1]).map(|(x, y)| Rectangle {
                x: x - 68,
                y: y - 14,
                width: 60,
                height: 13,
            });
            let areas = Vec::from_iter(layout.boxes.iter().copied().chain(labels));
            for (at, &area) in areas.iter().enumerate() {
                assert!(area.y >= 0 && areas[..at].iter().all(|&other| !overlap(area, other)), "{seed}");
                for pair in layout.lines.iter().flat_map(|line| line.windows(2)) {
                    let ((x, y), (other_x, other_y)) = (pair[0], pair[1]);
                    let line =
                        Rectangle { x, y: y.min(other_y), width: other_x - x, height: (y - other_y).abs() };
                    assert!(!overlap(area, line) && (line.width == 0 || line.height == 0), "{seed}");
                }
            }
        }
    }

    #[test]
    fn a_cycle_has_no_layout() {
        let edge = |from, to| Edge { from, to, label: LabelRoom::default(), trunk: None };
        assert!(arrange(&[(1, 1); 2], &[edge(0, 1), edge(1, 0)]).is_none());
    }
}
