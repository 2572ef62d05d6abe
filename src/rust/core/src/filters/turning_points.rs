//! Peaks and troughs by the rules of Bry and Boschan (1971), as Harding and Pagan (2002) put them.

/// All lengths are in periods.
#[derive(Debug, Clone, Copy)]
pub struct Rules {
    /// A turning point is the highest or lowest value within this distance on both sides.
    pub window: usize,
    pub min_phase: usize,
    /// From peak to peak, and from trough to trough.
    pub min_cycle: usize,
    /// A fall of at least this much is a recession, however short.
    pub threshold: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Turn {
    pub period: usize,
    pub is_peak: bool,
    /// The series' value, with its sign changed at a trough: the higher, the more extreme.
    height: f64,
}

impl Turn {
    fn at(y: &[f64], period: usize, is_peak: bool) -> Self {
        Self {
            period,
            is_peak,
            height: if is_peak { y[period] } else { -y[period] },
        }
    }

    /// The size of the move to the next turn.
    fn swing(&self, next: &Self) -> f64 {
        self.height + next.height
    }
}

impl Rules {
    /// Peaks and troughs in turn. No value of `y` may be missing. Of tied values the last counts.
    pub fn date(&self, y: &[f64]) -> Vec<Turn> {
        let mut turns = Vec::new();
        for is_peak in [true, false] {
            turns.extend(self.candidates(y, is_peak));
        }
        turns.sort_by_key(|turn| turn.period);
        turns = alternate(turns, |_, _| true);
        loop {
            let count = turns.len();
            turns = alternate(turns, |before, next| {
                let long = next.period - before.period >= self.min_phase;
                before.swing(next) > 0.0 && (long || self.is_deep(before, next))
            });
            turns = self.lengthen_cycles(turns);
            trim_ends(&mut turns, y);
            if turns.len() == count {
                return turns;
            }
        }
    }

    fn is_deep(&self, before: &Turn, next: &Turn) -> bool {
        before.is_peak && before.swing(next) >= self.threshold
    }

    /// The local extremes. A stack gives each value's next rival at once, so the window's width
    /// costs nothing.
    fn candidates(&self, y: &[f64], is_peak: bool) -> Vec<Turn> {
        let height = |t: usize| Turn::at(y, t, is_peak).height;
        let mut clear: Vec<bool> = (0..y.len())
            .map(|t| t >= self.window && y.len() - t > self.window)
            .collect();
        let mut higher: Vec<usize> = Vec::new();
        for t in 0..y.len() {
            while let Some(&earlier) = higher.last().filter(|&&s| height(s) <= height(t)) {
                clear[earlier] &= t - earlier > self.window;
                higher.pop();
            }
            clear[t] &= higher
                .last()
                .is_none_or(|earlier| t - earlier > self.window);
            higher.push(t);
        }
        (0..y.len())
            .filter(|&t| clear[t])
            .map(|t| Turn::at(y, t, is_peak))
            .collect()
    }

    /// Where a cycle is too short, drops the lesser of its two ends.
    fn lengthen_cycles(&self, turns: Vec<Turn>) -> Vec<Turn> {
        let mut kept: Vec<Turn> = Vec::with_capacity(turns.len());
        for (at, &turn) in turns.iter().enumerate() {
            if kept.last().is_some_and(|last| last.is_peak == turn.is_peak) {
                merge(&mut kept, turn);
                continue;
            }
            let [.., first, middle] = kept[..] else {
                kept.push(turn);
                continue;
            };
            let leads_deep = turns
                .get(at + 1)
                .is_some_and(|next| self.is_deep(&turn, next));
            let has_deep = self.is_deep(&first, &middle) || self.is_deep(&middle, &turn);
            if turn.period - first.period >= self.min_cycle || has_deep || leads_deep {
                kept.push(turn);
            } else if turn.height >= first.height {
                kept.truncate(kept.len() - 2);
                merge(&mut kept, middle);
                kept.push(turn);
            }
        }
        kept
    }
}

/// Adds a turn, or lets it take the place of a lesser one of its kind.
fn merge(kept: &mut Vec<Turn>, turn: Turn) {
    match kept.last_mut() {
        Some(last) if last.is_peak == turn.is_peak => {
            if turn.height >= last.height {
                *last = turn;
            }
        }
        _ => kept.push(turn),
    }
}

/// Keeps the most extreme of neighbouring turns of one kind, and drops a turn that ends a phase
/// which is not `allowed`.
fn alternate(turns: Vec<Turn>, allowed: impl Fn(&Turn, &Turn) -> bool) -> Vec<Turn> {
    let mut kept: Vec<Turn> = Vec::with_capacity(turns.len());
    for turn in turns {
        if kept
            .last()
            .is_none_or(|last| last.is_peak == turn.is_peak || allowed(last, &turn))
        {
            merge(&mut kept, turn);
        }
    }
    kept
}

/// The first and last turns must be more extreme than the sample's first and last values.
fn trim_ends(turns: &mut Vec<Turn>, y: &[f64]) {
    let beaten = |turn: &Turn, end: usize| Turn::at(y, end, turn.is_peak).height > turn.height;
    while turns.last().is_some_and(|turn| beaten(turn, y.len() - 1)) {
        turns.pop();
    }
    turns.drain(..turns.iter().take_while(|turn| beaten(turn, 0)).count());
}
