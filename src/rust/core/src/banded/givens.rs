//! Least squares by Givens rotations, one equation at a time.

/// Rotates `equation` into an upper `triangle` stored by rows, which uses it up. Each row ends with
/// its right-hand side, as the equation does.
#[inline]
pub fn rotate_into(triangle: &mut [f64], equation: &mut [f64]) {
    for (k, row) in triangle.chunks_mut(equation.len()).enumerate() {
        if equation[k] == 0.0 {
            continue;
        }
        let norm = (row[k] * row[k] + equation[k] * equation[k]).sqrt();
        if norm > 0.0 {
            let (cos, sin) = (row[k] / norm, equation[k] / norm);
            for (a, b) in row[k..].iter_mut().zip(&mut equation[k..]) {
                (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
            }
        }
    }
}
