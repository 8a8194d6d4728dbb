//! Seeded choices for making test data, the same on every platform.

pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Random {
        Random(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1)
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    /// A Part 21 list of up to `most` elements.
    pub fn list(&mut self, most: usize, element: impl Fn(&mut Random) -> String) -> String {
        let elements: Vec<_> = (0..self.below(most + 1)).map(|_| element(self)).collect();
        format!("({})", elements.join(","))
    }

    /// The value, or now and then `$`.
    pub fn or_unset(&mut self, value: impl ToString) -> String {
        if self.below(10) == 0 { "$".to_owned() } else { value.to_string() }
    }
}
