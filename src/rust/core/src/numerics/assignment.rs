//! The assignment problem and the permanent, for small square matrices.

/// The column for each row of a square matrix, stored by rows, that makes the largest sum.
pub fn best_assignment(gains: &[f64], size: usize) -> Vec<usize> {
    let gain = |row: usize, column: usize| gains[row * size + column];
    let favourite = |row| {
        (0..size)
            .max_by(|&a, &b| gain(row, a).total_cmp(&gain(row, b)))
            .unwrap_or(0)
    };
    let mut columns: Vec<usize> = (0..size).map(favourite).collect();
    if columns
        .iter()
        .fold(0_u32, |set, column| set | 1 << column)
        .count_ones() as usize
        == size
    {
        return columns;
    }
    // For each set of columns, the best sum from giving them to the first rows, and the last given.
    let mut best = vec![(0.0, 0); 1 << size];
    for set in 1..best.len() {
        let row = set.count_ones() as usize - 1;
        let options = (0..size)
            .filter(|c| set >> c & 1 == 1)
            .map(|c| (best[set ^ 1 << c].0 + gain(row, c), c));
        best[set] = options
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or_default();
    }
    let mut set = best.len() - 1;
    for column in columns.iter_mut().rev() {
        *column = best[set].1;
        set ^= 1 << *column;
    }
    columns
}

/// The sum over all assignments of the product of their entries. `scratch` has 2^`size` numbers.
pub fn permanent(matrix: &[f64], size: usize, scratch: &mut [f64]) -> f64 {
    scratch.fill(0.0);
    scratch[0] = 1.0;
    for set in 0..scratch.len() - 1 {
        let (so_far, row) = (scratch[set], set.count_ones() as usize);
        if so_far > 0.0 {
            for column in (0..size).filter(|column| set >> column & 1 == 0) {
                scratch[set | 1 << column] += so_far * matrix[row * size + column];
            }
        }
    }
    scratch[scratch.len() - 1]
}
