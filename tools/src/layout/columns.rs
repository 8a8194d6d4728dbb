//! Which column each box is in, and how high it stands there.

use super::{Edge, LabelRoom, Rectangle};

/// More could be neither drawn quickly nor read.
const MOST_STRETCHES: usize = 10_000;
const BOX_GAP: i32 = 12;
/// Between lines that leave one box.
const LINE_PITCH: i32 = 10;

/// A box, or where a long line passes through a column.
#[derive(Default)]
pub(super) struct Place {
    pub area: Rectangle,
    column: usize,
    incoming: Vec<usize>,
    pub outgoing: Vec<usize>,
}

/// A part of an edge, from one column to the next.
pub(super) struct Stretch {
    pub edge: usize,
    pub from: usize,
    to: usize,
    pub label: LabelRoom,
    trunk: Option<u8>,
    /// How far below the tops of its places it starts and ends.
    start_port: i32,
    end_port: i32,
}

pub(super) struct Grid {
    /// The boxes first.
    pub places: Vec<Place>,
    pub stretches: Vec<Stretch>,
    /// The places of each, from the top.
    pub columns: Vec<Vec<usize>>,
}

/// Each box as far left as it can be, but one that mostly leads on stands near where it leads.
fn columns_of(count: usize, edges: &[Edge]) -> Option<Vec<usize>> {
    let mut targets = vec![Vec::new(); count];
    let mut sources = vec![0; count];
    for edge in edges {
        targets[edge.from].push(edge.to);
        sources[edge.to] += 1;
    }
    let mut waiting = sources.clone();
    let mut columns = vec![0; count];
    let mut order = Vec::from_iter((0..count).filter(|&node| sources[node] == 0));
    for at in 0..count {
        let node = *order.get(at)?;
        for &target in &targets[node] {
            columns[target] = columns[target].max(columns[node] + 1);
            waiting[target] -= 1;
            if waiting[target] == 0 {
                order.push(target);
            }
        }
    }
    for &node in order.iter().rev().filter(|&&node| targets[node].len() > sources[node]) {
        columns[node] = targets[node].iter().map(|&target| columns[target] - 1).min()?;
    }
    Some(columns)
}

/// The rising sequence that is nearest to `wanted`, by pooling neighbours that are out of order.
fn nearest_rising(wanted: impl Iterator<Item = i64>) -> impl Iterator<Item = i64> {
    let mut pools: Vec<(i64, i64)> = Vec::new();
    for value in wanted {
        let mut sum = value;
        let mut count = 1;
        while let Some(earlier) = pools.pop_if(|earlier| earlier.0 * count > sum * earlier.1) {
            sum += earlier.0;
            count += earlier.1;
        }
        pools.push((sum, count));
    }
    pools.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum.div_euclid(count), count as usize))
}

impl Grid {
    pub fn new(sizes: &[(i32, i32)], edges: &[Edge]) -> Option<Grid> {
        let columns = columns_of(sizes.len(), edges)?;
        if edges.iter().map(|edge| columns[edge.to] - columns[edge.from]).sum::<usize>() > MOST_STRETCHES {
            return None;
        }
        let place = |(&(width, height), &column)| Place {
            area: Rectangle { width, height, ..Rectangle::default() },
            column,
            ..Place::default()
        };
        let mut grid = Grid {
            places: sizes.iter().zip(&columns).map(place).collect(),
            stretches: Vec::new(),
            columns: vec![Vec::new(); columns.iter().max().map_or(0, |last| last + 1)],
        };
        for (edge, &Edge { mut from, to: last, label, mut trunk }) in edges.iter().enumerate() {
            for column in columns[from] + 1..=columns[last] {
                let (to, label) = if column == columns[last] {
                    (last, label)
                } else {
                    (grid.places.len(), LabelRoom::default())
                };
                if to != last {
                    grid.places.push(Place { column, ..Place::default() });
                }
                grid.places[from].outgoing.push(grid.stretches.len());
                grid.places[to].incoming.push(grid.stretches.len());
                grid.stretches.push(Stretch {
                    edge,
                    from,
                    to,
                    label,
                    trunk: trunk.take(),
                    start_port: 0,
                    end_port: 0,
                });
                from = to;
            }
        }
        grid.fill_columns();
        Some(grid)
    }

