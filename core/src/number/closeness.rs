//! The equality of floats.

/// The tolerant equality of two numbers of which one is a float.
pub(crate) fn are_close(x: f64, y: f64) -> bool {
    let magnitude = x.abs() + y.abs();
    let magnitude = if magnitude > f64::MAX { f64::MAX } else { magnitude };
    x == y || (x.is_nan() && y.is_nan()) || (x - y).abs() / magnitude < 0.00001
}
