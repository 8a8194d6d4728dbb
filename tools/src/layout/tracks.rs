//! Where in the gap between two columns each line goes up or down.

use std::collections::BTreeMap;

/// Level lines that are nearer than this look like one.
const NEAR: i32 = 5;

/// The lines that start at one point, which share their upright part.
struct Bundle {
    start: i32,
    ends: Vec<i32>,
    span: std::ops::RangeInclusive<i32>,
}

impl Bundle {
    /// How bad it is to have its track left of the other's: a crossing counts 1, and two lines that run as one many.
    fn cost_before(&self, other: &Bundle) -> i32 {
        let of_end = |end: &i32| {
            i32::from(other.span.contains(end)) + if (end - other.start).abs() < NEAR { 100 } else { 0 }
        };
        self.ends.iter().map(of_end).sum::<i32>() + i32::from(self.span.contains(&other.start))
    }

    fn meets(&self, other: &Bundle) -> bool {
        *self.span.start() < other.span.end() + 2 * NEAR && *other.span.start() < self.span.end() + 2 * NEAR
    }
}

/// The track of each line, from its heights at the start and at the end.
pub(super) fn assign(lines: &[(i32, i32)]) -> Vec<usize> {
    let mut by_start = BTreeMap::<_, Vec<_>>::new();
    lines.iter().for_each(|&(start, end)| by_start.entry(start).or_default().push(end));
    let mut order: Vec<Bundle> = Vec::new();
    for (start, ends) in by_start {
        let span =
            ends.iter().fold(start..=start, |span, &end| end.min(*span.start())..=end.max(*span.end()));
        let new = Bundle { start, ends, span };
        let costs = order.iter().scan(0, |cost, old| {
            *cost += if old.meets(&new) { old.cost_before(&new) - new.cost_before(old) } else { 0 };
            Some(*cost)
        });
        let best = [0].into_iter().chain(costs).enumerate().min_by_key(|&(_, cost)| cost);
        order.insert(best.map_or(0, |best| best.0), new);
    }
    let mut tracks = Vec::new();
    for bundle in &order {
        let earlier = order.iter().zip(&tracks).filter(|(earlier, _)| earlier.meets(bundle));
        let track = earlier.map(|(_, track)| track + 1).max().unwrap_or(0);
        tracks.push(track);
    }
    let by_start = BTreeMap::from_iter(order.iter().map(|bundle| bundle.start).zip(tracks));
    lines.iter().map(|(start, _)| by_start[start]).collect()
}