    /// Depth first, which keeps what belongs together near, and in the order that it was given.
    fn fill_columns(&mut self) {
        let mut pending = Vec::from_iter(
            (0..self.places.len()).rev().filter(|&place| self.places[place].incoming.is_empty()),
        );
        let mut seen = vec![false; self.places.len()];
        let mut next_y = 0;
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut seen[index], true) {
                let place = &mut self.places[index];
                self.columns[place.column].push(index);
                place.area.y = next_y;
                next_y += place.area.height + BOX_GAP;
                pending.extend(place.outgoing.iter().rev().map(|&stretch| self.stretches[stretch].to));
            }
        }
    }

    /// Those of a stretch's start and end.
    pub fn heights(&self, stretch: usize) -> (i32, i32) {
        let Stretch { from, to, start_port, end_port, .. } = self.stretches[stretch];
        (self.places[from].area.y + start_port, self.places[to].area.y + end_port)
    }

    /// Moves each column towards its neighbour, to and fro, so that few lines cross or bend.
    pub fn settle(&mut self) {
        for _ in 0..6 {
            (0..self.places.len()).for_each(|place| self.spread_ports(place));
            (0..self.columns.len()).rev().for_each(|column| self.align(column, false));
            (0..self.columns.len()).for_each(|column| self.align(column, true));
        }
        self.close_bands();
    }

    /// Moves the parts that no line joins up to each other, and the first to the top.
    fn close_bands(&mut self) {
        let mut bottoms = Vec::from_iter(self.places.iter().map(|place| place.area.y + place.area.height));
        for &Stretch { from, to, .. } in &self.stretches {
            let [upper, lower] =
                if self.places[from].area.y < self.places[to].area.y { [from, to] } else { [to, from] };
            bottoms[upper] = bottoms[upper].max(self.places[lower].area.y);
        }
        let mut order = Vec::from_iter(self.places.iter_mut().zip(bottoms));
        order.sort_by_key(|(place, _)| place.area.y);
        let mut filled = 0;
        let mut lift = order.first().map_or(0, |first| first.0.area.y - 2 * BOX_GAP);
        for (place, bottom) in order {
            lift = lift.max(place.area.y - filled - 2 * BOX_GAP);
            place.area.y -= lift;
            filled = filled.max(bottom - lift);
        }
    }

    /// Gives a box's lines their places on its sides, in the order of their other ends.
    fn spread_ports(&mut self, index: usize) {
        let mut incoming = self.places[index].incoming.clone();
        let mut outgoing = self.places[index].outgoing.clone();
        incoming.sort_by_key(|&stretch| self.heights(stretch).0);
        outgoing.sort_by_key(|&stretch| self.heights(stretch).1);
        let mut trunks = Vec::new();
        let mut starts = Vec::new();
        for &stretch in &outgoing {
            let trunk = self.stretches[stretch].trunk;
            starts.push(
                trunk.and_then(|_| trunks.iter().position(|&known| known == trunk)).unwrap_or(trunks.len()),
            );
            if starts.last() == Some(&trunks.len()) {
                trunks.push(trunk);
            }
        }
        let area = &mut self.places[index].area;
        if area.width == 0 {
            return;
        }
        let mut ends = vec![0];
        for pair in incoming.windows(2) {
            ends.push(
                ends[ends.len() - 1]
                    + LINE_PITCH
                        .max(self.stretches[pair[0]].label.below + self.stretches[pair[1]].label.above),
            );
        }
        let left = ends[ends.len() - 1];
        let right = LINE_PITCH * trunks.len().saturating_sub(1) as i32;
        area.height = area.height.max(left + 2 * BOX_GAP).max(right + BOX_GAP);
        for (stretch, end) in incoming.into_iter().zip(ends) {
            self.stretches[stretch].end_port = (area.height - left) / 2 + end;
        }
        for (stretch, start) in outgoing.into_iter().zip(starts) {
            self.stretches[stretch].start_port = (area.height - right) / 2 + LINE_PITCH * start as i32;
        }
    }

    fn align(&mut self, column: usize, to_the_left: bool) {
        let wanted = |&index: &usize| {
            let place = &self.places[index];
            let lines = if to_the_left { &place.incoming } else { &place.outgoing };
            let pull =
                lines.iter().map(|&stretch| self.heights(stretch)).map(|(start, end)| i64::from(start - end));
            let mean = pull.sum::<i64>() / lines.len().max(1) as i64;
            (i64::from(place.area.y) + if to_the_left { mean } else { -mean }, index)
        };
        let mut members = Vec::from_iter(self.columns[column].iter().map(wanted));
        members.sort_by_key(|&(y, index)| y + i64::from(self.places[index].area.height / 2));
        let stacked = Vec::from_iter(members.iter().scan(0, |bottom, &(_, index)| {
            Some(std::mem::replace(bottom, *bottom + i64::from(self.places[index].area.height + BOX_GAP)))
        }));
        let slack = nearest_rising(members.iter().zip(&stacked).map(|(member, above)| member.0 - above));
        for ((&(_, index), above), slack) in members.iter().zip(&stacked).zip(slack) {
            self.places[index].area.y = (above + slack) as i32;
        }
        self.columns[column] = members.into_iter().map(|member| member.1).collect();
    }
}
