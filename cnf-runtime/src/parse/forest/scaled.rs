//! Sums and products of probabilities too small for an `f64`. Logarithms would need `exp` for each
//! sum, which is slow, and which `core` does not have.

use core::f64::consts::LN_2;
use core::ops::{Add, Mul};

/// `fraction × 2^exponent`, with a fraction from 1 to below 2, unless it is zero or infinite.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Scaled {
    exponent: i64,
    fraction: f64,
}

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const BIAS: i64 = f64::MAX_EXP as i64 - 1;

/// Beyond this exponent, either way, a number counts as infinite or zero.
const FURTHEST: i64 = 1 << 60;

/// Zero if it is too small for an `f64`.
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-BIAS, BIAS) + BIAS) as u64) << FRACTION_BITS)
}

impl Scaled {
    pub(super) const ZERO: Self = Self { exponent: -FURTHEST, fraction: 0.0 };
    pub(super) const INFINITY: Self = Self { exponent: FURTHEST, fraction: f64::INFINITY };

    /// From a number that is finite, not negative, and far below the largest.
    pub(super) fn new(value: f64) -> Self {
        // The factor makes a subnormal number normal.
        Self::normal(value * power_of_two(64), -64)
    }

    fn normal(value: f64, exponent: i64) -> Self {
        let own = (value.to_bits() >> FRACTION_BITS) as i64 - BIAS;
        match exponent + own {
            sum if value == 0.0 || sum <= -FURTHEST => Self::ZERO,
            sum if value.is_infinite() || sum >= FURTHEST => Self::INFINITY,
            exponent => Self { exponent, fraction: value * power_of_two(-own) },
        }
    }

    /// This over a finite number that is at least as large, and not zero.
    pub(super) fn share_of(self, whole: Self) -> f64 {
        self.fraction / whole.fraction * power_of_two(self.exponent - whole.exponent)
    }

    pub(super) fn ln(self) -> f64 {
        if self == Self::ZERO || self == Self::INFINITY {
            return if self == Self::ZERO { f64::NEG_INFINITY } else { f64::INFINITY };
        }
        // ln x = 2 (z + z³/3 + z⁵/5 + …), where z = (x − 1) / (x + 1) is below a third.
        let z = (self.fraction - 1.0) / (self.fraction + 1.0);
        let series = (0..20).rev().fold(0.0, |sum, it| sum * z * z + 1.0 / f64::from(2 * it + 1));
        2.0 * z * series + self.exponent as f64 * LN_2
    }
}

impl Add for Scaled {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (small, large) = if self < other { (self, other) } else { (other, self) };
        let aligned = small.fraction * power_of_two(small.exponent - large.exponent);
        Self::normal(large.fraction + aligned, large.exponent)
    }
}

impl Mul for Scaled {
    type Output = Self;

    /// Zero times infinity is zero: endless trees of no probability have none together.
    fn mul(self, other: Self) -> Self {
        if self == Self::ZERO || other == Self::ZERO {
            return Self::ZERO;
        }
        Self::normal(self.fraction * other.fraction, self.exponent + other.exponent)
    }
}
